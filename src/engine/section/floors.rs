//! The boundaries that a critical surface may graze or follow.

use super::{Profile, Slope, State, Straight};
use crate::model::{Line, Point};

/// The hard base, or the unbroken bottom of one body of soil.
pub(crate) struct Floor {
    pub(crate) line: Line,
    pub(crate) x: [f64; 2],
    /// The soil that a surface on it lies in. The hard base has no one soil.
    pub(crate) material: Option<usize>,
    /// Whether that soil is weaker than the one across the boundary.
    pub(crate) is_weak: bool,
    /// The stations at which it meets the ground.
    pub(crate) outcrops: Vec<f64>,
    /// The distance within which a point is on it.
    reach: f64,
}

impl Floor {
    /// The hard base, raised to within `max_depth` of the ground, and then the boundaries, the greatest contrasts first.
    pub(crate) fn all(slope: &Slope, profile: &Profile, means: &State, max_depth: f64) -> Vec<Self> {
        let (soils, depth) = (slope.materials.iter().zip(&means.soils), profile.ground.height / 2.0);
        let strengths: Vec<f64> =
            soils.map(|(traits, soil)| traits.strength.under(soil, soil.weight * depth, 0.0)).collect();
        let mut bodies = bodies(profile, &strengths);
        bodies.retain(|body| body.contrast.is_some());
        bodies.sort_by(|a, b| b.contrast.unwrap_or(0.0).total_cmp(&a.contrast.unwrap_or(0.0)));
        let base = Body { material: None, points: base(profile, max_depth), contrast: Some(1.0), is_hard: false };
        [base].into_iter().chain(bodies).map(|body| Self::new(body, profile)).collect()
    }

    fn new(body: Body, profile: &Profile) -> Self {
        let (ground, tolerance) = (&profile.ground, profile.tolerance);
        // Within the tolerance a surface takes the soil above, and can leave the ground exactly where the boundary
        // does. Under a wall it must be clear of the tolerance.
        let drop = if body.is_hard { 2.0 * tolerance } else { tolerance / 10.0 };
        let line = Line::straightened(body.points.iter().map(|&[x, y]| [x, y - drop]), tolerance / 100.0);
        let x = [body.points[0][0], body.points[body.points.len() - 1][0]];
        let is_weak = body.is_hard || body.contrast > Some(0.0);
        let is_exposed = |&&[x, y]: &&Point| y >= ground.line.y_at(x).min(ground.line.y_before(x)) - tolerance;
        let outcrops =
            line.points().iter().filter(is_exposed).map(|&[x, y]| ground.station_of([x, y + drop])).collect();
        Self { line, x, outcrops, material: body.material.filter(|_| !body.is_hard), is_weak, reach: tolerance / 2.0 }
    }

    #[inline]
    pub(crate) fn holds(&self, [x, y]: Point) -> bool {
        let is_at = |level: f64| (y - level).abs() < self.reach;
        x > self.x[0] - self.reach
            && x < self.x[1] + self.reach
            && (is_at(self.line.y_at(x)) || is_at(self.line.y_before(x)))
    }

    /// Its point at `x`, or its nearer end.
    pub(crate) fn at(&self, x: f64) -> Point {
        let x = x.clamp(self.x[0], self.x[1]);
        [x, self.line.y_at(x)]
    }

    /// Where a segment first crosses it.
    pub(crate) fn crossing(&self, from: Point, to: Point) -> Option<Point> {
        let (line, mut last) = (Straight::through(from, to), self.at(from[0]));
        let end = self.at(to[0]);
        self.corners(last, end).iter().chain([&end]).find_map(|&next| {
            let [before, after] = [std::mem::replace(&mut last, next), next];
            let [above, then] = [before, after].map(|[x, y]| line.at(x) - y);
            let is_across = above * then < 0.0 && above.abs().min(then.abs()) > self.reach && before[0] < after[0];
            is_across.then(|| self.at(before[0] + (after[0] - before[0]) * above / (above - then)))
        })
    }

    /// Its corners between two points on it.
    pub(crate) fn corners(&self, from: Point, to: Point) -> &[Point] {
        self.line.within(from[0] + self.reach, to[0] - self.reach)
    }
}

/// The higher of the hard base and the ground lowered by `max_depth`.
fn base(profile: &Profile, max_depth: f64) -> Vec<Point> {
    if max_depth.is_infinite() {
        return profile.base.points().to_vec();
    }
    let points = profile.strips.iter().flat_map(|strip| {
        let (base, limit) =
            (strip.top(strip.layers.len()), Straight { intercept: strip.ground.intercept - max_depth, ..strip.ground });
        let crossing = Some(base.meets(&limit)).filter(|&x| x > strip.x[0] && x < strip.x[1]);
        [Some(strip.x[0]), crossing, Some(strip.x[1])]
            .into_iter()
            .flatten()
            .map(move |x| [x, base.at(x).max(limit.at(x))])
    });
    points.collect()
}

struct Body {
    material: Option<usize>,
    /// Its bottom.
    points: Vec<Point>,
    /// The width-weighted gain in strength across that; `None` while it has only lain on the base.
    contrast: Option<f64>,
    is_hard: bool,
}

fn bodies(profile: &Profile, strengths: &[f64]) -> Vec<Body> {
    let (mut bodies, mut open): (Vec<Body>, Vec<usize>) = (Vec::new(), Vec::new());
    for strip in &profile.strips {
        let continued = strip.layers.iter().enumerate().map(|(i, layer)| {
            let ([start, end], material) = (strip.x.map(|x| [x, layer.bottom.at(x)]), Some(layer.material));
            let joins = |body: &Body| {
                let last = body.points[body.points.len() - 1];
                body.material == material && (last[1] - start[1]).abs() < profile.tolerance && last[0] < end[0]
            };
            let index = open.iter().copied().find(|&index| joins(&bodies[index])).unwrap_or_else(|| {
                bodies.push(Body { material, points: vec![start], contrast: None, is_hard: layer.is_hard });
                bodies.len() - 1
            });
            bodies[index].points.push(end);
            if let Some(below) = strip.layers.get(i + 1) {
                let (upper, lower) = (strengths[layer.material], strengths[below.material]);
                let is_sharp = layer.is_hard || below.is_hard;
                let gain = if is_sharp { 1.0 } else { (lower - upper) / (lower + upper).max(f64::MIN_POSITIVE) };
                *bodies[index].contrast.get_or_insert(0.0) +=
                    gain * (end[0] - start[0]).min(profile.ground.height.max(profile.tolerance));
            }
            index
        });
        open = continued.collect();
    }
    bodies
}
