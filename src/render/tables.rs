//! Results as CSV.

use serde_json::{Value, json};

use crate::model::{AnalysisResult, Mode, Slice};

/// A row for each mode, with its design point and the importance of each variable.
pub(crate) fn modes_csv(result: &AnalysisResult) -> String {
    let fixed = ["rank", "kind", "beta", "probability_of_failure", "factor_of_safety", "direction", "area", "depth"];
    let place = ["materials", "left_x", "left_y", "right_x", "right_y", "center_x", "center_y", "radius"];
    let each = |part| result.variables.iter().map(move |variable| format!("{part}.{variable}"));
    let header = fixed.into_iter().chain(place).map(String::from).chain(each("design_point")).chain(each("importance"));
    // Programs may read columns by position, so a new one goes last.
    let header = header.chain(["corrected_probability".into()]);
    let row = |mode: &Mode| {
        let fields = json!(mode);
        let mut row: Vec<Value> = fixed.iter().map(|name| fields[name].clone()).collect();
        row.push(json!(mode.materials.join("; ")));
        let (points, circle) = (&mode.surface.points, mode.surface.circle);
        for point in [points.first().copied(), points.last().copied(), circle.map(|circle| circle.center)] {
            row.extend([0, 1].map(|axis| json!(point.map(|point| point[axis]))));
        }
        row.push(json!(circle.map(|circle| circle.radius)));
        for values in [&mode.design_point, &mode.importance] {
            row.extend(result.variables.iter().map(|variable| json!(values.get(variable))));
        }
        row.push(json!(mode.corrected_probability));
        row
    };
    csv(header, result.modes.iter().map(row))
}

/// A row for each slice, with the fields in their order.
pub(crate) fn slices_csv(slices: &[Slice]) -> String {
    let fields = |slice: &Slice| json!(slice).as_object().cloned().unwrap_or_default();
    let header = slices.first().map(fields).unwrap_or_default().into_iter().map(|(name, _)| name);
    csv(header, slices.iter().map(|slice| fields(slice).into_values().collect()))
}

/// The matrix, with the ranks of the modes along its top and side.
pub(crate) fn correlation_csv(result: &AnalysisResult) -> String {
    let matrix = result.correlation.as_deref().unwrap_or_default();
    let header = std::iter::once("mode".to_owned()).chain((1..=matrix.len()).map(|rank| rank.to_string()));
    let row =
        |(rank, row): (usize, &Vec<f64>)| [json!(rank)].into_iter().chain(row.iter().map(|rho| json!(rho))).collect();
    csv(header, (1..).zip(matrix).map(row))
}

/// One row, or none when the job has no random variable.
pub(crate) fn system_csv(result: &AnalysisResult) -> String {
    let pointers = [
        "/probability_of_failure",
        "/beta",
        "/performance",
        "/lower",
        "/upper",
        "/ditlevsen_approximate/lower",
        "/ditlevsen_approximate/upper",
        "/unimodal/lower",
        "/unimodal/upper",
        "/multinormal",
        "/simulation/method",
        "/simulation/probability_of_failure",
        "/simulation/cov",
        "/simulation/samples",
        "/simulation/stopped_by",
        "/simulation/is_upper_bound",
        "/cov",
    ];
    let is_long = result.system.as_ref().is_some_and(|system| system.over_length.is_some());
    let of_length = ["/over_length/probability_of_failure", "/over_length/beta"].into_iter().filter(|_| is_long);
    let pointers: Vec<&str> = pointers.into_iter().chain(of_length).collect();
    let row = |system: Value| pointers.iter().map(|at| system.pointer(at).cloned().unwrap_or_default()).collect();
    csv(pointers.iter().map(|at| at[1..].replace('/', "_")), result.system.iter().map(|system| row(json!(system))))
}

/// RFC 4180 text in which no cell can be taken for a formula.
///
/// It starts with a byte-order mark only if it holds more than ASCII, which Excel would otherwise misread.
pub(crate) fn csv(header: impl IntoIterator<Item: Into<String>>, rows: impl Iterator<Item = Vec<Value>>) -> String {
    let header = header.into_iter().map(|name| Value::String(name.into())).collect();
    let mut text = String::new();
    for row in std::iter::once(header).chain(rows) {
        text.push_str(&row.into_iter().map(cell).collect::<Vec<_>>().join(","));
        text.push_str("\r\n");
    }
    if !text.is_ascii() {
        text.insert(0, '\u{feff}');
    }
    text
}

fn cell(value: Value) -> String {
    let text = match value {
        Value::Null => return String::new(),
        Value::String(text) => text,
        other => return other.to_string(),
    };
    // A spreadsheet set to another separator would start a new cell after a semicolon or a tab, quotes or not.
    let mut safe = String::with_capacity(text.len());
    let mut starts_cell = true;
    for c in text.chars() {
        if starts_cell && matches!(c, '=' | '+' | '-' | '@' | '＝' | '＋' | '－' | '＠') {
            safe.push('\'');
        }
        starts_cell = matches!(c, ';' | '\t' | '\r' | '\n') || (starts_cell && (c.is_whitespace() || c == '"'));
        safe.push(c);
    }
    if safe.contains([',', ';', '"', '\t', '\r', '\n']) { format!("\"{}\"", safe.replace('"', "\"\"")) } else { safe }
}
