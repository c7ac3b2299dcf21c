//! The window on the section, its scale and its axes.

use maud::{Markup, html};

use super::slips::Slip;
use crate::model::{Job, Line, Point, Pools, Strata, Units};
use crate::render::svg::{self, FAINT, Pen, extent, px};

pub(super) const WIDTH: f64 = 900.0;
const TOP: f64 = 58.0;
const MARGINS: [f64; 2] = [72.0, 28.0];
const MAX_HEIGHT: f64 = 500.0;
/// Pixels left clear above the ground for loads and labels, and below the soil for the hard base.
const SKY: f64 = 64.0;
const BASE: f64 = 14.0;

/// One scale for both axes.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub x: [f64; 2],
    pub y: [f64; 2],
    /// Pixels in a unit of length.
    pub scale: f64,
    left: f64,
    /// True if the section runs on beyond the window.
    cropped: bool,
}

impl Frame {
    /// Shows the whole section, but for level ground or depth so far from the slope that it would dwarf it.
    pub(super) fn new(job: &Job, strata: &Strata, ground: &Line, slips: &[Slip]) -> Self {
        let whole = extent(ground.points().iter().map(|point| point[0]));
        let slopes = ground
            .points()
            .windows(2)
            .filter(|pair| (pair[1][1] - pair[0][1]).abs() > 0.01 * (pair[1][0] - pair[0][0]));
        let slip_points = || slips.iter().flat_map(|slip| &slip.points);
        let matter: Vec<&Point> = slopes.flatten().chain(slip_points()).collect();
        let [busy_x, busy_y] = [0, 1].map(|axis| extent(matter.iter().map(|point| point[axis])));
        let reach = (busy_x[1] - busy_x[0]).max(2.0 * (busy_y[1] - busy_y[0]));
        let near = [whole[0].max(busy_x[0] - reach), whole[1].min(busy_x[1] + reach)];
        let x = if reach > 0.0 && near[1] - near[0] < 0.7 * (whole[1] - whole[0]) { near } else { whole };

        let shown = |line: &Line| {
            extent(line.within(x[0], x[1]).iter().map(|point| point[1]).chain([line.y_before(x[0]), line.y_at(x[1])]))
        };
        let [lowest, highest] = shown(ground);
        let levels = job.section.water.iter().flat_map(|water| {
            let lines = water.lines.values().map(|line| line.line().raised(water.mean_offset()));
            let pools = Pools::new(water, strata, job.units).map(|pools| pools.surface());
            lines.chain(pools).chain(water.mean_table().filter(|_| water.ponds))
        });
        let pond = levels.map(|line| shown(&line)[1]).fold(highest, f64::max);
        let strips = strata.strips.iter().filter(|strip| strip.x[1] > x[0] && strip.x[0] < x[1]);
        let base = extent(strips.filter_map(|strip| strip.bands.last()).flat_map(|band| band.bottom))[0].min(lowest);
        let deepest = extent(slip_points().map(|point| point[1]))[0].min(lowest);
        let (bottom, top) = (base.max(deepest - 0.3 * (x[1] - x[0])), highest.max(pond));

        let room = WIDTH - MARGINS[0] - MARGINS[1];
        let scale = (room / (x[1] - x[0])).min((MAX_HEIGHT - SKY - BASE) / (top - bottom));
        // A long low section leaves little room for labels, so it gets more sky.
        let sky = SKY.max(40.0 + 14.0 * slips.len().min(12) as f64 - scale * (top - bottom));
        Self {
            x,
            y: [bottom - BASE / scale, top + sky / scale],
            scale,
            left: MARGINS[0] + (room - scale * (x[1] - x[0])) / 2.0,
            cropped: x != whole || bottom > base,
        }
    }

    pub(super) fn pixel(&self, [x, y]: Point) -> Point {
        [self.left + (x - self.x[0]) * self.scale, TOP + (self.y[1] - y) * self.scale]
    }

    /// The top left and bottom right corners, in pixels.
    pub(super) fn area(&self) -> [Point; 2] {
        [self.pixel([self.x[0], self.y[1]]), self.pixel([self.x[1], self.y[0]])]
    }

    /// Where the axes' labels end.
    pub(super) fn foot(&self) -> f64 {
        self.area()[1][1] + 50.0
    }

    /// A line from one side of the window to the other.
    pub(super) fn across(&self, line: &Line) -> Vec<Point> {
        let [from, to] = self.x;
        [&[[from, line.y_at(from)]], line.within(from, to), &[[to, line.y_before(to)]]].concat()
    }

    /// `data-transform` is the pixel of the origin and the scale, so that a client can draw over the section.
    pub(super) fn clipped(&self, content: Markup) -> Markup {
        let [[left, top], [right, bottom]] = self.area().map(|corner| corner.map(px));
        let size = [px(right - left), px(bottom - top)];
        let origin = self.pixel([0.0; 2]);
        html! {
            svg x=(left) y=(top) width=(size[0]) height=(size[1])
                data-transform={(origin[0]) " " (origin[1]) " " (self.scale)}
                viewBox={(left) " " (top) " " (size[0]) " " (size[1])} { (content) }
        }
    }

    pub(super) fn axes(&self, units: Units) -> Markup {
        let [[left, top], [right, bottom]] = self.area();
        let widest = self.x.iter().map(|x| svg::text_width(&format!("{x:.1}"))).fold(0.0, f64::max);
        let along = svg::ticks(self.x, svg::round_step((widest + 24.0).max(55.0) / self.scale));
        let up = svg::ticks(self.y, svg::round_step(30.0 / self.scale));
        let at = |value: f64| self.pixel([value, value]);
        let marks = along.iter().map(|(x, _)| svg::path([[at(*x)[0], bottom], [at(*x)[0], bottom + 5.0]]));
        let marks = marks.chain(up.iter().map(|(y, _)| svg::path([[left - 5.0, at(*y)[1]], [left, at(*y)[1]]])));
        let lines = svg::path([[left, top], [left, bottom], [right, bottom]]) + &marks.collect::<String>();
        let indent = up.iter().map(|(_, label)| svg::text_width(label)).fold(0.0, f64::max);
        let note = if self.cropped { "; the section runs on beyond this view" } else { "" };
        html! {
            (Pen::solid(FAINT, 1.0).draw(&lines))
            g fill=(FAINT) {
                @for (x, label) in &along { (svg::text([at(*x)[0], bottom + 15.0], "middle", label)) }
                @for (y, label) in &up { (svg::text([left - 8.0, at(*y)[1]], "end", label)) }
                (svg::text([(left + right) / 2.0, bottom + 34.0], "middle", &format!("Distance ({}), true scale{note}", units.length())))
                (svg::upright_text([(left - indent - 22.0).max(8.0), (top + bottom) / 2.0], &format!("Elevation ({})", units.length())))
            }
        }
    }
}
