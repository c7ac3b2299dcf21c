//! Where slips that move in one direction may lie.

use crate::engine::context::Context;
use crate::engine::section::{Feature, Floor, LeastSlip, PointForces, Profile, features};
use crate::model::{Direction, Line, Point};

/// The length of a slip over the top of a face, for each unit of it that is on the face.
const OVER_THE_TOP: f64 = 1.5;

/// With a tension crack there are two for each direction: slips that end in it, and slips that never reach its depth.
pub(crate) struct Domain<'a> {
    /// Its place among the search's domains.
    pub(super) index: usize,
    pub(super) profile: &'a Profile,
    /// The stations between which the toe, and the crest, must lie.
    pub(super) ranges: [[f64; 2]; 2],
    pub(super) least: LeastSlip,
    pub(super) max_depth: f64,
    /// The ground lowered by the least depth.
    pub(super) shallowest: Line,
    pub(super) floors: Vec<Floor>,
    pub(super) features: Vec<Feature>,
    pub(super) forces: &'a PointForces,
    /// The stations just below and just above each element's head, in order.
    pub(super) heads: Vec<[f64; 2]>,
    crack: f64,
}

impl<'a> Domain<'a> {
    /// Those in which something could slide.
    pub(super) fn all(context: &Context<'a>) -> Vec<Self> {
        let crack = context.slope.crack_depth();
        let above_crack = (crack > 1.1 * context.least.depth).then_some([0.0, 0.999 * crack]);
        let mut domains = Vec::new();
        for profile in &context.slope.profiles {
            for depths in [[crack, f64::INFINITY]].into_iter().chain(above_crack) {
                domains.extend(Self::new(context, profile, domains.len(), depths));
            }
        }
        domains
    }

    fn new(context: &Context<'a>, profile: &'a Profile, index: usize, [crack, max_depth]: [f64; 2]) -> Option<Self> {
        let (search, ground) = (&context.analysis.search, &profile.ground);
        let range = |x: Option<[f64; 2]>| {
            let Some([a, b]) = x.map(|x| x.map(|x| profile.frame.local_x(x))) else { return [0.0, ground.length()] };
            let [left, right] = profile.extent();
            let is_outside = a.max(b) < left || a.min(b) > right;
            if is_outside { [1.0, 0.0] } else { [ground.stations_at(a.min(b))[0], ground.stations_at(a.max(b))[1]] }
        };
        let [mut toe, mut crest] = [range(search.toe_range), range(search.crest_range)];
        if context.zone.is_some() {
            let [near, far] = range(context.zone);
            (toe[1], crest[0]) = (toe[1].min(far), crest[0].max(near));
        }
        let least = LeastSlip { depth: context.least.depth * (1.0 + 1e-9), ..context.least };
        let (forces, clear) = (context.slope.point_forces(profile.frame.direction), 1e3 * profile.tolerance);
        let mut heads: Vec<f64> = forces.elements.iter().map(|element| ground.station_of(element.head)).collect();
        heads.sort_by(f64::total_cmp);
        let heads = heads.into_iter().map(|head| [head - clear, head + clear]).collect();
        let (ranges, shallowest) = ([toe, crest], ground.line.raised(-least.depth));
        let floors = Floor::all(context.slope, profile, &context.variables.means, max_depth);
        let features = features(context.slope, profile, least.depth);
        let has_room = !features.is_empty() && toe[0] <= toe[1] && crest[0] <= crest[1] && toe[0] < crest[1];
        let own = Self { index, profile, ranges, least, max_depth, shallowest, floors, features, forces, heads, crack };
        has_room.then_some(own)
    }

    pub(super) fn direction(&self) -> Direction {
        self.profile.frame.direction
    }

    /// The stations of the longest slips that fit between one element's head and the next, and of one from the
    /// highest head over the top of its face.
    pub(super) fn bays(&self) -> impl Iterator<Item = [f64; 2]> {
        let top = self.heads.last().and_then(|&[_, head]| {
            let corner = self.profile.ground.corners.iter().find(|&&corner| corner > head)?;
            Some([head, head + OVER_THE_TOP * (corner - head)])
        });
        self.heads.array_windows().map(|[below, above]| [below[1], above[0]]).chain(top).map(|bay| self.confine(bay))
    }

    /// The stations between which an end can move and pass no element's head.
    pub(super) fn free_range(&self, end: usize, station: f64) -> [f64; 2] {
        self.heads.iter().fold(self.ranges[end], |[from, to], &[below, above]| match below.midpoint(above) < station {
            true => [from.max(above.min(station)), to],
            false => [from, to.min(below.max(station))],
        })
    }

    /// Stations that matter to point forces: just above each element's head, where a slip can leave without crossing
    /// it, and over its tail and each line load.
    pub(super) fn force_stations(&self) -> impl Iterator<Item = f64> {
        let (ground, clear) = (&self.profile.ground, 1e3 * self.profile.tolerance);
        let heads = self.heads.iter().map(|head| head[1]);
        let tails = self.forces.elements.iter().map(|element| element.at(element.length)[0]);
        let loads = self.forces.line_loads.iter().map(|load| load.point[0]);
        heads.chain(tails.chain(loads).map(move |x| ground.stations_at(x)[1] + clear))
    }

    /// Points just beyond the elements' tails.
    pub(super) fn tails(&self) -> impl Iterator<Item = Point> {
        self.forces.elements.iter().map(|element| element.at(1.002 * element.length))
    }

    /// Holds the stations of a toe and a crest within their ranges.
    pub(super) fn confine(&self, stations: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|end| stations[end].max(self.ranges[end][0]).min(self.ranges[end][1]))
    }

    /// The stations at which the floors meet the ground.
    pub(super) fn outcrops(&self) -> impl Iterator<Item = f64> {
        self.floors.iter().flat_map(|floor| floor.outcrops.iter().copied())
    }

    /// The toe (0) or the crest (1). With a tension crack, the crest is the crack's foot.
    pub(super) fn end(&self, end: usize, station: f64) -> Point {
        let [x, y] = self.profile.ground.at(station);
        if end == 0 || self.crack == 0.0 {
            return [x, y];
        }
        [x, y.min((self.profile.ground.line.y_before(x) - self.crack).max(self.profile.base.y_before(x)))]
    }

    pub(super) fn ends(&self, stations: [f64; 2]) -> Option<[Point; 2]> {
        let [toe, crest] = [0, 1].map(|end| self.end(end, stations[end]));
        (crest[0] - toe[0] > 1e3 * self.profile.tolerance).then_some([toe, crest])
    }
}
