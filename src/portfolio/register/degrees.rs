//! Latitudes and longitudes as people write them.

use super::fields::Field;
use super::narrow;

/// The size and, if it is stated, the sign of `-8.58`, `8.58 W`, `W8°34.8'`, `8°34'48"W`, `8 34 48 W` or `8d34m48s`.
pub(super) fn read(text: &str, field: Field) -> Result<(f64, Option<f64>), &'static str> {
    const UNREADABLE: &str = "is not a number of degrees, such as -8.58 or 8°34'48\"W";
    let mut text = narrow(text).to_lowercase().replace(',', ".");
    for (word, sign) in
        [("degrees", "°"), ("degree", "°"), ("deg.", "°"), ("deg", "°"), ("''", "\""), ("’’", "\""), ("′′", "\"")]
    {
        text = text.replace(word, sign);
    }
    // Where letters mark the parts, the first `s` after the minutes is the seconds and not the south.
    if text.split_once('m').is_some_and(|(_, seconds)| seconds.contains(|c: char| c.is_ascii_digit())) {
        text = text.replacen('m', "'", 1).replacen('s', "\"", 1);
    }
    let text = text.trim();
    let letters = if field == Field::Lat { [('n', 1.0), ('s', -1.0)] } else { [('e', 1.0), ('w', -1.0)] };
    let lettered = letters
        .into_iter()
        .find_map(|(letter, sign)| Some((text.strip_suffix(letter).or(text.strip_prefix(letter))?.trim(), Some(sign))));
    let (text, hemisphere) = lettered.unwrap_or((text, None));
    let unsigned = text.strip_prefix(['-', '−', '–']);
    if unsigned.is_some() && hemisphere.is_some() {
        return Err("has both a minus sign and a hemisphere; keep one");
    }

    let mut rest = unsigned.or(text.strip_prefix('+')).unwrap_or(text);
    let (mut size, mut may_go_on) = (None, true);
    for (marks, share) in [("°º˚d:", 1.0), ("'′’m:", 60.0), ("\"″”", 3600.0)] {
        if rest.is_empty() {
            break;
        }
        let digits = rest.split(|c: char| !c.is_ascii_digit() && !".e-".contains(c)).next().unwrap_or_default();
        let part: f64 = digits.parse().map_err(|_| UNREADABLE)?;
        if !may_go_on || !(0.0..if size.is_some() { 60.0 } else { f64::INFINITY }).contains(&part) {
            return Err(UNREADABLE);
        }
        (size, may_go_on) = (Some(size.unwrap_or(0.0) + part / share), !digits.contains('.'));
        rest = rest[digits.len()..].trim_start();
        rest = rest.strip_prefix(|c| marks.contains(c)).unwrap_or(rest).trim_start();
    }
    let size = size.filter(|_| rest.is_empty()).ok_or(UNREADABLE)?;
    Ok((if unsigned.is_some() { 0.0 - size } else { size }, hemisphere))
}
