//! Where slips that move in one direction may lie.

use crate::engine::context::Context;
use crate::engine::section::{Floor, GENTLEST_FACE, LeastSlip, PointForces, Profile};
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
    /// The faces that rise toward the crest, and the loads: whatever can drive a slip.
    pub(super) features: Vec<Feature>,
    pub(super) forces: &'a PointForces,
    /// The stations just below and just above each element's head, in order.
    pub(super) heads: Vec<[f64; 2]>,
    crack: f64,
}

pub(super) struct Feature {
    pub(super) stations: [f64; 2],
    /// The size of the smallest slips that it can drive.
    pub(super) size: f64,
}

impl<'a> Domain<'a> {
    /// Those in which something could slide.
    pub(super) fn all(context: &Context<'a>) -> Vec<Self> {
        let (profiles, crack) = (&context.slope.profiles, context.slope.crack_depth());
        let steepest = profiles.iter().flat_map(faces).map(|(_, rise, run)| rise / run).fold(0.0, f64::max);
        let mut kinds = vec![[crack, f64::INFINITY]];
        kinds.extend((crack > 1.1 * context.least.depth).then_some([0.0, 0.999 * crack]));
        let mut domains = Vec::new();
        for (profile, &kind) in profiles.iter().flat_map(|profile| kinds.iter().map(move |kind| (profile, kind))) {
            let domain = Self::new(context, profile, domains.len(), kind, steepest);
            let [toe, crest] = domain.ranges;
            if !domain.features.is_empty() && toe[0] <= toe[1] && crest[0] <= crest[1] && toe[0] < crest[1] {
                domains.push(domain);
            }
        }
        domains
    }

    /// `steepest` is the slope of the steepest face in either direction.
    fn new(
        context: &Context<'a>,
        profile: &'a Profile,
        index: usize,
        [crack, max_depth]: [f64; 2],
        steepest: f64,
    ) -> Self {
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
        let soils = context.slope.materials.iter().zip(&context.variables.means.soils);
        let strengths = soils.map(|(traits, soil)| traits.strength.under(soil, soil.weight * ground.height / 2.0, 0.0));
        let least = LeastSlip { depth: context.least.depth * (1.0 + 1e-9), ..context.least };
        let (forces, clear) = (context.slope.point_forces(profile.frame.direction), 1e3 * profile.tolerance);
        let mut heads: Vec<f64> = forces.elements.iter().map(|element| ground.station_of(element.head)).collect();
        heads.sort_by(f64::total_cmp);
        Self {
            index,
            profile,
            ranges: [toe, crest],
            least,
            max_depth,
            shallowest: ground.line.raised(-least.depth),
            floors: Floor::all(profile, &strengths.collect::<Vec<_>>(), max_depth),
            features: features(profile, forces, steepest, least.depth),
            forces,
            heads: heads.into_iter().map(|head| [head - clear, head + clear]).collect(),
            crack,
        }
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

/// The stations, rise and run of each stretch between corners that rises to the right.
fn faces(profile: &Profile) -> impl Iterator<Item = ([f64; 2], f64, f64)> {
    profile.ground.corners.windows(2).filter_map(|pair| {
        let [foot, top] = [pair[0], pair[1]].map(|station| profile.ground.at(station));
        (top[1] - foot[1] > profile.tolerance).then_some(([pair[0], pair[1]], top[1] - foot[1], top[0] - foot[0]))
    })
}

fn features(profile: &Profile, forces: &PointForces, steepest: f64, min_depth: f64) -> Vec<Feature> {
    let (ground, gentlest) = (&profile.ground, GENTLEST_FACE.min(steepest / 2.0));
    let faces = faces(profile).filter(|&(_, rise, run)| rise > gentlest * run);
    let faces =
        faces.map(|(stations, rise, run)| Feature { stations, size: rise.hypot(run).min(4.0 * rise).max(run / 3.0) });
    let loads = profile.loads.iter().flat_map(|load| {
        let [a, b] = load.ends.map(|x| ground.stations_at(x)[0]);
        let whole = Feature { stations: [a.min(b), a.max(b)], size: 1.5 * (a - b).abs() };
        // In frictional soil, the likeliest bearing failure is the smallest one allowed, at the load's outer edge.
        [Feature { stations: [a.min(b); 2], size: (4.0 * min_depth).max(0.1 * whole.size) }, whole]
    });
    let line_loads =
        forces.line_loads.iter().map(|load| ground.stations_at(load.point[0] + 10.0 * profile.tolerance)[1]);
    let line_loads = line_loads.map(|station| Feature { stations: [station; 2], size: 6.0 * min_depth });
    let found: Vec<Feature> = faces.chain(loads).filter(|feature| feature.size > 0.0).chain(line_loads).collect();
    let whole = Feature { stations: [0.0, ground.length()], size: ground.length() / 2.0 };
    if steepest == 0.0 && found.is_empty() { vec![whole] } else { found }
}
