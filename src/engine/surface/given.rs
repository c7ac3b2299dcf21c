//! Places a surface as a user typed it: either way round, and perhaps starting above the ground.

use super::{Arc, Fit, Slices, Trace, TwoArcs};
use crate::engine::section::{Profile, Slope, Straight};
use crate::model::{Direction, Line, Method, Point, Surface, UpliftVan};

/// A given surface, clipped to the ground and sliced.
pub(crate) struct Given {
    pub(crate) trace: Trace,
    pub(crate) slices: Slices,
    pub(crate) is_raised: bool,
    /// The section has a tension crack, but the surface is nowhere that deep.
    pub(crate) is_above_crack: bool,
}

/// An end this far under the ground, as a share of the slip's depth, is taken for rounding.
const ROUNDING: f64 = 0.02;

/// The surface as a slip moving in `direction`, or what is wrong with it.
pub(crate) fn place(slope: &Slope, surface: &Surface, direction: Direction) -> Result<Given, String> {
    let profile = slope.profile(direction);
    let (whole, is_cracked) = read(profile, surface)?;
    let mut trace = whole.between(buried_part(slope, profile, &whole, is_cracked)?);
    let foot = slope.crack.as_ref().map(|crack| crack_foot(profile, &trace, crack.depth));
    if let Some(Some(foot)) = foot {
        trace = trace.between([trace.span()[0], foot]);
    }
    let mut slices = Slices::default();
    let fit = slices.cut(slope, direction, &trace);
    if fit == Fit::Broken {
        return Err("runs out of the soil between its ends, over rock or the hard base".into());
    }
    if let Some([x, _]) = step(&slices, profile).map(|point| profile.frame.world(point)) {
        return Err(format!("cannot follow the hard material past its vertical side at x = {x:.3}"));
    }
    if surface.by_bishop && matches!(trace, Trace::Arc(_)) && slope.method.is_rigorous() {
        slices.method = Method::Bishop;
    }
    Ok(Given { trace, slices, is_raised: fit == Fit::Raised, is_above_crack: foot == Some(None) })
}

/// The whole line within the section, and whether its crest ends in a vertical segment.
fn read(profile: &Profile, surface: &Surface) -> Result<(Trace, bool), String> {
    let typed: Vec<Point> = surface.points.iter().map(|&point| profile.frame.local(point)).collect();
    let line = Line::new(&typed);
    let mut points = line.points();
    let is_vertical = |a: &Point, b: &Point| (b[0] - a[0]).abs() < profile.tolerance / 100.0;
    let is_cracked = matches!(points, [.., a, b] if is_vertical(a, b) && b[1] > a[1]);
    let [left, right] = profile.extent();
    let [from, to] = if let [first, .., last] = points { [first[0], last[0]] } else { [left, right] };
    let trace = if let Some(given) = surface.uplift_van {
        let mut centers = [given.left_center, given.right_center].map(|center| profile.frame.local(center));
        profile.frame.order(&mut centers);
        let tangent = given.tangent - profile.frame.origin[1];
        let whole = UpliftVan { left_center: centers[0], right_center: centers[1], tangent };
        Trace::TwoArcs(TwoArcs { whole, x: [from.max(whole.extent()[0]), to.min(whole.extent()[1])] })
    } else if let Some(circle) = surface.circle {
        let (center, radius) = (profile.frame.local(circle.center), circle.radius);
        Trace::Arc(Arc { center, radius, x: [from.max(center[0] - radius), to.min(center[0] + radius)] })
    } else {
        if line.overhang().is_some() {
            return Err("turns back on itself: x must run one way".into());
        }
        while matches!(points, [.., a, b] if is_vertical(a, b)) {
            points = &points[..points.len() - 1];
        }
        while matches!(points, [a, b, ..] if is_vertical(a, b)) {
            points = &points[1..];
        }
        if points.len() < 2 || points.windows(2).any(|pair| is_vertical(&pair[0], &pair[1])) {
            return Err("may have a vertical segment only at its crest, as a crack".into());
        }
        Trace::Polyline(points.to_vec())
    };
    let [from, to] = trace.span();
    if from.max(left) >= to.min(right) {
        return Err("lies outside the section".into());
    }
    Ok((trace.between([from.max(left), to.min(right)]), is_cracked))
}

/// The span of the largest body of soil that the line cuts off.
fn buried_part(slope: &Slope, profile: &Profile, trace: &Trace, is_cracked: bool) -> Result<[f64; 2], String> {
    let ground = &profile.ground.line;
    let cover = |x: f64| {
        ground.y_at(x).min(ground.y_before(x)).min(ground.y_at(x + 1e-9)).min(ground.y_before(x - 1e-9)) - trace.y_at(x)
    };
    let mut bodies = Vec::new();
    let mut open = None;
    for [from, to] in spans_below(profile, trace, 0.0) {
        let depth = trace.between([from, to]).depth(profile);
        let slack = (ROUNDING * depth).max(profile.tolerance);
        // A circle drawn through a toe often passes a hair beneath it and runs on underground.
        let grazed = || ground.within(from, to).iter().map(|point| point[0]).filter(|&x| cover(x) <= slack);
        let toe = if cover(from) <= slack { Some(from) } else { grazed().next() };
        let has_crack = is_cracked || cover(to) <= slope.crack_depth() + slack;
        let crest = if has_crack || is_on_rock(profile, trace, to, slack) { Some(to) } else { grazed().next_back() };
        match (toe.or(is_on_rock(profile, trace, from, slack).then_some(from)), crest) {
            (Some(toe), Some(crest)) if toe < crest && depth > profile.tolerance => {
                bodies.push(([toe, crest], (crest - toe) * trace.between([toe, crest]).depth(profile)));
            }
            (toe, _) => open = Some(if toe.is_none() { from } else { to }),
        }
    }
    let largest = bodies.into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
    largest.map(|(span, _)| span).ok_or_else(|| match open.filter(|&x| cover(x) > profile.tolerance) {
        Some(x) => {
            let (depth, x) = (cover(x), profile.frame.world([x, 0.0])[0]);
            format!(
                "ends {depth:.3} below the ground at x = {x:.3}: both ends must reach the ground within the section"
            )
        }
        None => "does not pass below the ground".into(),
    })
}

/// Whether the hard base, which the surface will follow, comes up to the ground at `x`.
fn is_on_rock(profile: &Profile, trace: &Trace, x: f64, slack: f64) -> bool {
    let base = profile.base.y_at(x);
    trace.y_at(x) < base && profile.ground.line.y_at(x) - base <= slack
}

/// The spans over which there is soil above the line, more than `depth` thick.
fn spans_below(profile: &Profile, trace: &Trace, depth: f64) -> Vec<[f64; 2]> {
    let [toe, crest] = trace.span();
    let mut spans: Vec<[f64; 2]> = Vec::new();
    for strip in profile.strips[profile.strip_at(toe)..].iter().take_while(|strip| strip.x[0] < crest) {
        let x = [strip.x[0].max(toe), strip.x[1].min(crest)];
        let level = Straight { intercept: strip.ground.intercept - depth, ..strip.ground };
        let base = strip.top(strip.layers.len());
        let mut cuts = match trace.between(x) {
            Trace::Arc(arc) => arc.crossings(level).to_vec(),
            Trace::TwoArcs(both) => {
                let on_bar = Straight::level(both.whole.tangent).meets(&level);
                both.arcs().iter().flat_map(|arc| arc.crossings(level)).chain([on_bar]).collect()
            }
            Trace::Polyline(points) => (points.windows(2))
                .map(|pair| (Straight::through(pair[0], pair[1]).meets(&level), pair))
                .flat_map(|(cut, pair)| [pair[0][0], cut.max(pair[0][0]).min(pair[1][0])])
                .collect(),
        };
        cuts.push(base.meets(&level));
        let margin = profile.tolerance / 100.0;
        cuts.retain(|&cut| cut > x[0] + margin && cut < x[1] - margin);
        cuts.extend(x);
        cuts.sort_by(f64::total_cmp);
        for pair in cuts.windows(2).filter(|pair| pair[0] < pair[1]) {
            let middle = pair[0].midpoint(pair[1]);
            if trace.y_at(middle).max(base.at(middle)) >= level.at(middle) - margin.min(0.01 * (pair[1] - pair[0])) {
                continue;
            }
            let joins = |last: &[f64; 2]| {
                let gap = [last[1], pair[0]].map(|x| trace.y_at(x) - profile.ground.line.y_before(x) + depth);
                pair[0] - last[1] < 100.0 * profile.tolerance && gap[0].max(gap[1]) < profile.tolerance
            };
            match spans.last_mut() {
                Some(last) if joins(last) => last[1] = pair[1],
                _ => spans.push([pair[0], pair[1]]),
            }
        }
    }
    spans
}

/// The x nearest the crest at which the surface is as deep as the crack.
fn crack_foot(profile: &Profile, trace: &Trace, depth: f64) -> Option<f64> {
    let crest = trace.span()[1];
    let end = trace.y_at(crest);
    let is_there = profile.ground.line.y_before(crest) - end >= depth - profile.tolerance
        || (end - profile.base.y_before(crest)).abs() < profile.tolerance;
    if is_there { Some(crest) } else { spans_below(profile, trace, depth).last().map(|span| span[1]) }
}

/// Where the base of one piece fails to meet the next.
fn step(slices: &Slices, profile: &Profile) -> Option<Point> {
    let allowed = 1e-3 * (slices.ends[1][0] - slices.ends[0][0]) + 1e3 * profile.tolerance;
    slices.pieces.windows(2).find_map(|pair| {
        let (end, start) = (slices.base(pair[1].first - 1)[1], slices.base(pair[1].first)[0]);
        ((end[1] - start[1]).abs() > allowed).then_some(end)
    })
}
