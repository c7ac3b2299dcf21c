//! The points on the ground from which trial surfaces start.

use super::circle::Circle;
use super::domain::Domain;

/// The widest gap between stations on a feature, as a share of its size, and how fast it grows away from one.
const SPACING: [f64; 2] = [0.17, 0.35];
/// Stations closer than this share of a slip's length would give it near copies of itself.
const RESOLUTION: f64 = 1.0 / 20.0;
/// So many outcrops are paired with every station.
const MAIN_OUTCROPS: usize = 8;
/// So many slips start from each element's head, each this much longer than the last. One starts from each face or load.
const FROM_HEAD: (usize, f64) = (7, 1.1);

/// Pairs of stations for a toe and a crest: close together near faces and loads, and sparse far from them.
///
/// They are laid out from the features outward, so ground drawn far beyond the slope changes none of them.
pub(super) fn pairs(domain: &Domain, density: f64) -> Vec<[f64; 2]> {
    let stations = stations(domain, density);
    // A station's room is its distance from the nearest more important one.
    let room = |i: usize| stations[..i].iter().map(|other| (other - stations[i]).abs()).fold(f64::INFINITY, f64::min);
    let mut roomy: Vec<(f64, f64)> = (0..stations.len()).map(|i| (stations[i], room(i))).collect();
    // A slip may follow a seam from one outcrop to another, however far apart they are and however thin it is.
    for outcrop in domain.outcrops().take(MAIN_OUTCROPS) {
        roomy.retain(|&(at, _)| (at - outcrop).abs() > domain.profile.tolerance);
        roomy.push((outcrop, f64::INFINITY));
    }
    let within =
        |end: usize| roomy.iter().filter(move |(at, _)| (domain.ranges[end][0]..=domain.ranges[end][1]).contains(at));
    let mut pairs: Vec<_> = domain.bays().flat_map(|bay| shortest(domain, bay)).collect();
    let toes = domain.features.iter().map(|feature| feature.stations[0]);
    pairs.extend(toes.filter_map(|toe| shortest(domain, [toe, toe + domain.least.depth]).next()));
    for (&(toe, toe_room), &(crest, crest_room)) in within(0).flat_map(|toe| within(1).map(move |crest| (toe, crest))) {
        let is_distinct = toe_room.min(crest_room) >= RESOLUTION / density * (crest - toe);
        let is_driven = domain.features.iter().any(|feature| feature.stations[0] < crest && feature.stations[1] > toe);
        if toe < crest && is_distinct && is_driven {
            pairs.push([toe, crest]);
        }
    }
    pairs
}

/// The shortest circles from the foot of a stretch of ground, which may itself be too short for a slip of the least depth.
fn shortest(domain: &Domain, [toe, crest]: [f64; 2]) -> impl Iterator<Item = [f64; 2]> {
    let stations =
        move |step: i32| domain.confine([toe, toe + (crest - toe) * FROM_HEAD.1.powf(f64::from(step) / 3.0)]);
    let fits = |&stations: &[f64; 2]| Circle { stations, bulge: 0.0, floor: 0 }.arc(domain).is_some();
    (0..90).map(stations).filter(fits).step_by(3).take(FROM_HEAD.0)
}

/// The first and last stations worth trying.
pub(super) fn reach(domain: &Domain) -> [f64; 2] {
    let (profile, ground) = (domain.profile, &domain.profile.ground);
    let ends = || domain.features.iter().flat_map(|feature| feature.stations);
    let thickest = ends().map(|at| ground.at(at)).map(|[x, y]| y - profile.base.y_at(x)).fold(0.0, f64::max);
    let largest = domain.features.iter().map(|feature| feature.size).fold(ground.height, f64::max);
    let beyond = (2.0 * thickest).min(6.0 * largest).max(largest).max(3.0 * domain.least.depth);
    let ends = || ends().chain(domain.force_stations());
    let first = (ends().fold(f64::MAX, f64::min) - beyond).min(domain.ranges[0][1]).max(0.0);
    [first, (ends().fold(0.0, f64::max) + beyond).max(domain.ranges[1][0]).min(ground.length())]
}

/// From the most important to the least.
pub(super) fn stations(domain: &Domain, density: f64) -> Vec<f64> {
    let (ground, features, [first, last]) = (&domain.profile.ground, &domain.features, reach(domain));
    let mut stations: Vec<f64> = features.iter().flat_map(|feature| feature.stations).collect();
    let is_within = |at: &f64| (first..=last).contains(at);
    stations.extend(domain.ranges.iter().flatten().chain(&ground.corners).copied().filter(is_within));
    stations.extend(domain.outcrops().filter(is_within).take(60));
    stations.extend(domain.force_stations().filter(is_within).take(60));
    let spacing = |at: f64| {
        let near = features.iter().map(|feature| {
            let away = (feature.stations[0] - at).max(at - feature.stations[1]).max(0.0);
            SPACING[0] * feature.size + SPACING[1] * away
        });
        (near.fold(f64::MAX, f64::min) / density).max(domain.least.depth / 2.0).max(1e-3 * (last - first))
    };
    stations.extend([first, last]);
    let mut keys = stations.clone();
    keys.sort_by(f64::total_cmp);
    // Halving the gaps level by level puts the stations that serve large slips first.
    let mut gaps: Vec<[f64; 2]> = keys.windows(2).map(|pair| [pair[0], pair[1]]).collect();
    while !gaps.is_empty() && stations.len() < 400 {
        gaps.retain(|&[from, to]| {
            to - from > 1.3 * spacing(from).midpoint(spacing(to)).min(spacing(from.midpoint(to)))
        });
        let middles = gaps.iter().map(|&[from, to]| {
            let (near, far) = (spacing(from).sqrt(), spacing(to).sqrt());
            from + (to - from) * near / (near + far)
        });
        let added = stations.len();
        stations.extend(middles);
        gaps = gaps.iter().zip(&stations[added..]).flat_map(|(gap, &at)| [[gap[0], at], [at, gap[1]]]).collect();
    }
    stations
}
