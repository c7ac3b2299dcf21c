//! Numbers and gradients as people write them.

use super::fields::unit_key;
use super::header::Header;
use super::{Cell, DecimalMark, Row, narrow};

pub(super) fn is_currency(c: char) -> bool {
    matches!(c, '€' | '£' | '$' | '¥' | '₹')
}

/// The text of a whole number without the `.0` that programs give every real number, and which says nothing.
pub(super) fn without_point(text: &str) -> Option<&str> {
    text.strip_suffix(".0").filter(|whole| whole.ends_with(|c: char| c.is_ascii_digit()))
}

/// A number's text, cut into its parts.
pub(super) struct Written {
    negative: bool,
    /// Digits and marks, with any spaces or apostrophes between the thousands removed.
    digits: String,
    exponent: String,
    /// Whatever follows the number, as `unit_key` spells it.
    pub unit: String,
}

impl Written {
    pub(super) fn new(text: &str) -> Option<Self> {
        let text = narrow(text);
        let text = text.trim_matches(|c: char| c.is_whitespace() || is_currency(c));
        let unsigned = text.strip_prefix(['-', '−', '–']);
        let rest = unsigned.or(text.strip_prefix('+')).unwrap_or(text).trim_start_matches(is_currency);
        let is_gap = |c: char| c.is_whitespace() || matches!(c, '\'' | '’');
        let is_digit = |c: char| c.is_ascii_digit() || matches!(c, '.' | ',');
        let run = rest.split(|c| !is_digit(c) && !is_gap(c)).next()?.trim_end_matches(is_gap);
        let mut groups = run.split(is_gap).skip(1);
        if !groups.all(|group| group.split(['.', ',']).next().is_some_and(|digits| digits.len() == 3)) {
            return None;
        }
        let tail = &rest[run.len()..];
        let is_exponent = tail.strip_prefix(['e', 'E']).is_some_and(|power| power.parse::<i32>().is_ok());
        let (exponent, unit) = if is_exponent { (tail, "") } else { ("", tail) };
        let digits: String = run.chars().filter(|c| is_digit(*c)).collect();
        digits.contains(|c: char| c.is_ascii_digit()).then(|| Self {
            negative: unsigned.is_some(),
            digits,
            exponent: exponent.to_owned(),
            unit: unit_key(unit),
        })
    }

    /// The number with a decimal point, if it has zeros in front or behind that its value does not keep.
    pub(super) fn with_zeros(&self, value: f64) -> Option<String> {
        let typed = self.digits.replace(',', ".");
        let typed = without_point(&typed).unwrap_or(&typed);
        let is_padded = typed.parse() == Ok(value.abs()) && typed.len() > value.abs().to_string().len();
        is_padded.then(|| format!("{}{typed}", if self.negative { "-" } else { "" }))
    }

    /// The value with this decimal mark, if the other mark then stands only between thousands.
    fn with(&self, mark: DecimalMark) -> Option<f64> {
        let (decimal, thousands) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
        let (whole, fraction) = self.digits.split_once(decimal).unwrap_or((&self.digits, ""));
        if let Some((first, rest)) = whole.split_once(thousands) {
            let leads = (1..=3).contains(&first.len()) && !first.starts_with('0') && self.exponent.is_empty();
            rest.split(thousands).all(|group| leads && group.len() == 3).then_some(())?;
        }
        let size: f64 = format!("0{}.{fraction}0{}", whole.replace(thousands, ""), self.exponent).parse().ok()?;
        size.is_finite().then_some(if self.negative { 0.0 - size } else { size })
    }

    /// The readings with a decimal point and with a decimal comma. One of 1,000 or more is dropped if `small`.
    fn readings(&self, small: bool) -> [Option<f64>; 2] {
        match [DecimalMark::Point, DecimalMark::Comma].map(|mark| self.with(mark)) {
            [Some(point), Some(comma)] if small && point.abs() < comma.abs() => [Some(point), None],
            [Some(point), Some(comma)] if small && comma.abs() < point.abs() => [None, Some(comma)],
            readings => readings,
        }
    }

    /// The value. `small` says that the column cannot reach 1,000, which settles `1,250` without the file's mark.
    pub(super) fn value(&self, small: bool, mark: Option<DecimalMark>) -> Result<f64, String> {
        match (self.readings(small), mark) {
            ([Some(point), Some(comma)], None) if point != comma => {
                Err(format!("could be {point} or {comma}; say which with ?decimal=point or ?decimal=comma"))
            }
            ([_, Some(value)], Some(DecimalMark::Comma)) | ([Some(value), _] | [None, Some(value)], _) => Ok(value),
            ([None, None], _) => Err("is not a number".to_owned()),
        }
    }
}

/// The mark that the file's plain numbers all use; failing any, the separator's, unless the other mark is in use.
pub(super) fn decimal_mark(
    rows: impl Iterator<Item = Row>,
    header: &Header,
    usual: Option<DecimalMark>,
) -> Option<DecimalMark> {
    let (mut point, mut comma, mut doubtful_comma) = (false, false, false);
    for row in rows {
        for (index, column) in header.columns.iter().filter(|(_, column)| column.field.is_number()) {
            let Cell::Text(text) = row.cell(*index) else { continue };
            let Some(written) = text.contains(['.', ',']).then(|| Written::new(text)).flatten() else { continue };
            match written.readings(column.field.is_small(&column.unit)) {
                // Coordinates are often pasted from elsewhere, so their points say nothing of the other columns.
                [Some(_), None] => point |= !column.field.is_location(),
                [None, Some(_)] => comma = true,
                [Some(_), Some(_)] => doubtful_comma |= written.digits.contains(','),
                [None, None] => {}
            }
        }
    }
    match (point, comma) {
        (true, false) => Some(DecimalMark::Point),
        (false, true) => Some(DecimalMark::Comma),
        (false, false) => usual.filter(|_| !doubtful_comma),
        (true, true) => None,
    }
}

/// The angle in degrees of `1:2`, `1 in 2`, `1V:2H`, `2H:1V` or `50%`. `unit` is the header's.
pub(super) fn gradient(text: &str, unit: &str) -> Result<f64, String> {
    let key = unit_key(text);
    let unreadable = || "is not a gradient such as 1:2, 1V:2H, 2H:1V or 50%".to_owned();
    let number = |text: &str| {
        let written = Written::new(text).filter(|written| written.unit.is_empty() && !written.negative);
        written.and_then(|written| written.value(true, None).ok()).ok_or_else(unreadable)
    };
    let Some((left, right)) = [":", "in", "to", "/"].into_iter().find_map(|mark| key.split_once(mark)) else {
        return match key.strip_suffix('%').or((unit == "%").then_some(&key)) {
            Some(percent) => Ok(number(percent)?.atan2(100.0).to_degrees()),
            None if unit.starts_with('1') => Ok(1f64.atan2(number(&key)?).to_degrees()),
            None => Err(number(&key).map_or_else(
                |cause| cause,
                |_| format!("could be a ratio either way up, or a percentage; write 1V:{key}H, {key}V:1H or {key}%"),
            )),
        };
    };
    if right.contains(':') || (right.len() > 1 && right.starts_with('0') && right.bytes().all(|c| c.is_ascii_digit())) {
        return Err(TURNED_INTO_A_TIME.to_owned());
    }
    let size = |side: &str| number(side.trim_matches(['v', 'h', '(', ')']));
    let (first, second) = (size(left)?, size(right)?);
    let rise_first = match (left.contains('v') || right.contains('h'), left.contains('h') || right.contains('v')) {
        (true, true) => return Err(unreadable()),
        (true, false) => true,
        (false, true) => false,
        _ if key.contains("in") || unit == "v:h" => true,
        _ if unit == "h:v" => false,
        _ if first == 1.0 => true,
        _ => return Err(format!("could be either way up; write {first}H:{second}V or {first}V:{second}H")),
    };
    Ok(if rise_first { first.atan2(second) } else { second.atan2(first) }.to_degrees())
}

pub(super) const TURNED_INTO_A_TIME: &str =
    "is a time or a date, which a spreadsheet makes of a gradient such as 1:2; write 1V:2H";

/// Twelve figures, which drops what a change of unit or a spreadsheet's arithmetic leaves in the last bits.
pub(super) fn tidy(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value)
}
