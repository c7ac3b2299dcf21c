//! The finite elements of a section, and what holds at each node.

use super::mesher::{self, MOST_VERTICES, Triangulated};
use super::outline;
use super::sizing::Sizing;
use crate::engine::triangles::{Triangles, between, bounds, cotangent, distance, swap_diagonals};
use crate::model::{Fault, Job, Line, Permeability, Point, Pools, Seepage, Strata, interpolate};

/// The most elements that `element_size` may ask for.
const MOST_ELEMENTS: f64 = 40_000.0;
/// The most straight stretches of boundary.
const MOST_BOUNDARIES: usize = 5000;
/// Dry soil conducts this share of what the tightest soil does when saturated, which keeps its heads defined.
const DRY_SHARE: f64 = 1e-3;

/// Linear triangles, in coordinates from the engine's origin.
pub(super) struct Mesh {
    /// They also cover the air and the hard base.
    pub(super) triangles: Triangles,
    /// The triangles through which water flows.
    pub(super) elements: Vec<[usize; 3]>,
    pub(super) links: Vec<Link>,
    /// One for each vertex of the triangles.
    pub(super) nodes: Vec<Node>,
    pub(super) size: f64,
    /// The permeability that the links' conductances are shares of.
    pub(super) permeability: f64,
}

/// A side of the elements, within one material. The flow along it goes with the difference of the heads at its ends.
pub(super) struct Link {
    pub(super) nodes: [usize; 2],
    /// When saturated. It is negative where the side is across from an obtuse angle.
    pub(super) conductance: f64,
    /// The pressure heads between which the soil about each end goes from dry to saturated.
    pub(super) wetting: [[f64; 2]; 2],
    /// The share of its conductance that is left when it is dry.
    pub(super) dry_share: f64,
}

#[derive(Clone)]
pub(super) struct Node {
    pub(super) links: Vec<usize>,
    /// The least level at each end of the section that fixes this node's head.
    pub(super) sills: [f64; 2],
    /// Whether water may leave here, on the ground, at an open end or into a drain.
    pub(super) is_outlet: bool,
}

impl Mesh {
    pub(super) fn new(
        job: &Job,
        given: &Seepage,
        strata: &Strata,
        pools: &Pools,
        origin: Point,
    ) -> Result<Self, Fault> {
        let fault = |field: &str, detail: String| Fault::new(format!("/section/water/seepage{field}"), detail);
        let tolerance = 1e-6 * job.units.metre();
        let boundaries = outline::segments(strata, origin, tolerance);
        if boundaries.len() > MOST_BOUNDARIES {
            let count = boundaries.len();
            return Err(fault(
                "",
                format!("must follow {count} stretches of boundary, past the limit of {MOST_BOUNDARIES}"),
            ));
        }
        let local = |line: &Vec<Point>| line.iter().map(|[x, y]| [x - origin[0], y - origin[1]]).collect();
        let drains: Vec<Vec<Point>> = given.drains.iter().map(local).collect();
        let sizing = Sizing::new(strata, origin, &drains, given.element_size);
        let least = sizing.size_for(MOST_ELEMENTS);
        if sizing.size < least {
            return Err(fault(
                "/element_size",
                format!("must be at least {:.3} in this section", 1.001 * least + 5e-4),
            ));
        }
        let world = |[x, y]: Point| [x + origin[0], y + origin[1]];
        let soil = |point: Point| job.section.materials[material_at(strata, world(point))?].permeability.as_ref();
        let Triangulated { points, mut corners, drained } =
            mesher::triangulate(&boundaries, &drains, &sizing, |point| soil(point).is_some()).ok_or_else(|| {
                fault("", format!("cannot mesh this section within the limit of {MOST_VERTICES} nodes"))
            })?;
        let middle = |&[a, b, c]: &[usize; 3]| between([points[a], between([points[b], points[c]], 0.5)], 2.0 / 3.0);
        let soils: Vec<Option<&Permeability>> = corners.iter().map(|own| soil(middle(own))).collect();
        // Delaunay's rule, in coordinates that make the soil isotropic, keeps the conductances within it positive.
        swap_diagonals(&points, &mut corners, |[own, other], quad| {
            let ([a, b, c, d], soil) =
                (quad.map(|node| points[node]), soils[own].filter(|_| soils[own] == soils[other]));
            soil.is_some_and(|soil| {
                cotangent([b, c, a], soil.ratio.sqrt()) + cotangent([d, a, c], soil.ratio.sqrt()) < -1e-6
            })
        });
        let triangles = Triangles::new(points, corners, bounds(boundaries.iter().flatten().copied()));

        let mut nodes =
            vec![Node { links: Vec::new(), sills: [f64::INFINITY; 2], is_outlet: false }; triangles.points.len()];
        let (ground, extent) = (Line::new(&strata.ground()), strata.extent());
        let sides = (0..soils.len()).filter(|&i| soils[i].is_some()).flat_map(|i| [(i, 0), (i, 1), (i, 2)]);
        for (i, corner) in
            sides.filter(|&(i, corner)| triangles.neighbours[i][corner].is_none_or(|j| soils[j].is_none()))
        {
            let side = triangles.side(i, corner);
            let [x, y] = world(just_outside(side.map(|node| triangles.points[node]), 4.0 * tolerance));
            let is_upright = triangles.points[side[0]][0] == triangles.points[side[1]][0];
            let sills = match [x < extent[0], x > extent[1]].iter().position(|&is_past| is_past && is_upright) {
                Some(end) if given.closed_ends || pools.means[end].is_none() => continue,
                Some(end) => [0, 1].map(|own| if own == end { f64::MIN } else { f64::INFINITY }),
                None if y > ground.y_at(x) => [0, 1].map(|end| pools.sill(end, x) - origin[1]),
                None => continue,
            };
            for node in side {
                let (own, y) = (&mut nodes[node], triangles.points[node][1]);
                own.sills = [0, 1].map(|end| own.sills[end].min(sills[end].max(y - tolerance)));
                own.is_outlet = true;
            }
        }

        let most = soils.iter().flatten().map(|soil| soil.k).fold(f64::MIN_POSITIVE, f64::max);
        let links = links(&triangles, &soils, &nodes, most, sizing.size);
        for (i, link) in links.iter().enumerate() {
            link.nodes.iter().for_each(|&node| nodes[node].links.push(i));
        }
        let elements = triangles.corners.iter().zip(&soils).filter_map(|(own, soil)| soil.and(Some(*own))).collect();
        drained.into_iter().for_each(|node| nodes[node].is_outlet = true);
        if let Some(i) = drains.iter().position(|drain| !touches_soil(drain, &sizing, |point| soil(point).is_some())) {
            return Err(fault(&format!("/drains/{i}"), "lies outside the soil".into()));
        }
        Ok(Self { triangles, elements, links, nodes, size: sizing.size, permeability: most })
    }

    pub(super) fn elevation(&self, node: usize) -> f64 {
        self.triangles.points[node][1]
    }
}

fn material_at(strata: &Strata, [x, y]: Point) -> Option<usize> {
    let strip = strata.strips.get(strata.strips.partition_point(|strip| strip.x[1] < x)).filter(|s| s.x[0] <= x)?;
    let at = |line: [f64; 2]| interpolate([strip.x[0], line[0]], [strip.x[1], line[1]], x);
    strip.bands.iter().find(|band| at(band.bottom) <= y).filter(|_| y <= at(strip.ground)).map(|band| band.material)
}

/// Whether a drain lies in the soil, or along its edge.
fn touches_soil(drain: &[Point], sizing: &Sizing, is_soil: impl Fn(Point) -> bool) -> bool {
    let mut points =
        drain.windows(2).filter(|pair| pair[0] != pair[1]).flat_map(|pair| sizing.divide([pair[0], pair[1]]));
    points.any(|[x, y]| {
        let near = 0.05 * sizing.at([x, y]);
        [[x, y], [x, y + near], [x, y - near], [x - near, y], [x + near, y]].into_iter().any(&is_soil)
    })
}

/// A point to the right of the middle of a side.
fn just_outside([a, b]: [Point; 2], gap: f64) -> Point {
    let ([x, y], share) = (between([a, b], 0.5), gap / distance(a, b));
    [x + (b[1] - a[1]) * share, y - (b[0] - a[0]) * share]
}

/// Galerkin's equations for linear triangles, as conductances that are shares of `most`.
fn links(triangles: &Triangles, soils: &[Option<&Permeability>], nodes: &[Node], most: f64, size: f64) -> Vec<Link> {
    let least = soils.iter().flatten().map(|soil| soil.k * soil.ratio.min(1.0)).fold(most, f64::min);
    let part = |triangle: usize, apex: usize, soil: &Permeability| {
        let corners = [0, 1, 2].map(|step| triangles.points[triangles.corners[triangle][(apex + step) % 3]]);
        let ends = triangles.side(triangle, apex);
        Link {
            nodes: ends,
            conductance: 0.5 * soil.k / most * soil.ratio.sqrt() * cotangent(corners, soil.ratio.sqrt()),
            wetting: [0, 1].map(|end| wetting(corners, end + 1, nodes[ends[end]].is_outlet, size)),
            dry_share: DRY_SHARE * least / (soil.k * soil.ratio.max(1.0)),
        }
    };
    let mut links = Vec::new();
    for (own, soil) in soils.iter().enumerate().filter_map(|(own, soil)| Some((own, (*soil)?))) {
        for apex in 0..3 {
            let mut link = part(own, apex, soil);
            match triangles.neighbours[own][apex].filter(|&other| soils[other] == Some(soil)) {
                Some(other) if other < own => continue,
                Some(other) => {
                    let across = triangles.neighbours[other].iter().position(|&back| back == Some(own));
                    let half = part(other, across.unwrap_or_default(), soil);
                    link.conductance += half.conductance;
                    for (range, [dry, full]) in link.wetting.iter_mut().rev().zip(half.wetting) {
                        *range = [range[0].min(dry), range[1].max(full)];
                    }
                }
                None => {}
            }
            links.push(link);
        }
    }
    links.retain(|link| link.conductance.is_finite());
    links
}

/// A node's part reaches halfway to the lowest and the highest corner. One on the ground is full at no pressure.
fn wetting(corners: [Point; 3], own: usize, is_outlet: bool, size: f64) -> [f64; 2] {
    let [low, high] = [f64::min, f64::max].map(|pick| corners.iter().map(|at| at[1] - corners[own][1]).fold(0.0, pick));
    let (width, full) = (0.5 * (high - low).max(0.2 * size), if is_outlet { 0.0 } else { 0.5 * high });
    [full - width, full]
}
