//! What the drawing and the charts share.

use std::fmt::Write;

use maud::{Markup, html};

use super::figures;
use crate::model::Point;

pub(super) const INK: &str = "#1c2430";
pub(super) const FAINT: &str = "#55606e";
pub(super) const GRID: &str = "#d9dde3";
pub(super) const FONT_SIZE: f64 = 13.0;

/// A picture on white. It uses attributes and no style sheet, so it looks the same inline, in an `img` and in print.
pub(super) fn picture([width, height]: Point, title: &str, content: Markup) -> Markup {
    html! {
        svg xmlns="http://www.w3.org/2000/svg" viewBox={"0 0 " (px(width)) " " (px(height))}
            width=(px(width)) height=(px(height)) role="img"
            font-family="Helvetica, Arial, sans-serif" font-size=(FONT_SIZE) fill=(INK) {
            title { (printable(title)) }
            rect width="100%" height="100%" fill="#fff" {}
            (content)
        }
    }
}

/// A coordinate, to a tenth of a pixel.
pub(super) fn px(value: f64) -> f64 {
    (value * 10.0).round() / 10.0 + 0.0
}

/// Path data through points, less those that would not show.
pub(super) fn path(points: impl IntoIterator<Item = Point>) -> String {
    let mut kept: Vec<Point> = Vec::new();
    for point in points.into_iter().map(|point| point.map(px)) {
        match kept[..] {
            [.., last] if last == point => {}
            [.., a, b] if a[1] == b[1] && b[1] == point[1] && (b[0] - a[0]) * (point[0] - b[0]) > 0.0 => {
                kept.pop();
                kept.push(point);
            }
            _ => kept.push(point),
        }
    }
    let mut data = String::new();
    for (index, [x, y]) in kept.into_iter().enumerate() {
        let _ = write!(data, "{}{x} {y}", if index == 0 { 'M' } else { 'L' });
    }
    data
}

/// A stroke. An empty `dashes` is solid.
#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub colour: &'static str,
    pub width: f64,
    pub dashes: &'static str,
}

impl Pen {
    pub(super) const fn solid(colour: &'static str, width: f64) -> Self {
        Self { colour, width, dashes: "" }
    }

    pub(super) fn draw(self, data: &str) -> Markup {
        let dashes = Some(self.dashes).filter(|dashes| !dashes.is_empty());
        html! {
            path d=(data) fill="none" stroke=(self.colour) stroke-width=(self.width) stroke-dasharray=[dashes]
                stroke-linejoin="round" {}
        }
    }
}

/// Text whose middle height is at `y`. `anchor` is `start`, `middle` or `end`.
pub(super) fn text([x, y]: Point, anchor: &str, content: &str) -> Markup {
    html! { text x=(px(x)) y=(px(y + 0.35 * FONT_SIZE)) text-anchor=(anchor) { (printable(content)) } }
}

/// The title of a vertical axis.
pub(super) fn upright_text([x, y]: Point, content: &str) -> Markup {
    html! { g transform={"translate(" (px(x)) " " (px(y)) ") rotate(-90)"} { (text([0.0, 0.0], "middle", content)) } }
}

/// Without the characters that XML forbids.
fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c }).collect()
}

/// A generous estimate, since the font is the reader's.
pub(super) fn text_width(text: &str) -> f64 {
    let ems = |c: char| match c {
        ' ' | '.' | ',' | ':' | '\'' | '(' | ')' | 'i' | 'j' | 'l' | 'f' | 't' | 'r' | 'I' => 0.33,
        'm' | 'w' | 'M' | 'W' | '@' | '%' | '\u{2e80}'.. => 1.0,
        _ if c.is_uppercase() => 0.75,
        _ => 0.58,
    };
    text.chars().map(ems).sum::<f64>() * FONT_SIZE
}

/// Cut short, with an ellipsis, if it is wider than `width`.
pub(super) fn fitted(text: &str, width: f64) -> String {
    if text_width(text) <= width {
        return text.to_owned();
    }
    let fits = |end: &usize| text_width(&text[..*end]) + FONT_SIZE <= width;
    format!("{}…", &text[..text.char_indices().map(|(end, _)| end).take_while(fits).last().unwrap_or(0)])
}

/// The least of 1, 2 and 5 times a power of ten that is no less than `least`.
pub(super) fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|step| step * power).find(|step| *step >= least).unwrap_or(10.0 * power)
}

/// The multiples of `step` in a range, each with its label.
pub(super) fn ticks([from, to]: [f64; 2], step: f64) -> Vec<(f64, String)> {
    let decimals = (-step.log10().floor()).clamp(0.0, 12.0) as usize;
    let first = (from / step - 1e-9).ceil();
    let values = (0..100).map(|count| (first + f64::from(count)) * step);
    values
        .take_while(|value| *value <= to + 1e-9 * step)
        .map(|value| (value, figures::fixed(value, decimals)))
        .collect()
}

/// The least and the greatest.
pub(super) fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}
