//! Puts each label where it covers no other, and as little of the lines as it can.

use maud::{Markup, html};

use crate::model::Point;
use crate::render::svg::{self, INK, Pen, px};

const HEIGHT: f64 = 19.0;
/// The side of a cell in the map of what is drawn, in pixels.
const CELL: f64 = 4.0;

/// Two opposite corners, the top left first.
pub(super) type Area = [Point; 2];

pub(super) struct Labels {
    bounds: Area,
    /// How many lines pass through each cell, row by row.
    ink: Vec<Vec<u8>>,
    taken: Vec<Area>,
    placed: Vec<Label>,
}

struct Label {
    text: String,
    colour: &'static str,
    anchor: Point,
    area: Area,
}

impl Labels {
    pub(super) fn new(bounds: Area) -> Self {
        let [columns, rows] =
            [0, 1].map(|axis| ((bounds[1][axis] - bounds[0][axis]) / CELL).clamp(0.0, 1000.0) as usize + 1);
        Self { bounds, ink: vec![vec![0; columns]; rows], taken: Vec::new(), placed: Vec::new() }
    }

    /// Labels will cover this line only if they must.
    pub(super) fn avoid_line(&mut self, points: &[Point]) {
        let mut cells: Vec<_> = along(points, CELL / 2.0).into_iter().filter_map(|point| self.cell(point)).collect();
        cells.sort_unstable();
        cells.dedup();
        for [column, row] in cells {
            self.ink[row][column] = self.ink[row][column].saturating_add(1);
        }
    }

    /// Labels will never cover this area.
    pub(super) fn reserve(&mut self, area: Area) {
        self.taken.push(area);
    }

    /// Ties a label to one of `anchors`, the earlier the better. With no room at all it is left to the legend.
    pub(super) fn add(&mut self, text: String, colour: &'static str, anchors: &[Point]) {
        let half = [svg::text_width(&text) / 2.0 + 5.0, HEIGHT / 2.0];
        let mut best: Option<(f64, Point, Area)> = None;
        for (order, &anchor) in anchors.iter().enumerate().filter(|(_, anchor)| self.cell(**anchor).is_some()) {
            // Where other lines run close, the reader could not tell which one is meant.
            let doubt = 12.0 * self.ink_in(around(anchor, [CELL; 2])) + 0.6 * order as f64;
            for gap in [12.0, 22.0, 36.0, 56.0, 80.0, 110.0, 150.0, 200.0] {
                for turn in 0..16 {
                    let (sin, cos) = (f64::from(turn) * std::f64::consts::TAU / 16.0).sin_cos();
                    let area = around([anchor[0] + cos * (gap + half[0]), anchor[1] + sin * (gap + half[1])], half);
                    if best.is_some_and(|(least, ..)| doubt + gap >= least) || !self.is_free(area, anchor) {
                        continue;
                    }
                    let cost = doubt + gap + 8.0 * self.ink_in(area) + self.leader_cost(anchor, area);
                    if best.is_none_or(|(least, ..)| cost < least) {
                        best = Some((cost, anchor, area));
                    }
                }
            }
        }
        if let Some((_, anchor, area)) = best {
            self.avoid_line(&[anchor, nearest(area, anchor)]);
            self.taken.extend([area, around(anchor, [1.0; 2])]);
            self.placed.push(Label { text, colour, anchor, area });
        }
    }

    pub(super) fn draw(&self) -> Markup {
        html! {
            @for Label { anchor, area, colour, .. } in &self.placed {
                (Pen::solid(INK, 0.8).draw(&svg::path([*anchor, nearest(*area, *anchor)])))
                circle cx=(px(anchor[0])) cy=(px(anchor[1])) r="3" fill=(colour) stroke="#fff" {}
            }
            @for Label { text, colour, area: [[left, top], [right, bottom]], .. } in &self.placed {
                rect class="label" x=(px(*left)) y=(px(*top)) width=(px(right - left)) height=(HEIGHT) rx="3"
                    fill="#fff" stroke=(colour) stroke-width="1.2" {}
                (svg::text([(left + right) / 2.0, (top + bottom) / 2.0], "middle", text))
            }
        }
    }

    fn is_free(&self, area: Area, anchor: Point) -> bool {
        let apart = |other: &Area| {
            (0..2).any(|axis| area[0][axis] > other[1][axis] + 3.0 || other[0][axis] > area[1][axis] + 3.0)
        };
        area.iter().all(|corner| self.cell(*corner).is_some())
            && self.taken.iter().all(apart)
            && nearest(area, anchor) != anchor
    }

    /// A leader should cross few lines, and pass under no label.
    fn leader_cost(&self, anchor: Point, area: Area) -> f64 {
        let cost = |point: Point| {
            let hidden = self.placed.iter().any(|label| nearest(label.area, point) == point);
            2.0 * self.ink_in([point; 2]) + if hidden { 100.0 } else { 0.0 }
        };
        along(&[anchor, nearest(area, anchor)], CELL).into_iter().map(cost).sum()
    }

    fn ink_in(&self, area: Area) -> f64 {
        let [Some(from), Some(to)] = area.map(|corner| self.cell(nearest(self.bounds, corner))) else { return 0.0 };
        self.ink[from[1]..=to[1]].iter().flat_map(|row| &row[from[0]..=to[0]]).map(|count| f64::from(*count)).sum()
    }

    fn cell(&self, point: Point) -> Option<[usize; 2]> {
        let [column, row] = [0, 1].map(|axis| ((point[axis] - self.bounds[0][axis]) / CELL) as usize);
        self.ink.get(row)?.get(column).filter(|_| nearest(self.bounds, point) == point).map(|_| [column, row])
    }
}

/// Points on a line no further apart than `spacing`, unless a segment is far longer than the picture.
pub(super) fn along(points: &[Point], spacing: f64) -> Vec<Point> {
    let fill = |pair: &[Point]| {
        let (a, b) = (pair[0], pair[1]);
        let steps = ((b[0] - a[0]).hypot(b[1] - a[1]) / spacing).ceil().clamp(1.0, 2000.0);
        (0..steps as u32).map(move |step| [0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) * f64::from(step) / steps))
    };
    points.windows(2).flat_map(fill).chain(points.last().copied()).collect()
}

fn around(centre: Point, half: Point) -> Area {
    [-1.0, 1.0].map(|side| [0, 1].map(|axis| centre[axis] + side * half[axis]))
}

/// The point of an area that is nearest to another.
fn nearest(area: Area, point: Point) -> Point {
    [0, 1].map(|axis| point[axis].max(area[0][axis]).min(area[1][axis]))
}
