//! Another program's trial surfaces as the ranges in which slips start and end, and their least size.

use super::conversion::Draft;
use super::geometry::extent;
use crate::model::{Line, Search, Surface, UpliftVan};

/// The points at which a surface is held against the ground.
const STEPS: u32 = 200;

/// Where slips may lie.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Window {
    /// The ranges of x of the upper end and of the lower.
    pub(super) crest: Option<[f64; 2]>,
    pub(super) toe: Option<[f64; 2]>,
    /// The least depth, the least radius of the upper arc, and the least distance between the ends.
    pub(super) depth: Option<f64>,
    pub(super) radius: Option<f64>,
    pub(super) length: Option<f64>,
}

/// The largest body of soil that a surface cuts off.
#[derive(Clone, Copy, Debug)]
pub(super) struct Body {
    /// The ranges of x within which its upper end, and its lower, lie.
    crest: [f64; 2],
    toe: [f64; 2],
    pub(super) depth: f64,
    pub(super) area: f64,
    /// Of its upper arc, or infinite if it has none.
    radius: f64,
    length: f64,
}

impl Body {
    pub(super) fn under(surface: &Surface, ground: &Line) -> Option<Self> {
        let line = Line::new(&surface.points);
        let (ends, arcs) = ((surface.points.len() > 1).then(|| extent(&line)), surface.arcs());
        Self::between(ends.or(arcs.map(|arcs| arcs.extent()))?, (arcs, &line), ground, ends.is_some())
    }

    /// Follows the arcs, or else the line. With `is_clipped`, the surface is known to end at the ground or at a crack.
    fn between(
        [from, to]: [f64; 2],
        (arcs, line): (Option<UpliftVan>, &Line),
        ground: &Line,
        is_clipped: bool,
    ) -> Option<Self> {
        let (from, to) = (from.max(extent(ground)[0]), to.min(extent(ground)[1]));
        let y_at = |x: f64| arcs.map_or_else(|| line.y_at(x), |arcs| arcs.y_at(x));
        let step = (to - from) / f64::from(STEPS);
        let xs = (0..=STEPS).map(|i| from + step * f64::from(i)).filter(|_| step > 0.0);
        let depths: Vec<[f64; 2]> = xs.map(|x| [x, ground.y_at(x) - y_at(x)]).collect();
        let is_closed = |run: &&[[f64; 2]]| is_clipped || run[0][0] > from && run[run.len() - 1][0] < to - step / 2.0;
        let runs = depths.chunk_by(|a, b| (a[1] > 0.0) == (b[1] > 0.0)).filter(|run| run[0][1] > 0.0).filter(is_closed);
        let bodies = runs.map(|run| {
            let (left, right) = (run[0][0], run[run.len() - 1][0]);
            let [left, right] = [[(left - step).max(from), left], [right, (right + step).min(to)]];
            let [crest, toe] =
                if ground.y_at(left[0]) >= ground.y_at(right[1]) { [left, right] } else { [right, left] };
            let depths = || run.iter().map(|sample| sample[1]);
            let radius =
                |arcs: UpliftVan| if crest == left { arcs.left_center } else { arcs.right_center }[1] - arcs.tangent;
            Self {
                crest,
                toe,
                depth: depths().fold(0.0, f64::max),
                area: depths().sum::<f64>() * step,
                radius: arcs.map_or(f64::INFINITY, radius),
                length: (right[1] - left[0]).hypot(y_at(right[1]) - y_at(left[0])),
            }
        });
        bodies.max_by(|a, b| a.area.total_cmp(&b.area))
    }

    pub(super) fn moves_right(&self) -> bool {
        self.crest[0] < self.toe[0]
    }
}

impl Window {
    /// The least that holds all the trials which slide the same way as the stored surface, or else as most of them do.
    pub(super) fn around(trials: impl Iterator<Item = UpliftVan>, ground: &Line, stored: Option<&Surface>) -> Self {
        let cut = |trial: UpliftVan| Body::between(trial.extent(), (Some(trial), ground), ground, false);
        let bodies: Vec<Body> = trials.filter_map(cut).collect();
        let most = 2 * bodies.iter().filter(|body| body.moves_right()).count() >= bodies.len();
        let is_right = stored.and_then(|surface| Body::under(surface, ground)).map_or(most, |body| body.moves_right());
        let own = || bodies.iter().filter(|body| body.moves_right() == is_right);
        Self {
            crest: own().map(|body| body.crest).reduce(union),
            toe: own().map(|body| body.toe).reduce(union),
            depth: own().map(|body| body.depth).reduce(f64::min),
            radius: own().map(|body| body.radius).reduce(f64::min),
            length: None,
        }
    }

    /// The window as a search, widened if the stored surface lies outside it.
    pub(super) fn search(self, ground: &Line, draft: &mut Draft) -> Search {
        let (stored, [left, right]) = (draft.stored_surface().and_then(|it| Body::under(it, ground)), extent(ground));
        let mut is_widened = false;
        let mut range = |own: Option<[f64; 2]>, stored: Option<[f64; 2]>| {
            let own = own?.map(|x| x.max(left).min(right));
            let outside = stored.filter(|stored| stored[1] < own[0] - 1e-6 || stored[0] > own[1] + 1e-6);
            is_widened |= outside.is_some();
            Some(outside.map_or(own, |stored| union(own, stored)))
        };
        let crest_range = range(self.crest, stored.map(|body| body.crest));
        let toe_range = range(self.toe, stored.map(|body| body.toe));
        let mut least = |own: Option<f64>, of: fn(&Body) -> f64| {
            let (own, stored) = (own?, stored.as_ref().map_or(f64::MAX, of));
            is_widened |= own > 1.01 * stored;
            Some(own.min(stored))
        };
        let (min_depth, min_radius) = (least(self.depth, |body| body.depth), least(self.radius, |body| body.radius));
        let min_length = least(self.length, |body| body.length);
        if is_widened {
            draft.note("The stored surface lies outside the file's search window, which is widened to take it in.");
        }
        Search { crest_range, toe_range, min_depth, min_radius, min_length, ..Search::default() }
    }
}

pub(super) fn union(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].min(b[0]), a[1].max(b[1])]
}

/// So many values in equal steps, with both ends.
pub(super) fn across([from, to]: [f64; 2], count: u32) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |i| from + (to - from) * f64::from(i) / f64::from(count.max(2) - 1))
}
