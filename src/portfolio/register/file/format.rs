//! A workbook's number formats, as far as they add to what a number says.

use super::Cell;
use crate::portfolio::register::numbers::tidy;

/// Longer than any format that a spreadsheet accepts.
const MAX_CODE_BYTES: usize = 255;

/// What is shown beside a number's own digits. Nothing is ever rounded away.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Format {
    /// It shows 0.25 as 25%, which a header's `(%)` must not divide again.
    is_percent: bool,
    /// Such as the `1 in ` of a gradient.
    prefix: String,
    /// The least digits before the point, with which ids keep their leading zeros.
    whole: usize,
    /// The least digits after it, with which a mileage keeps its trailing ones.
    decimals: usize,
    /// Such as a unit.
    suffix: String,
}

/// A character of a format's code.
#[derive(Clone, Copy, PartialEq)]
enum Token {
    Text(char),
    /// One that stands for a part of the number.
    Sign(char),
}

impl Format {
    pub(super) fn percent() -> Self {
        Self { is_percent: true, ..Self::default() }
    }

    /// From a code of Excel's, such as `0.0%_)` or `0.0" ft";[Red]-0.0`. Its section for positive numbers decides.
    pub(super) fn from_code(code: &str) -> Self {
        let tokens = tokens(code);
        if tokens.contains(&Token::Sign('%')) {
            return Self::percent();
        }
        let is_sign = |token: &Token| matches!(token, Token::Sign(_));
        let (Some(first), Some(last)) = (tokens.iter().position(is_sign), tokens.iter().rposition(is_sign)) else {
            return Self::default();
        };
        let text = |tokens: &[Token]| tokens.iter().map(|(Token::Text(c) | Token::Sign(c))| c).collect::<String>();
        let digits = text(&tokens[first..=last]);
        // Exponents, fractions, conditions, scaling by thousands and text among the digits leave the bare number.
        let is_simple = digits.chars().all(|c| "0#?.,".contains(c)) && !digits.ends_with(',') && !digits.contains(",.");
        if !is_simple || code.len() > MAX_CODE_BYTES {
            return Self::default();
        }
        let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
        let [whole, decimals] = [whole, fraction].map(|part| part.matches('0').count());
        Self { is_percent: false, prefix: text(&tokens[..first]), whole, decimals, suffix: text(&tokens[last + 1..]) }
    }

    /// From the text that a number was shown as, in any locale.
    pub(super) fn from_shown(shown: &str, value: f64) -> Self {
        let is_digit = |c: char| c.is_ascii_digit();
        let Some(last) = shown.rfind(is_digit).filter(|_| shown.len() <= MAX_CODE_BYTES) else {
            return Self::default();
        };
        let before = shown[..=last].trim_end_matches(|c: char| is_digit(c) || ".,'\u{a0}\u{202f}".contains(c));
        let digits: String = shown[before.len()..=last].chars().filter(|c| is_digit(*c)).collect();
        let own = format!("{:.0}", value.abs().trunc());
        let zeros = digits.len() - digits.trim_start_matches('0').len();
        let whole = if own == "0" { 1 } else { zeros + own.len() };
        let (prefix, suffix) = (before.trim_end_matches(['-', '−']).to_owned(), shown[last + 1..].to_owned());
        let format = Self { is_percent: false, prefix, whole, decimals: digits.len().saturating_sub(whole), suffix };
        let rounded = format!("{:.*}", format.decimals, value.abs()).replace('.', "");
        let is_faithful = rounded.trim_start_matches('0') == digits.trim_start_matches('0');
        if is_faithful || format.prefix.is_empty() { format } else { Self::default() }
    }

    pub(super) fn cell(&self, value: f64) -> Cell {
        if self.is_percent {
            return Cell::Text(format!("{}%", tidy(100.0 * value)).into());
        }
        let Self { prefix, whole, decimals, suffix, .. } = self;
        let bare = value.abs().to_string();
        let (left, right) = bare.split_once('.').unwrap_or((&bare, ""));
        let sign = if value < 0.0 { "-" } else { "" };
        let point = if right.len().max(*decimals) > 0 { "." } else { "" };
        match format!("{prefix}{sign}{left:0>whole$}{point}{right:0<decimals$}{suffix}").trim() {
            shown if shown == value.to_string() => Cell::Number(value),
            shown => Cell::Formatted(value, shown.into()),
        }
    }
}

/// The first section, without its colours and padding.
fn tokens(code: &str) -> Vec<Token> {
    let code = code.replace("General", "#");
    let (mut rest, mut tokens) = (code.chars().take(MAX_CODE_BYTES), Vec::new());
    while let Some(c) = rest.next() {
        match c {
            ';' => break,
            '"' => tokens.extend(rest.by_ref().take_while(|c| *c != '"').map(Token::Text)),
            '\\' => tokens.extend(rest.next().map(Token::Text)),
            '_' | '*' => drop(rest.next()),
            '[' => {
                let inside: String = rest.by_ref().take_while(|c| *c != ']').collect();
                tokens.extend(inside.starts_with(['<', '>', '=']).then_some(Token::Sign('[')));
            }
            '0' | '#' | '?' | '.' | ',' | '%' | '@' => tokens.push(Token::Sign(c)),
            _ => tokens.push(Token::Text(c)),
        }
    }
    tokens
}
