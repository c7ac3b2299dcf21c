//! The key below the drawing.

use maud::{Markup, html};

use super::frame::WIDTH;
use crate::render::svg::{self, Pen, px};

const ROW: f64 = 21.0;
const SAMPLE: f64 = 42.0;

/// Each entry is a sample, 42 pixels wide and centred on y = 0, and its meaning.
#[derive(Default)]
pub(super) struct Legend {
    pub section: Vec<(Markup, String)>,
    pub surfaces: Vec<(Markup, String)>,
}

/// The width that an entry's text may take.
pub(super) const TEXT_WIDTH: f64 = WIDTH / 2.0 - SAMPLE - 26.0;

pub(super) fn line_sample(pen: Pen) -> Markup {
    pen.draw(&svg::path([[0.0, 0.0], [SAMPLE, 0.0]]))
}

impl Legend {
    /// Two columns from `top` down, and the height at which the picture can end.
    pub(super) fn draw(&self, top: f64) -> (Markup, f64) {
        let entries: Vec<_> = self.section.iter().chain(&self.surfaces).collect();
        let is_even = self.section.len().abs_diff(self.surfaces.len()) <= 5 && !self.surfaces.is_empty();
        let split = if is_even { self.section.len() } else { entries.len().div_ceil(2) };
        let (left, right) = entries.split_at(split);
        let markup = html! {
            @for (x, column) in [(16.0, left), (WIDTH / 2.0 + 8.0, right)] {
                @for (row, (sample, meaning)) in column.iter().enumerate() {
                    g transform={"translate(" (x) " " (px(top + ROW * (row as f64 + 0.5))) ")"} {
                        (sample)
                        (svg::text([SAMPLE + 8.0, 0.0], "start", &svg::fitted(meaning, TEXT_WIDTH)))
                    }
                }
            }
        };
        (markup, top + ROW * left.len().max(right.len()) as f64 + 10.0)
    }
}
