//! The grid on which each random field is drawn, and the sections on which none can be.

use super::Transform;
use crate::engine::section::{Grid, Grip, Slope, Varied};
use crate::model::{Fault, Fluctuation, Place, Property, Section, quoted};

/// Cells in one scale of fluctuation: the fewest, the usual number, and the most.
const PER_SCALE: [f64; 3] = [3.0, 8.0, 32.0];
/// A soil that is small beside its scale gets up to so many cells across it.
const ACROSS: f64 = 24.0;
/// Over all fields. Past the first number the grids are coarsened, and past the second the job is refused.
const CELLS: [f64; 2] = [4000.0, 50_000.0];

/// They are also coarsened past so many columns or rows, since a slip passes through them all.
const LONGEST: f64 = 360.0;

/// Where one field lies.
pub(super) struct Layout {
    pub(super) variable: usize,
    pub(super) material: usize,
    pub(super) varied: Varied,
    pub(super) fluctuation: Fluctuation,
    /// Correlated fields have the same cells.
    pub(super) grid: Grid,
}

impl Layout {
    /// Of each variable that varies within the section, in their order.
    pub(super) fn all(section: &Section, slope: &Slope, transform: &Transform) -> Result<Vec<Self>, Vec<Fault>> {
        let mut fields: Vec<Self> =
            (0..transform.len()).filter_map(|i| Self::unplaced(section, transform, i)).collect();
        let extents: Vec<[[f64; 2]; 2]> = (fields.iter())
            .map(|field| {
                let linked = transform.linked_to(field.variable);
                extent(slope, |material| {
                    fields.iter().any(|other| other.material == material && linked.contains(&other.variable))
                })
            })
            .collect();
        let sizes =
            |fineness: f64| fields.iter().zip(&extents).map(move |(field, extent)| field.counts(extent, fineness));
        let total = |fineness: f64| sizes(fineness).map(|[columns, rows]| columns * rows).sum::<f64>();
        let fits =
            |&fineness: &f64| total(fineness) <= CELLS[0] && sizes(fineness).flatten().all(|count| count <= LONGEST);
        let fineness = (0..24).map(|step| 0.9f64.powi(step)).find(fits).unwrap_or(0.0);
        let counts: Vec<[f64; 2]> = sizes(fineness).collect();
        let mut faults: Vec<Fault> =
            fields.iter().filter_map(|field| field.under_sheet(section, slope, transform)).collect();
        if total(fineness) > CELLS[1] {
            let largest = fields.iter().zip(&counts).max_by(|a, b| (a.1[0] * a.1[1]).total_cmp(&(b.1[0] * b.1[1])));
            let detail = format!(
                "at {} cells to a scale of fluctuation the section's fields need {:.0}, past the limit of {}; draw less of this soil, or lengthen a scale",
                PER_SCALE[0],
                total(fineness),
                CELLS[1]
            );
            faults.extend(largest.map(|(field, _)| Fault::new(field.pointer(transform), detail)));
        }
        if !faults.is_empty() {
            return Err(faults);
        }
        let mut first = transform.len();
        for ((field, [x, y]), counts) in fields.iter_mut().zip(extents).zip(counts) {
            let density = [counts[0] / (x[1] - x[0]), counts[1] / (y[1] - y[0])];
            field.grid = Grid { corner: [x[0], y[0]], density, counts: counts.map(|count| count as usize), first };
            first = field.grid.cells().end;
        }
        Ok(fields)
    }

    fn unplaced(section: &Section, transform: &Transform, variable: usize) -> Option<Self> {
        let place @ Place::Material(material, property) = transform.places[variable] else { return None };
        let fluctuation = section.quantity(place)?.fluctuation().filter(Fluctuation::is_in_section)?;
        let varied = match property {
            Property::Cohesion => Varied::Cohesion,
            Property::FrictionAngle | Property::TanFrictionAngle => Varied::TanPhi,
            Property::ShansepRatio => Varied::ShansepRatio,
            Property::UnitWeight => Varied::Weight,
            _ => return None,
        };
        let grid = Grid { corner: [0.0; 2], density: [0.0; 2], counts: [1; 2], first: 0 };
        Some(Self { variable, material, varied, fluctuation, grid })
    }

    pub(super) fn scales(&self) -> [f64; 2] {
        [self.fluctuation.horizontal, self.fluctuation.vertical].map(|scale| scale.unwrap_or(f64::INFINITY))
    }

    /// The columns and rows, at a share of the usual fineness.
    fn counts(&self, extent: &[[f64; 2]; 2], fineness: f64) -> [f64; 2] {
        [0, 1].map(|k| {
            let scales = (extent[k][1] - extent[k][0]) / self.scales()[k];
            let per_scale = (fineness * (ACROSS / scales).clamp(PER_SCALE[1], PER_SCALE[2])).max(PER_SCALE[0]);
            (scales * per_scale - 1e-6).ceil().max(1.0)
        })
    }

    /// A sheet's pull-out takes one strength and one weight for each soil.
    fn under_sheet(&self, section: &Section, slope: &Slope, transform: &Transform) -> Option<Fault> {
        let strips = &slope.profiles[0].strips;
        let sheet = slope.point_forces[0].elements.iter().position(|element| {
            element.bonded.iter().any(|part| {
                let mut layers = strips[part.strip].layers.iter().take(part.layer + 1).map(|layer| layer.material);
                match (element.grip, self.varied) {
                    (Grip::Interface | Grip::Interaction, Varied::Weight) => layers.any(|own| own == self.material),
                    (Grip::Interaction, _) => layers.next_back() == Some(self.material),
                    _ => false,
                }
            })
        })?;
        let name = quoted(&section.reinforcement[sheet].name);
        let detail = format!(
            "the pull-out of {name} depends on this, and cannot follow a random field; give that element a `bond`"
        );
        Some(Fault::new(self.pointer(transform), detail))
    }

    fn pointer(&self, transform: &Transform) -> String {
        format!("{}/fluctuation", transform.places[self.variable].pointer())
    }
}

/// The ranges of x and of y that hold some materials. They are never empty.
fn extent(slope: &Slope, is_wanted: impl Fn(usize) -> bool) -> [[f64; 2]; 2] {
    let profile = &slope.profiles[0];
    let mut ranges = [[f64::MAX, f64::MIN]; 2];
    for strip in &profile.strips {
        for (i, layer) in strip.layers.iter().enumerate().filter(|(_, layer)| is_wanted(layer.material)) {
            for corner in strip.x.into_iter().flat_map(|x| [[x, strip.top(i).at(x)], [x, layer.bottom.at(x)]]) {
                ranges = [0, 1].map(|k| [ranges[k][0].min(corner[k]), ranges[k][1].max(corner[k])]);
            }
        }
    }
    ranges.map(|[from, to]| if from < to { [from, to] } else { [0.0, profile.tolerance] })
}
