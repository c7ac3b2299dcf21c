//! Cuts the soil above a surface into vertical slices.
//!
//! The surface is first cut into *pieces* at every ground vertex, material boundary and vertex of its own, and each
//! piece into slices. Those on a straight base are equally wide. Those on an arc turn through nearly equal angles, so
//! they narrow where it steepens, as they must for a steep crest to count in full. The base of a slice is a chord.

use fearless_simd::{dispatch, f64x4, prelude::*};

use super::Applied;
use super::curve::Curve;
use super::hinge::Hinge;
use super::{Arc, Trace};
use crate::engine::lanes::{Column, LANES, lane_numbers, vectors};
use crate::engine::section::{Profile, Slope, StillLevel, Straight};
use crate::model::{Direction, Method, Point};

/// The geometry of a slip's slices, from toe to crest. It does not depend on the soil's weight or strength.
#[derive(Clone, Debug)]
pub(crate) struct Slices {
    pub(crate) direction: Direction,
    /// What solves it: the job's method, unless another scouts or stands in for that.
    pub(crate) method: Method,
    pub(crate) pieces: Vec<Piece>,
    pub(crate) len: usize,
    /// The middle of each base.
    pub(crate) x: Column,
    pub(crate) y: Column,
    pub(crate) width: Column,
    /// The tangent of each base's angle, positive where it rises toward the crest.
    pub(crate) slope: Column,
    /// The toe and the crest.
    pub(crate) ends: [Point; 2],
    /// The point that moments are taken about: the centre, for a circle.
    pub(crate) pivot: Point,
    /// For two arcs and a bar: the toe's and the crest's.
    pub(crate) hinges: Option<[Hinge; 2]>,
    /// Janbu's correction, or 1.
    pub(crate) correction: f64,
    /// Gives the lowest level of the water table over the slip. Water below it is still.
    pub(crate) still_level: StillLevel,
    /// The forces of reinforcement and line loads.
    pub(crate) applied: Vec<Applied>,
    cuts: Vec<f64>,
}

/// The slices within one strip, whose bases lie in one layer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub(crate) strip: usize,
    pub(crate) layer: usize,
    pub(crate) first: usize,
    pub(crate) count: usize,
    pub(crate) x: [f64; 2],
    /// The base, unless it is an arc.
    pub(crate) line: Option<Straight>,
    /// The curve's own measure at its two ends.
    measure: [f64; 2],
}

/// Keeps the count of slices finite where two arcs hardly turn.
const LEAST_TURN: f64 = 1e-3;

impl Piece {
    /// Of a slip's arcs at its toe and at its crest, the one that this lies on.
    #[inline(always)]
    fn arc<'a>(&self, arcs: &'a [Arc; 2]) -> &'a Arc {
        &arcs[usize::from(self.x[1] > arcs[0].x[1])]
    }

    /// The greatest depth of a straight base.
    pub(crate) fn depth(&self, profile: &Profile) -> f64 {
        let (ground, base) = (profile.strips[self.strip].ground, self.line.unwrap_or_default());
        (ground.at(self.x[0]) - base.at(self.x[0])).max(ground.at(self.x[1]) - base.at(self.x[1]))
    }
}

/// How a surface lies in the section, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    /// Wholly in soil.
    Clear,
    /// Part of it was raised to run along the hard base or an impenetrable material.
    Raised,
    /// It leaves the soil between its ends.
    Broken,
}

impl Default for Slices {
    fn default() -> Self {
        Self {
            direction: Direction::Left,
            method: Method::default(),
            pieces: Vec::new(),
            len: 0,
            x: Column::default(),
            y: Column::default(),
            width: Column::default(),
            slope: Column::default(),
            ends: [[0.0; 2]; 2],
            pivot: [0.0; 2],
            hinges: None,
            correction: 1.0,
            still_level: StillLevel::default(),
            applied: Vec::new(),
            cuts: Vec::new(),
        }
    }
}

impl Slices {
    /// Replaces these slices with those of `trace`.
    pub(crate) fn cut(&mut self, slope: &Slope, direction: Direction, trace: &Trace) -> Fit {
        let profile = slope.profile(direction);
        let [toe, crest] = trace.span();
        let turn = |arc: &Arc| arc.measure(arc.x[1], arc.y_at(arc.x[1])) - arc.measure(arc.x[0], arc.y_at(arc.x[0]));
        let whole = match trace {
            Trace::Arc(arc) => turn(arc),
            Trace::TwoArcs(both) => both.arcs().iter().map(turn).sum::<f64>().max(LEAST_TURN),
            Trace::Polyline(_) => crest - toe,
        };
        let mut cutter = Cutter { profile, per_measure: slope.slices as f64 / whole, fewest: 1, fit: Fit::Clear };
        (self.direction, self.method, self.len, self.hinges) = (direction, slope.method, 0, None);
        self.pieces.clear();
        let mut strip = profile.strip_at(toe);
        let arcs = match trace {
            Trace::Arc(arc) => {
                cutter.walk(self, &mut strip, arc.x, arc);
                [*arc; 2]
            }
            Trace::TwoArcs(both) => {
                let (arcs, per_turn) = (both.arcs(), cutter.per_measure);
                cutter.walk(self, &mut strip, arcs[0].x, &arcs[0]);
                cutter.per_measure = slope.slices as f64 / (crest - toe);
                cutter.walk(self, &mut strip, [arcs[0].x[1], arcs[1].x[0]], &Straight::level(both.whole.tangent));
                cutter.per_measure = per_turn;
                cutter.walk(self, &mut strip, arcs[1].x, &arcs[1]);
                self.hinges = Some(Hinge::both(both, profile));
                arcs
            }
            Trace::Polyline(points) => {
                for pair in points.windows(2) {
                    cutter.walk(self, &mut strip, [pair[0][0], pair[1][0]], &Straight::through(pair[0], pair[1]));
                }
                [Arc { center: [toe.midpoint(crest), points[points.len() - 1][1]], radius: 0.0, x: [toe, crest] }; 2]
            }
        };
        let (Some(first), Some(last)) = (self.pieces.first(), self.pieces.last()) else { return Fit::Broken };
        let on = |piece: &Piece, x: f64| [x, piece.line.map_or_else(|| piece.arc(&arcs).y_at(x), |line| line.at(x))];
        (self.ends, self.pivot) = ([on(first, first.x[0]), on(last, last.x[1])], arcs[1].center);
        dispatch!(slope.simd, simd => self.fill(simd, &arcs));
        self.find_forces(slope);
        self.correction = if slope.method == Method::JanbuCorrected { self.janbu_correction(slope) } else { 1.0 };
        if slope.still_weight > 0.0 {
            self.still_level = profile.still_level([toe, crest]);
        }
        cutter.fit
    }

    /// Starts a batch of separate stretches of surface, to be loaded together.
    pub(crate) fn start_batch(&mut self, direction: Direction) {
        (self.direction, self.len) = (direction, 0);
        self.pieces.clear();
    }

    /// Adds a stretch to the batch, one vector of slices to a piece, unless it leaves the soil.
    pub(crate) fn add_stretch(&mut self, slope: &Slope, start: Point, rest: impl Iterator<Item = Point>) -> bool {
        let (profile, before) = (slope.profile(self.direction), self.pieces.len());
        let mut cutter = Cutter { profile, per_measure: 0.0, fewest: LANES, fit: Fit::Clear };
        let (mut strip, mut from) = (profile.strip_at(start[0]), start);
        for to in rest {
            cutter.walk(self, &mut strip, [from[0], to[0]], &Straight::through(from, to));
            from = to;
        }
        if cutter.fit != Fit::Clear {
            self.pieces.truncate(before);
            self.len = before * LANES;
        }
        self.pieces.len() > before
    }

    /// Cuts the batch's pieces into their slices.
    pub(crate) fn finish_batch(&mut self, slope: &Slope) {
        dispatch!(slope.simd, simd => self.fill(simd, &[Arc { center: [0.0; 2], radius: 0.0, x: [0.0; 2] }; 2]));
        self.find_forces(slope);
    }

    fn find_forces(&mut self, slope: &Slope) {
        let forces = slope.point_forces(self.direction);
        if forces.is_empty() {
            return;
        }
        let mut applied = std::mem::take(&mut self.applied);
        applied.clear();
        for piece in &self.pieces {
            let own = piece.first..piece.first + piece.count;
            Applied::on_piece(piece.x, own, piece.line, &|slice| self.base(slice), forces, &mut applied);
        }
        self.applied = applied;
    }

    /// The greatest depth of the pieces from `first` on.
    #[inline]
    pub(crate) fn depth_from(&self, first: usize, profile: &Profile) -> f64 {
        self.pieces[first..].iter().map(|piece| piece.depth(profile)).fold(0.0, f64::max)
    }

    /// The area of the soil above the slices' bases.
    pub(crate) fn area(&self, profile: &Profile) -> f64 {
        let of_piece = |piece: &Piece| {
            let (ground, middle) = (profile.strips[piece.strip].ground, piece.x[0].midpoint(piece.x[1]));
            let of_slice = |i: usize| self.width[i] * (ground.at(self.x[i]) - self.y[i]);
            match piece.line {
                Some(base) => (piece.x[1] - piece.x[0]) * (ground.at(middle) - base.at(middle)),
                None => (piece.first..piece.first + piece.count).map(of_slice).sum(),
            }
        };
        self.pieces.iter().map(of_piece).sum()
    }

    /// The material at the base of a piece.
    pub(crate) fn material(&self, slope: &Slope, piece: &Piece) -> usize {
        slope.profile(self.direction).strips[piece.strip].layers[piece.layer].material
    }

    /// What the soil at `x` turns about, unless it is on the bar between two arcs. On a circle the arm is 1.
    #[inline]
    pub(crate) fn hinge_at(&self, x: f64) -> Option<Hinge> {
        match self.hinges {
            None => Some(Hinge { center: self.pivot, arm: 1.0, height: 0.0 }),
            Some([toe, _]) if x < toe.center[0] => Some(toe),
            Some([_, crest]) => (x > crest.center[0]).then_some(crest),
        }
    }

    /// The two ends of a slice's base.
    pub(crate) fn base(&self, slice: usize) -> [Point; 2] {
        let across = [-0.5, 0.5].map(|side| side * self.width[slice]);
        across.map(|across| [self.x[slice] + across, self.y[slice] + across * self.slope[slice]])
    }

    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, arcs: &[Arc; 2]) {
        for column in [&mut self.x, &mut self.y, &mut self.width, &mut self.slope] {
            column.make_room(self.len);
        }
        for piece in &self.pieces {
            let [from, to] = if piece.line.is_some() { piece.x } else { piece.measure };
            let step = (to - from) / piece.count as f64;
            let mut left = lane_numbers(simd) * step + from;
            // A vector may run past the piece; the next piece overwrites what it spills.
            for at in vectors(piece.first, piece.count) {
                let [x, y, width, slope] = if let Some(line) = piece.line {
                    let x = left + 0.5 * step;
                    [x, x * line.slope + line.intercept, f64x4::splat(simd, step), f64x4::splat(simd, line.slope)]
                } else {
                    chords(piece.arc(arcs), left, left + step)
                };
                self.x.store(at, x);
                self.y.store(at, y);
                self.width.store(at, width);
                self.slope.store(at, slope);
                left += LANES as f64 * step;
            }
        }
        for column in [&mut self.x, &mut self.y, &mut self.width, &mut self.slope] {
            column.close(self.len);
        }
    }

    /// Janbu's factor for the interslice shear that his simplified method leaves out.
    fn janbu_correction(&self, slope: &Slope) -> f64 {
        let traits = || self.pieces.iter().map(|piece| &slope.materials[self.material(slope, piece)]);
        let b = match (traits().any(|soil| soil.has_cohesion), traits().any(|soil| soil.has_friction)) {
            (_, false) => 0.69,
            (false, true) => 0.31,
            (true, true) => 0.5,
        };
        let chord = Straight::through(self.ends[0], self.ends[1]);
        let nodes = (0..self.len).map(|slice| self.base(slice)[0]);
        let below = nodes.fold(0.0, |most: f64, [x, y]| most.max(chord.at(x) - y));
        // The fitted parabola peaks here; Janbu's chart does not turn down again.
        let ratio = (below / (1.0 + chord.slope * chord.slope) / (self.ends[1][0] - self.ends[0][0])).min(1.0 / 2.8);
        1.0 + b * (ratio - 1.4 * ratio * ratio)
    }
}

/// The middle, width and slope of the chords between two tangents of half the angle. They are rational in those.
#[inline(always)]
fn chords<S: Simd>(arc: &Arc, left: f64x4<S>, right: f64x4<S>) -> [f64x4<S>; 4] {
    let scale = arc.radius / ((left * left + 1.0) * (right * right + 1.0));
    let (product, sum) = (left * right, left + right);
    let (run, lever) = (1.0 - product, scale * (product + 1.0));
    [lever * sum + arc.center[0], arc.center[1] - lever * run, scale * (right - left) * run * 2.0, sum / run]
}

struct Cutter<'a> {
    profile: &'a Profile,
    per_measure: f64,
    /// The fewest slices in a piece.
    fewest: usize,
    fit: Fit,
}

impl Cutter<'_> {
    /// Adds the pieces of a curve, from strip to strip.
    fn walk(&mut self, slices: &mut Slices, strip: &mut usize, [mut from, to]: [f64; 2], curve: &impl Curve) {
        let mut y = curve.y(from);
        loop {
            let end = self.profile.strips[*strip].x[1].min(to);
            // Anything narrower is the rounding of a vertex that lies on the strip's edge.
            if end - from > self.profile.tolerance / 100.0 {
                let next = curve.y(end);
                self.within(slices, *strip, [from, end], [y, next], curve);
                (from, y) = (end, next);
            }
            if end >= to || *strip + 1 == self.profile.strips.len() {
                return;
            }
            *strip += 1;
        }
    }

    fn within(&mut self, slices: &mut Slices, index: usize, x: [f64; 2], y: [f64; 2], curve: &impl Curve) {
        let (strip, tolerance) = (&self.profile.strips[index], self.profile.tolerance);
        if y[0] > strip.ground.at(x[0]) + tolerance || y[1] > strip.ground.at(x[1]) + tolerance {
            self.fit = Fit::Broken;
        }
        let (lowest, highest) = (curve.lowest(x, y), y[0].max(y[1]));
        let mut cuts = std::mem::take(&mut slices.cuts);
        cuts.clear();
        for layer in &strip.layers {
            let bottom = Straight { intercept: layer.bottom.intercept - tolerance, ..layer.bottom };
            let (left, right) = (bottom.at(x[0]), bottom.at(x[1]));
            if left.max(right) < lowest {
                break;
            }
            if left.min(right) < highest {
                cuts.extend(curve.meets(bottom).into_iter().filter(|&cut| cut > x[0] && cut < x[1]));
            }
        }
        cuts.sort_unstable_by(f64::total_cmp);
        // A sliver left by the tolerance itself joins its neighbour.
        let (mut from, sliver) = ([x[0], y[0]], 20.0 * tolerance);
        for &cut in &cuts {
            if cut - from[0] > sliver && x[1] - cut > sliver {
                let to = [cut, curve.y(cut)];
                self.piece(slices, index, [from, to], curve);
                from = to;
            }
        }
        self.piece(slices, index, [from, [x[1], y[1]]], curve);
        slices.cuts = cuts;
    }

    fn piece(&mut self, slices: &mut Slices, index: usize, ends: [Point; 2], curve: &impl Curve) {
        let (strip, x) = (&self.profile.strips[index], [ends[0][0], ends[1][0]]);
        let middle = x[0].midpoint(x[1]);
        let found = strip.layer_at([middle, curve.y(middle)], self.profile.tolerance);
        let Some(layer) = strip.layers.iter().take(found + 1).rposition(|layer| !layer.is_hard) else {
            self.fit = Fit::Broken;
            return;
        };
        let mut line = curve.line();
        if layer != found {
            (self.fit, line) = (self.fit.max(Fit::Raised), Some(strip.layers[layer].bottom));
        }
        let measure = ends.map(|[x, y]| curve.measure(x, y));
        let count = ((measure[1] - measure[0]) * self.per_measure - 1e-4) as usize + self.fewest;
        slices.pieces.push(Piece { strip: index, layer, first: slices.len, count, x, line, measure });
        slices.len += count;
    }
}
