//! Where the lattices lie.

use super::domain::Domain;
use super::searcher::Searcher;
use super::stations;

/// Beyond every floor under a weaker soil, so many others get a lattice: their soil may yet prove the weaker.
const STRONG_FLOORS: usize = 4;
/// Faces that get a path of their own, and a window too if they are small beside the whole.
const FACES: usize = 10;
/// Such a window runs from so many of the face's sizes before it to so many beyond, and is under this share of the whole.
const ABOUT_FACE: [f64; 3] = [0.7, 1.0, 0.45];
/// Where a weak floor crops out in a face, a window runs between these multiples of the least depth from there.
const ABOUT_OUTCROP: [f64; 2] = [-2.0, 12.0];
const ANYWHERE: [f64; 2] = [f64::MIN, f64::MAX];

/// Where one lattice lies.
pub(super) struct Window<'a> {
    pub(super) domain: &'a Domain<'a>,
    pub(super) floor: usize,
    pub(super) x: [f64; 2],
    /// A path is wanted under each of these ranges of x, so that a face's own slip is not passed over for its neighbour's.
    pub(super) under: Vec<[f64; 2]>,
}

/// For each floor, the whole slope, each face and the floor's outcrops, as far as it lies under them. The hard base has
/// each bay between reinforcement too.
pub(super) fn windows<'a>(searcher: &Searcher, domain: &'a Domain) -> Vec<Window<'a>> {
    let (ground, reach) = (&domain.profile.ground, stations::reach(domain));
    let xs = |stations: [f64; 2]| stations.map(|station| ground.at(station)[0]);
    let faces: Vec<_> = domain.features.iter().filter(|face| face.stations[0] < face.stations[1]).collect();
    let about_faces = faces.iter().take(searcher.scaled(FACES)).filter_map(|face| {
        let about = [face.stations[0] - ABOUT_FACE[0] * face.size, face.stations[1] + ABOUT_FACE[1] * face.size];
        let is_small = about[1] - about[0] < ABOUT_FACE[2] * (reach[1] - reach[0]);
        (is_small || faces.len() > 1).then(|| (if is_small { about } else { reach }, xs(face.stations)))
    });
    let is_in_face = |at: &&f64| faces.iter().any(|face| (face.stations[0]..face.stations[1]).contains(at));
    let mut windows: Vec<Window> = Vec::new();
    let mut strong = 0..searcher.scaled(STRONG_FLOORS);
    for (index, floor) in domain.floors.iter().enumerate().filter(|(_, own)| own.is_weak || strong.next().is_some()) {
        // A slip may follow a seam from one outcrop to another, however far apart they are.
        let whole = floor.outcrops.iter().copied().fold(reach, |[from, to], at| [from.min(at), to.max(at)]);
        let cover = floor.x.map(|x| 2.0 * (ground.line.y_at(x) - floor.line.y_at(x)).max(0.0));
        let margin = cover[0].max(cover[1]).max(0.02 * (floor.x[1] - floor.x[0]));
        let outcrops = floor.outcrops.iter().filter(is_in_face).take(if floor.is_weak { 2 } else { 0 });
        let outcrops = outcrops.map(|at| (ABOUT_OUTCROP.map(|depths| at + depths * domain.least.depth), ANYWHERE));
        let bays = domain.bays().filter(|_| index == 0).map(|bay| (bay, ANYWHERE));
        let wide = [(whole, ANYWHERE), (reach, ANYWHERE)].into_iter();
        for (span, under) in wide.chain(about_faces.clone()).chain(outcrops).chain(bays) {
            let [from, to] = xs(span);
            let x = [from.max(floor.x[0] - margin), to.min(floor.x[1] + margin)];
            let is_alike = |known: &&mut Window| {
                known.floor == index && (known.x[0] - x[0]).abs() + (known.x[1] - x[1]).abs() <= 0.5 * (x[1] - x[0])
            };
            match windows.iter_mut().find(is_alike) {
                _ if x[0] >= x[1].min(floor.x[1]) || x[1] <= floor.x[0] => {}
                Some(known) => known.under.extend((!known.under.contains(&under)).then_some(under)),
                None => windows.push(Window { domain, floor: index, x, under: vec![under] }),
            }
        }
    }
    windows
}
