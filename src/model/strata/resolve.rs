//! Cuts the section into strips, from left to right, wherever boundaries bend or cross.

use std::collections::BTreeSet;

use super::faults;
use super::strip::{ALIGNED, Band, StrataStrip};
use crate::model::line::interpolate;
use crate::model::{Fault, Line, Point, Section, Units};

/// The widest gap between regions that is taken for rounding, in metres.
const ROUNDING: f64 = 0.02;
/// The most boundary segments, summed over strips, that a section may resolve into.
const MAX_CELLS: usize = 1_000_000;

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Ground,
    Layer(usize),
    Region(usize),
}

#[derive(Clone, Copy)]
struct Edge {
    ends: [Point; 2],
    owner: Owner,
}

impl Edge {
    fn at(&self, x: [f64; 2]) -> [f64; 2] {
        x.map(|x| interpolate(self.ends[0], self.ends[1], x))
    }
}

/// A place within a strip that no material fills.
pub(super) struct Gap {
    pub(super) x: [f64; 2],
    /// Its floor and its roof, unless it runs the whole height of the section.
    heights: Option<[f64; 2]>,
}

impl Gap {
    pub(super) fn fault(&self) -> Fault {
        let [from, to] = self.x;
        let heights = self.heights.map(|[low, high]| format!(", from y = {low:.3} to {high:.3}")).unwrap_or_default();
        let detail = format!("leave a gap that no material fills between x = {from:.3} and {to:.3}{heights}");
        Fault::new("/section/regions", detail)
    }
}

/// The strips, and the highest gap in each that has one. Such a strip holds only what lies below its gaps: in a ragged
/// side, the rest is an overhang.
pub(super) fn strips(section: &Section, units: Units) -> Result<(Vec<StrataStrip>, Vec<Gap>), Fault> {
    let (edges, xs) = edges(section, ROUNDING * units.metre() * 0.55);
    let painter = Painter::new(section, units);
    let mut waiting = edges.iter().peekable();
    let (mut active, mut strips, mut cells) = (Vec::<Edge>::new(), Vec::<StrataStrip>::new(), 0);
    let mut gaps = Vec::new();
    for span in xs.windows(2) {
        let middle = span[0].midpoint(span[1]);
        active.extend(std::iter::from_fn(|| waiting.next_if(|edge| edge.ends[0][0] < middle)));
        active.retain(|edge| edge.ends[1][0] > middle);
        let cuts = crossings(&active, [span[0], span[1]]);
        cells += active.len() * cuts.as_ref().map_or(MAX_CELLS, Vec::len);
        let Some(cuts) = cuts.filter(|_| cells <= MAX_CELLS) else {
            let detail = format!("has too much detail: vertices times boundaries is past the limit of {MAX_CELLS}");
            return Err(Fault::new("/section", detail));
        };
        for x in cuts.windows(2) {
            let (strip, gap) = painter.strip(&active, [x[0], x[1]])?;
            gaps.extend(gap);
            if !strips.last_mut().is_some_and(|last| extend(last, &strip)) {
                strips.push(strip);
            }
        }
    }
    Ok((strips, gaps))
}

/// Every edge in order of its left end, and the values of x at which any starts or stops.
fn edges(section: &Section, snap: f64) -> (Vec<Edge>, Vec<f64>) {
    let mut polygons: Vec<Vec<Point>> = section.regions.iter().map(|region| region.polygon.clone()).collect();
    if section.layers.is_empty() {
        align(&mut polygons, snap);
    }
    let outline = if section.ground.is_empty() { polygons.concat() } else { section.ground.clone() };
    let left = outline.iter().fold(f64::INFINITY, |least, point| least.min(point[0]));
    let right = outline.iter().fold(f64::NEG_INFINITY, |most, point| most.max(point[0]));

    let ground = (!section.ground.is_empty()).then(|| (Line::new(&section.ground), Owner::Ground));
    let bottoms = section.layers.iter().enumerate().map(|(i, layer)| (layer.bottom.line(), Owner::Layer(i)));
    let mut edges = Vec::new();
    for (line, owner) in ground.into_iter().chain(bottoms) {
        let points = [&[[left, line.y_at(left)]], line.within(left, right), &[[right, line.y_before(right)]]].concat();
        edges.extend(points.windows(2).map(|pair| Edge { ends: [pair[0], pair[1]], owner }));
    }
    for (i, polygon) in polygons.iter().enumerate() {
        edges.extend(faults::edges(polygon).map(|ends| Edge { ends, owner: Owner::Region(i) }));
    }
    edges.retain(|edge| edge.ends[0][0] < edge.ends[1][0]);
    edges.sort_by(|a, b| a.ends[0][0].total_cmp(&b.ends[0][0]));
    let xs = edges.iter().flat_map(|edge| edge.ends.map(|end| end[0].clamp(left, right))).collect();
    (edges, ordered(xs))
}

/// Gives one x to vertices that differ only by rounding, which closes hairline vertical gaps between regions.
fn align(polygons: &mut [Vec<Point>], snap: f64) {
    let mut xs: Vec<(usize, &mut f64)> = (polygons.iter_mut().enumerate())
        .flat_map(|(i, polygon)| polygon.iter_mut().map(move |point| (i, &mut point[0])))
        .collect();
    xs.sort_by(|a, b| a.1.total_cmp(b.1));
    for cluster in xs.chunk_by_mut(|a, b| *b.1 - *a.1 <= snap) {
        let (first, last) = (*cluster[0].1, *cluster[cluster.len() - 1].1);
        if last - first <= 2.0 * snap && cluster.iter().any(|(owner, _)| *owner != cluster[0].0) {
            cluster.iter_mut().for_each(|(_, x)| **x = first.midpoint(last));
        }
    }
}

/// The ends of a span and every crossing inside it. `None` when there are too many.
fn crossings(active: &[Edge], span: [f64; 2]) -> Option<Vec<f64>> {
    let mut lines: Vec<[f64; 2]> = active.iter().map(|edge| edge.at(span)).collect();
    lines.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    let mut xs = span.to_vec();
    // Sorting by the right side, one swap at a time, meets each crossing pair once.
    let mut swaps = 0;
    for i in 1..lines.len() {
        for j in (0..i).rev() {
            let (below, above) = (lines[j + 1][0] - lines[j][0], lines[j][1] - lines[j + 1][1]);
            if above <= 0.0 {
                break;
            }
            let x = span[0] + (span[1] - span[0]) * below / (below + above);
            if below.min(above) > ALIGNED && span[1] - x > ALIGNED {
                xs.push(x);
            }
            lines.swap(j, j + 1);
            swaps += 1;
        }
        if swaps > MAX_CELLS {
            return None;
        }
    }
    Some(ordered(xs))
}

fn ordered(mut xs: Vec<f64>) -> Vec<f64> {
    xs.sort_by(f64::total_cmp);
    xs.dedup_by(|b, a| *b - *a < ALIGNED);
    xs
}

/// Lengthens `last` over `next` if every boundary runs straight on.
fn extend(last: &mut StrataStrip, next: &StrataStrip) -> bool {
    let straight = |a: [f64; 2], b: [f64; 2]| {
        let joint = interpolate([last.x[0], a[0]], [next.x[1], b[1]], last.x[1]);
        (a[1] - joint).abs().max((b[0] - joint).abs()) < ALIGNED
    };
    let same = |(a, b): (&Band, &Band)| a.material == b.material && straight(a.bottom, b.bottom);
    let joins = last.bands.len() == next.bands.len()
        && straight(last.ground, next.ground)
        && last.bands.iter().zip(&next.bands).all(same);
    if joins {
        (last.x[1], last.ground[1]) = (next.x[1], next.ground[1]);
        for (band, next) in last.bands.iter_mut().zip(&next.bands) {
            (band.top[1], band.bottom[1]) = (next.top[1], next.bottom[1]);
        }
    }
    joins
}

/// Decides which material fills each cell between edges.
struct Painter {
    layers: Vec<usize>,
    regions: Vec<usize>,
    has_ground: bool,
    rounding: f64,
}

impl Painter {
    fn new(section: &Section, units: Units) -> Self {
        let index = |name: &String| section.materials.iter().position(|m| m.name == *name).unwrap_or_default();
        Self {
            layers: section.layers.iter().map(|layer| index(&layer.material)).collect(),
            regions: section.regions.iter().map(|region| index(&region.material)).collect(),
            has_ground: !section.ground.is_empty(),
            rounding: ROUNDING * units.metre(),
        }
    }

    fn strip(&self, active: &[Edge], x: [f64; 2]) -> Result<(StrataStrip, Option<Gap>), Fault> {
        let mut edges: Vec<([f64; 2], Owner)> = active.iter().map(|edge| (edge.at(x), edge.owner)).collect();
        edges.sort_by(|a, b| (b.0[0] + b.0[1]).total_cmp(&(a.0[0] + a.0[1])));
        let ground = edges.iter().find(|edge| !self.has_ground || edge.1 == Owner::Ground);
        let mut ground = ground.ok_or_else(|| Gap { x, heights: None }.fault())?.0;
        let (mut bands, mut gap) = (Vec::<Band>::new(), None);
        let (mut in_soil, mut layer) = (!self.has_ground, 0);
        let (mut ended, mut inside) = (vec![false; self.layers.len()], BTreeSet::new());
        for pair in edges.windows(2) {
            let [(top, owner), (bottom, _)] = [pair[0], pair[1]];
            match owner {
                Owner::Ground => in_soil = true,
                Owner::Layer(i) => ended[i] = true,
                Owner::Region(i) => _ = inside.insert(i) || inside.remove(&i),
            }
            layer += ended[layer..].iter().take_while(|&&ended| ended).count();
            if layer > 0 && layer == self.layers.len() {
                break;
            }
            let material = inside.last().map(|&i| self.regions[i]).or(self.layers.get(layer).copied());
            let Some(material) = material.filter(|_| in_soil && thickness(top, bottom) > ALIGNED) else { continue };
            let mut above = bands.last().map_or(ground, |band| band.bottom);
            if thickness(above, top) / ((top[1] - top[0]) / (x[1] - x[0])).hypot(1.0) > self.rounding {
                gap.get_or_insert(Gap { x, heights: Some([top, above].map(|y| y[0].midpoint(y[1]))) });
                bands.clear();
                (ground, above) = (top, top);
            }
            match bands.last_mut() {
                Some(band) if band.material == material => band.bottom = bottom,
                _ => bands.push(Band { material, top: above, bottom }),
            }
        }
        if bands.is_empty() && self.layers.is_empty() && self.has_ground && x[1] - x[0] > self.rounding {
            gap = Some(Gap { x, heights: None });
        }
        Ok((StrataStrip { x, ground, bands }, gap))
    }
}

fn thickness(top: [f64; 2], bottom: [f64; 2]) -> f64 {
    (top[0] - bottom[0]).max(top[1] - bottom[1])
}
