//! Well-known text (WKT), reduced to the one point that places an asset.

type Point = [f64; 2];

/// Where a geometry is, in its own coordinates.
pub(super) struct Site {
    pub point: Point,
    /// The EPSG code that the text itself names.
    pub srid: Option<String>,
    /// It was a line, an area or several points.
    pub is_reduced: bool,
}

pub(super) fn is_wkt(text: impl AsRef<str>) -> bool {
    const KINDS: [&str; 7] =
        ["POINT", "LINESTRING", "POLYGON", "MULTIPOINT", "MULTILINESTRING", "MULTIPOLYGON", "GEOMETRYCOLLECTION"];
    let text = text.as_ref().to_uppercase();
    let body = split_srid(&text).1;
    KINDS.iter().any(|kind| body.starts_with(kind)) && (body.contains('(') || body.ends_with("EMPTY"))
}

fn split_srid(text: &str) -> (Option<&str>, &str) {
    let named = text.strip_prefix("SRID=").and_then(|rest| rest.split_once(';'));
    named.map_or((None, text), |(code, body)| (Some(code), body.trim_start()))
}

/// A point itself, halfway along a line, or the middle of an area; of several, the longest. None if it is empty.
pub(super) fn site(text: &str) -> Result<Option<Site>, &'static str> {
    const UNREADABLE: &str = "is not a geometry such as POINT (-8.58 53.1)";
    if !is_wkt(text) || text.matches('(').count() != text.matches(')').count() {
        return Err(UNREADABLE);
    }
    let text = text.to_uppercase();
    let (srid, body) = split_srid(&text);
    let point = |text: &str| {
        let numbers: Vec<f64> = text.split_whitespace().map(|number| number.parse().ok()).collect::<Option<_>>()?;
        numbers.first_chunk().copied().filter(|_| numbers.len() <= 4 && numbers.iter().all(|x| x.is_finite()))
    };
    let innermost = body.split('(').skip(1).filter_map(|part| Some(part.split_once(')')?.0));
    let paths = innermost.filter(|path| !path.trim().is_empty()).map(|path| path.split(',').map(point).collect());
    let paths: Vec<Vec<Point>> = paths.collect::<Option<_>>().ok_or(UNREADABLE)?;
    let longest = paths.iter().rev().max_by(|a, b| length(a).total_cmp(&length(b)));
    Ok(longest.map(|path| Site {
        point: middle(path),
        srid: srid.filter(|code| *code != "0").map(String::from),
        is_reduced: paths.len() > 1 || path.len() > 1,
    }))
}

fn distance(a: Point, b: Point) -> f64 {
    (b[0] - a[0]).hypot(b[1] - a[1])
}

fn length(path: &[Point]) -> f64 {
    path.windows(2).map(|ends| distance(ends[0], ends[1])).sum()
}

/// `path` is not empty.
fn middle(path: &[Point]) -> Point {
    if let [first, corners @ ..] = path
        && corners.last() == Some(first)
    {
        return [0, 1].map(|axis| corners.iter().map(|corner| corner[axis]).sum::<f64>() / corners.len() as f64);
    }
    let mut left = length(path) / 2.0;
    for ends in path.windows(2) {
        let step = distance(ends[0], ends[1]);
        if step > left {
            return [0, 1].map(|axis| ends[0][axis] + (ends[1][axis] - ends[0][axis]) * left / step);
        }
        left -= step;
    }
    path[0]
}
