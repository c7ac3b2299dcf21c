//! Where slips that move in one direction may lie.

use crate::engine::section::{Profile, Slope};
use crate::model::{Direction, Line, Point, Search};

pub(crate) struct Domain<'a> {
    pub(crate) profile: &'a Profile,
    /// The stations between which the toe, and the crest, must lie.
    pub(super) ranges: [[f64; 2]; 2],
    pub(super) min_depth: f64,
    /// The ground lowered by the least depth.
    pub(super) shallowest: Line,
    /// The hard base, then the bottom of each body of soil, the greatest contrasts first.
    pub(super) floors: Vec<Floor>,
    /// The faces that rise toward the crest, and the loads: whatever can drive a slip.
    pub(super) features: Vec<Feature>,
    crack: f64,
}

/// A boundary that a critical surface may graze or follow.
pub(super) struct Floor {
    pub(super) line: Line,
    pub(super) x: [f64; 2],
}

pub(super) struct Feature {
    pub(super) stations: [f64; 2],
    /// The size of the smallest slips that it can drive.
    pub(super) size: f64,
}

/// Ground flatter than this is no face, unless there is nothing steeper.
const GENTLEST_FACE: f64 = 0.03;

impl<'a> Domain<'a> {
    /// One for each direction in which something could slide.
    pub(super) fn all(slope: &'a Slope, search: &Search, strengths: &[f64]) -> Vec<Self> {
        let steepest = slope.profiles.iter().flat_map(faces).map(|(_, rise, run)| rise / run).fold(0.0, f64::max);
        let gentlest = GENTLEST_FACE.min(steepest / 2.0);
        let domains = slope.profiles.iter().map(|profile| {
            let mut domain = Self::new(slope, profile, search, strengths);
            domain.features = features(profile, gentlest, domain.min_depth);
            if steepest == 0.0 && domain.features.is_empty() {
                let length = profile.ground.length();
                domain.features.push(Feature { stations: [0.0, length], size: length / 2.0 });
            }
            domain
        });
        let is_open = |[toe, crest]: [[f64; 2]; 2]| toe[0] <= toe[1] && crest[0] <= crest[1] && toe[0] < crest[1];
        domains.filter(|domain| !domain.features.is_empty() && is_open(domain.ranges)).collect()
    }

    fn new(slope: &Slope, profile: &'a Profile, search: &Search, strengths: &[f64]) -> Self {
        let ground = &profile.ground;
        let range = |x: Option<[f64; 2]>| {
            let Some([a, b]) = x.map(|x| x.map(|x| profile.frame.local_x(x))) else { return [0.0, ground.length()] };
            let [left, right] = profile.extent();
            let is_outside = a.max(b) < left || a.min(b) > right;
            if is_outside { [1.0, 0.0] } else { [ground.stations_at(a.min(b))[0], ground.stations_at(a.max(b))[1]] }
        };
        let min_depth = min_depth(slope, search) * (1.0 + 1e-9);
        let lowered =
            |line: &Line, by: f64| Line::new(&line.points().iter().map(|p| [p[0], p[1] - by]).collect::<Vec<_>>());
        let lines = [profile.base.clone()].into_iter().chain(boundaries(profile, strengths));
        let floors = lines.map(|line| Floor {
            x: [line.points()[0][0], line.points()[line.points().len() - 1][0]],
            // Within the tolerance, so that a surface can leave the ground exactly where a boundary does.
            line: lowered(&line, profile.tolerance / 10.0),
        });
        Self {
            profile,
            ranges: [range(search.toe_range), range(search.crest_range)],
            min_depth,
            shallowest: lowered(&ground.line, min_depth),
            floors: floors.collect(),
            features: Vec::new(),
            crack: slope.crack_depth(),
        }
    }

    pub(crate) fn direction(&self) -> Direction {
        self.profile.frame.direction
    }

    /// Holds the stations of a toe and a crest within their ranges.
    pub(super) fn confine(&self, stations: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|end| stations[end].max(self.ranges[end][0]).min(self.ranges[end][1]))
    }

    /// The toe and the crest. With a tension crack, the crest is the crack's foot.
    pub(super) fn ends(&self, stations: [f64; 2]) -> Option<[Point; 2]> {
        let [toe, mut crest] = stations.map(|station| self.profile.ground.at(station));
        if self.crack > 0.0 {
            let ground = self.profile.ground.line.y_before(crest[0]);
            crest[1] = crest[1].min((ground - self.crack).max(self.profile.base.y_before(crest[0])));
        }
        (crest[0] - toe[0] > 1e3 * self.profile.tolerance).then_some([toe, crest])
    }
}

/// The least depth of a searched slip.
pub(crate) fn min_depth(slope: &Slope, search: &Search) -> f64 {
    search.min_depth.unwrap_or_else(|| slope.least_depth())
}

/// The stations, rise and run of each stretch between corners that rises to the right.
fn faces(profile: &Profile) -> impl Iterator<Item = ([f64; 2], f64, f64)> {
    profile.ground.corners.windows(2).filter_map(|pair| {
        let [foot, top] = [pair[0], pair[1]].map(|station| profile.ground.at(station));
        (top[1] - foot[1] > profile.tolerance).then_some(([pair[0], pair[1]], top[1] - foot[1], top[0] - foot[0]))
    })
}

fn features(profile: &Profile, gentlest: f64, min_depth: f64) -> Vec<Feature> {
    let faces = faces(profile).filter(|&(_, rise, run)| rise > gentlest * run);
    let faces =
        faces.map(|(stations, rise, run)| Feature { stations, size: rise.hypot(run).min(4.0 * rise).max(run / 3.0) });
    let loads = profile.loads.iter().flat_map(|load| {
        let [a, b] = load.ends.map(|x| profile.ground.stations_at(x)[0]);
        let whole = Feature { stations: [a.min(b), a.max(b)], size: 1.5 * (a - b).abs() };
        // In frictional soil, the likeliest bearing failure is the smallest one allowed, at the load's outer edge.
        [Feature { stations: [a.min(b); 2], size: (4.0 * min_depth).max(0.1 * whole.size) }, whole]
    });
    faces.chain(loads).filter(|feature| feature.size > 0.0).collect()
}

/// Each unbroken bottom of one material that lies on another, ordered by how much stronger the lower one is.
fn boundaries(profile: &Profile, strengths: &[f64]) -> Vec<Line> {
    struct Run {
        material: usize,
        points: Vec<Point>,
        /// The width-weighted gain in strength across it; `None` while it has only lain on the base.
        contrast: Option<f64>,
    }
    let (mut runs, mut open): (Vec<Run>, Vec<usize>) = (Vec::new(), Vec::new());
    for strip in &profile.strips {
        let continued = strip.layers.iter().enumerate().filter(|(_, layer)| !layer.is_hard).map(|(i, layer)| {
            let [start, end] = strip.x.map(|x| [x, layer.bottom.at(x)]);
            let joins = |run: &Run| {
                run.material == layer.material
                    && (run.points[run.points.len() - 1][1] - start[1]).abs() < profile.tolerance
            };
            let index = open
                .iter()
                .copied()
                .find(|&index| joins(&runs[index]) && runs[index].points[runs[index].points.len() - 1][0] < end[0])
                .unwrap_or_else(|| {
                    runs.push(Run { material: layer.material, points: vec![start], contrast: None });
                    runs.len() - 1
                });
            runs[index].points.push(end);
            if let Some(below) = strip.layers.get(i + 1) {
                let (upper, lower) = (strengths[layer.material], strengths[below.material]);
                let gain = if below.is_hard { 1.0 } else { (lower - upper) / (lower + upper).max(f64::MIN_POSITIVE) };
                *runs[index].contrast.get_or_insert(0.0) +=
                    gain * (end[0] - start[0]).min(profile.ground.height.max(profile.tolerance));
            }
            index
        });
        open = continued.collect();
    }
    runs.retain(|run| run.contrast.is_some());
    runs.sort_by(|a, b| b.contrast.unwrap_or(0.0).total_cmp(&a.contrast.unwrap_or(0.0)));
    runs.into_iter().map(|run| Line::straightened(run.points, profile.tolerance / 100.0)).collect()
}
