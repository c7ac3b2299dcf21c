//! Whatever can drive a slip: the faces that rise toward its crest, and the loads.

use super::{Profile, Slope};

/// Ground flatter than this is no face, unless there is nothing steeper.
pub(crate) const GENTLEST_FACE: f64 = 0.03;

pub(crate) struct Feature {
    pub(crate) stations: [f64; 2],
    /// The size of the smallest slips that it can drive.
    pub(crate) size: f64,
}

/// The largest first. Level ground with no load has one feature, the whole of it.
pub(crate) fn features(slope: &Slope, profile: &Profile, min_depth: f64) -> Vec<Feature> {
    let steepest = slope.profiles.iter().flat_map(faces).map(|(_, rise, run)| rise / run).fold(0.0, f64::max);
    let forces = slope.point_forces(profile.frame.direction);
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
    let mut found: Vec<Feature> = faces.chain(loads).filter(|feature| feature.size > 0.0).chain(line_loads).collect();
    found.sort_by(|a, b| b.size.total_cmp(&a.size));
    let whole = Feature { stations: [0.0, ground.length()], size: ground.length() / 2.0 };
    if steepest == 0.0 && found.is_empty() { vec![whole] } else { found }
}

/// The stations, rise and run of each stretch between corners that rises to the right.
fn faces(profile: &Profile) -> impl Iterator<Item = ([f64; 2], f64, f64)> {
    profile.ground.corners.windows(2).filter_map(|pair| {
        let [foot, top] = [pair[0], pair[1]].map(|station| profile.ground.at(station));
        (top[1] - foot[1] > profile.tolerance).then_some(([pair[0], pair[1]], top[1] - foot[1], top[0] - foot[0]))
    })
}
