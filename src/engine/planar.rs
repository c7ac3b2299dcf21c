//! The infinite slope: a slip on the wetting front, parallel to a face.

use super::equilibrium::{FreeBody, Slip, Solver, Stresses};
use super::section::{Conditions, GENTLEST_FACE, LeastSlip, Slope, State, Varied};
use super::surface::Description;
use super::variables::Variables;
use crate::model::{Line, Search, Shape, Surface};

/// A planar slip in one layer of a site. It lies at the front, until that passes the layer's bottom or the greatest
/// depth at which the face still counts as infinite.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plane {
    pub(crate) site: usize,
    pub(crate) layer: usize,
}

/// A face counts as infinite when it is this many times as long as the slip is deep.
const LONG: f64 = 5.0;
/// In metres. A front that has gone less far has wetted nothing that could slide.
const THINNEST: f64 = 1e-3;

impl Plane {
    /// Every plane on a face that is long enough and not under water.
    pub(crate) fn all(slope: &Slope, variables: &Variables) -> Vec<Self> {
        let least_depth = LeastSlip::new(slope, &Search::default()).depth;
        let means = &variables.means;
        let mut planes = Vec::new();
        for (index, site) in slope.sites.iter().enumerate() {
            let [run, rise] = [0, 1].map(|i| site.ends[1][i] - site.ends[0][i]);
            let (strip, x) = (&slope.profile(site.direction).strips[site.strip], site.ends[0][0] + run / 2.0);
            let pond = slope.water.pond(strip, means).at(x) - strip.ground.at(x);
            let is_face = rise > GENTLEST_FACE * run && pond <= THINNEST * slope.metre;
            let layers = (0..site.column.len()).map(|layer| Self { site: index, layer });
            planes.extend(layers.filter(|plane| {
                let reach = if variables.moves_front { 4.0 } else { 1.0 } * means.fronts[index];
                let is_wetted = reach > site.column[plane.layer].depths[0].max(THINNEST * slope.metre);
                is_face && is_wetted && plane.deepest(slope) > site.column[plane.layer].depths[0].max(least_depth)
            }));
        }
        planes
    }

    pub(crate) fn depth(&self, slope: &Slope, state: &State) -> f64 {
        let [top, bottom] = slope.sites[self.site].column[self.layer].depths;
        state.fronts[self.site].max(top).min(bottom).min(self.deepest(slope)).max(THINNEST * slope.metre / 10.0)
    }

    fn deepest(&self, slope: &Slope) -> f64 {
        let [foot, top] = slope.sites[self.site].ends;
        ((top[0] - foot[0]).powi(2) + (top[1] - foot[1]).powi(2)).sqrt() / LONG
    }

    /// Whether the front has reached the plane's layer.
    pub(crate) fn is_reached(&self, slope: &Slope, state: &State) -> bool {
        state.fronts[self.site] > slope.sites[self.site].column[self.layer].depths[0]
    }

    /// A slice of unit width at the middle of the face. An infinite slope needs no moments.
    pub(crate) fn free_body(&self, slope: &Slope, state: &State) -> FreeBody {
        let (site, depth) = (&slope.sites[self.site], self.depth(slope, state));
        let (strip, x) = (&slope.profile(site.direction).strips[site.strip], site.ends[0][0].midpoint(site.ends[1][0]));
        let at = Stresses::at(slope, site.direction, strip, self.layer, [x, strip.ground.at(x) - depth], state);
        let material = site.column[self.layer].material;
        let (soil, traits, weight) = (&state.soils[material], &slope.materials[material], at.overburden);
        let tan = (site.ends[1][1] - site.ends[0][1]) / (site.ends[1][0] - site.ends[0][0]);
        // A plane that the front has passed takes the pressure that it had as the front reached it.
        let perched = slope.water_weight * state.front_saturation.min(1.0) * depth / (1.0 + tan * tan);
        let pore_pressure = (at.pore_pressure - if traits.has_ru { 0.0 } else { at.pond }).max(perched);
        let level = site.ends[0][1].midpoint(site.ends[1][1]) - depth;
        let natural = (slope.water_weight * -at.pressure_head).min(soil.max_suction);
        let left = if soil.max_suction > 0.0 { state.front_suction.min(natural) } else { state.front_suction };
        let has_suction = traits.has_suction && at.pressure_head <= 0.0 && !slope.water.is_perched;
        let suction = if has_suction { left * soil.tan_phi_b } else { 0.0 };
        let on_plane = weight / (1.0 + tan * tan);
        let (normal, vertical) = (on_plane * (1.0 - state.kh * tan) - pore_pressure, weight - pore_pressure);
        // Above the water, or at any rate with no pore pressure.
        let dry_share = f64::from(pore_pressure <= 0.0);
        let conditions = Conditions {
            elevation: level,
            normal,
            vertical,
            reference: vertical,
            dry_share,
            suction,
            ..Conditions::default()
        }
        .consolidated(soil);
        let [cohesion, tan_phi] = traits.strength.tangent(soil, &conditions);
        FreeBody {
            base: [x, strip.ground.at(x) - depth],
            width: 1.0,
            slope: tan,
            material,
            weight,
            load: [0.0, weight * state.kh],
            support: [0.0; 2],
            couple: 0.0,
            pore_pressure,
            cohesion,
            tan_phi,
            normal,
        }
    }

    fn equilibrium(&self, slope: &Slope, state: &State) -> f64 {
        let FreeBody { slope: tan, weight, cohesion, tan_phi, normal, .. } = self.free_body(slope, state);
        let strength = cohesion + normal * tan_phi;
        let stress = weight / (1.0 + tan * tan) * (tan + state.kh);
        if stress > 0.0 { state.model_factor * strength.max(0.0) / stress } else { f64::INFINITY }
    }

    /// The cells of the random fields that it feels: along the plane, and within the slab for a unit weight. Each comes
    /// with its material, what it is of, and its share of that average.
    fn cells(&self, slope: &Slope, state: &State) -> Vec<(usize, Varied, usize, f64)> {
        const LEVELS: u32 = 16;
        let (site, depth, mut cells) = (&slope.sites[self.site], self.depth(slope, state), Vec::new());
        let mut along = |material: usize, varied: Varied, depth: f64, share: f64| {
            let Some(grid) = state.fields.as_ref().and_then(|fields| fields.grids[material][varied as usize]) else {
                return;
            };
            grid.along(site.direction, site.ends.map(|[x, y]| [x, y - depth]), |cell, [entry, exit]| {
                cells.push((material, varied, cell, share * (exit - entry)));
            });
        };
        Varied::STRENGTHS.into_iter().for_each(|varied| along(site.column[self.layer].material, varied, depth, 1.0));
        let courses = || {
            site.column[..=self.layer]
                .iter()
                .map(|course| (course.material, course.depths[0], course.depths[1].min(depth) - course.depths[0]))
        };
        for (material, top, thickness) in courses().filter(|course| course.2 > 0.0) {
            let whole: f64 = courses().filter(|course| course.0 == material).map(|course| course.2).sum();
            for level in (0..LEVELS).map(|i| (f64::from(i) + 0.5) / f64::from(LEVELS)) {
                along(material, Varied::Weight, top + level * thickness, thickness / whole / f64::from(LEVELS));
            }
        }
        cells
    }

    /// The uniform soils that have the fields' averages over the whole face.
    fn averaged(&self, slope: &Slope, state: &State) -> Option<State> {
        let (values, mut uniform) = (&state.fields.as_ref()?.values, State { fields: None, ..state.clone() });
        for (material, varied, cell, share) in self.cells(slope, state) {
            uniform.soils[material].add(varied, share * (values[cell] - state.soils[material].varied(varied)));
        }
        Some(uniform)
    }

    /// F, but not below 1 while the front has yet to reach the plane's layer.
    ///
    /// With an uncertain front, failure needs both a low F and a deep front. A smooth maximum of the two conditions
    /// gives FORM one limit state to work on; it is within 1.4% of the exact one, at the corner only.
    fn limit(&self, slope: &Slope, state: &State) -> f64 {
        let factor = self.equilibrium(slope, self.averaged(slope, state).as_ref().unwrap_or(state));
        let short =
            slope.sites[self.site].column[self.layer].depths[0] / state.fronts[self.site].max(THINNEST * slope.metre);
        let (most, least) = (factor.max(short), factor.min(short));
        if least > 0.0 && most.is_finite() && short > 0.9 {
            most * (1.0 + (least / most).powi(50)).powf(0.02)
        } else {
            factor
        }
    }
}

impl Slip for Plane {
    fn factor(&self, solver: &mut Solver, state: &State) -> Option<f64> {
        Some(self.limit(solver.slope, state))
    }

    fn gradient(&self, solver: &mut Solver, variables: &Variables, state: &State, gradient: &mut [f64]) {
        let (factor, mut nudged) = (self.limit(solver.slope, state), State::default());
        for (variable, rate) in gradient.iter_mut().enumerate() {
            let step = variables.nudge(solver.slope, state, variable, &mut nudged);
            let change = self.limit(solver.slope, &nudged) - factor;
            *rate = if change.abs() > 8.0 * f64::EPSILON * factor { change / step } else { 0.0 };
        }
    }

    fn by_cells(&self, solver: &mut Solver, state: &State, rates: &mut Vec<(usize, f64)>) {
        let (slope, cells) = (solver.slope, self.cells(solver.slope, state));
        let Some(uniform) = self.averaged(slope, state) else { return };
        for same in cells.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let ((material, varied, ..), mut nudged) = (same[0], uniform.clone());
            let step = 1e-6 * uniform.soils[material].varied(varied).max(1.0);
            nudged.soils[material].add(varied, step);
            let rate = (self.limit(slope, &nudged) - self.limit(slope, &uniform)) / step;
            rates.extend(same.iter().map(|&(.., cell, share)| (cell, share * rate)));
        }
    }
}

/// A planar slip is drawn as a slab under its face, closed at both ends.
pub(crate) fn describe_plane(slope: &Slope, plane: &Plane, state: &State) -> Description {
    let site = &slope.sites[plane.site];
    let depth = plane.depth(slope, state);
    let [toe, crest] = site.ends;
    let points = [toe, [toe[0], toe[1] - depth], [crest[0], crest[1] - depth], crest];
    Description {
        kind: Shape::Planar,
        surface: Surface { points: slope.profile(site.direction).frame.world_line(&points), ..Surface::default() },
        direction: site.direction,
        materials: vec![site.column[plane.layer].material],
        area: depth * (crest[0] - toe[0]),
        depth,
    }
}

/// The plane whose slab a given surface draws, so that a planar mode can be sent back.
pub(crate) fn plane_drawn_by(slope: &Slope, planes: &[Plane], means: &State, surface: &Surface) -> Option<Plane> {
    let drawn = Line::new(&surface.points);
    let is_drawn = |plane: &&Plane| {
        let slab = describe_plane(slope, plane, means).surface.points;
        let is_near = |(a, b): (&f64, &f64)| (a - b).abs() < 1e-3 * slope.metre;
        drawn.points().iter().flatten().zip(slab.iter().flatten()).all(is_near)
    };
    planes.iter().filter(|_| surface.is_slab()).find(is_drawn).copied()
}
