//! A design point in random fields, as it is reported: with one figure for each field, and a map of it.

use super::soils::Soils;
use crate::engine::equilibrium::Slip;
use crate::engine::reliability::{Assessor, DesignPoint};
use crate::engine::variables::{Field, Fields, dot};
use crate::model::{DesignField, Place, Section};

/// The most columns and rows of a map.
const MAP: [usize; 2] = [64, 48];
/// A map leaves out the margins in which no cell has this share of the greatest departure from the mean.
const FAINT: f64 = 0.04;

/// Each of the first three has a figure for every variable.
#[derive(Default)]
pub(crate) struct Described {
    /// A field's is its average where the slip feels it, weighted by how much.
    pub(crate) values: Vec<f64>,
    pub(crate) alpha: Vec<f64>,
    pub(crate) importance: Vec<f64>,
    /// Of the fields that have a hundredth of the importance or more.
    pub(crate) maps: Vec<DesignField>,
}

impl Described {
    /// In uniform soils too.
    pub(crate) fn new(assessor: &mut Assessor, slip: &dyn Slip, design: &DesignPoint, section: &Section) -> Self {
        if let Some(fields) = &assessor.variables.fields {
            return in_fields(assessor, fields, slip, design, section);
        }
        assessor.move_to(&design.point());
        let importance = assessor.variables.transform.importance(&design.alpha);
        Self { values: assessor.state.values.clone(), alpha: design.alpha.clone(), importance, maps: Vec::new() }
    }
}

fn in_fields(
    assessor: &mut Assessor,
    fields: &Fields,
    slip: &dyn Slip,
    design: &DesignPoint,
    section: &Section,
) -> Described {
    let (variables, soils) = (assessor.variables, &mut Soils::new(assessor.variables, fields));
    soils.point.copy_from_slice(&design.alpha);
    soils.correlate();
    soils.expect(assessor, design.beta);
    let tangent = assessor.factor(slip).map(|factor| soils.tangent(assessor, slip, factor));
    let by_score = tangent.map(|tangent| soils.by_score(&tangent)).unwrap_or_default();
    assessor.state.fields = None;
    let (mut values, mut alpha) = (assessor.state.values.clone(), design.alpha[..variables.len()].to_vec());
    let mut variances = vec![0.0; variables.len()];
    variances
        .iter_mut()
        .enumerate()
        .for_each(|(i, own)| *own = by_score.iter().find(|rate| rate.0 == i).map_or(0.0, |rate| rate.1.powi(2)));
    let mut maps = Vec::new();
    for field in &fields.all {
        let (i, own) =
            (field.variable, || by_score.iter().copied().filter(|(cell, _)| field.grid.cells().contains(cell)));
        let is_angle = matches!(variables.places()[i], Place::Material(_, property) if property.is_angle());
        let stated = |value: f64| if is_angle { value.atan().to_degrees() } else { value };
        let cells: Vec<f64> =
            soils.scores[field.grid.cells()].iter().map(|&rho| field.expected(rho, design.beta)[0]).collect();
        let felt = |of: &dyn Fn(usize) -> f64| {
            own().map(|(cell, rate)| rate.abs() * of(cell)).sum::<f64>()
                / own().map(|(_, rate)| rate.abs()).sum::<f64>()
        };
        let (value, mean) = (felt(&|cell| cells[cell - field.grid.first]), field.expected(0.0, 0.0)[0]);
        values[i] = if value.is_nan() { variables.means.values[i] } else { stated(value) };
        let local = &design.alpha[field.coordinates.clone()];
        let size = (alpha[i].powi(2) + dot(local, local)).sqrt();
        let sign = if value.is_nan() { alpha[i] } else { felt(&|cell| soils.scores[cell]) };
        alpha[i] = size.copysign(sign);
        variances[i] = soils.pull_back(own()).powi(2);
        maps.push((i, map(assessor, field, &cells, mean, stated, section)));
    }
    let total = variances.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let importance: Vec<f64> = variances.iter().map(|variance| variance / total).collect();
    let maps = maps.into_iter().filter(|(i, _)| importance[*i] >= 0.01).map(|(_, map)| map).collect();
    Described { values, alpha, importance, maps }
}

/// `stated` turns the cells' values and their `mean` into the job's terms.
fn map(
    assessor: &Assessor,
    field: &Field,
    cells: &[f64],
    mean: f64,
    stated: impl Fn(f64) -> f64,
    section: &Section,
) -> DesignField {
    let (grid, origin) = (&field.grid, assessor.solver.slope.profiles[0].frame.origin);
    let greatest = cells.iter().map(|value| (value - mean).abs()).fold(0.0, f64::max);
    let marked = || {
        (0..cells.len())
            .filter(|&i| (cells[i] - mean).abs() >= FAINT * greatest)
            .map(|i| [i % grid.counts[0], i / grid.counts[0]])
    };
    // Each axis's first cell, the cells in a block, and the blocks.
    let axes = [0, 1].map(|k| {
        let (first, last) = (marked().map(|at| at[k]).min().unwrap_or(0), marked().map(|at| at[k]).max().unwrap_or(0));
        let block = (last + 1 - first).div_ceil(MAP[k]);
        (first, block, (last + 1 - first).div_ceil(block))
    });
    let within = |k: usize, i: usize| axes[k].0 + i * axes[k].1..(axes[k].0 + (i + 1) * axes[k].1).min(grid.counts[k]);
    let rounded = |value: f64| format!("{:.3e}", stated(value)).parse().unwrap_or(value);
    let block = |column: usize, row: usize| {
        let own =
            within(1, row).flat_map(|row| within(0, column).map(move |column| cells[row * grid.counts[0] + column]));
        rounded(own.sum::<f64>() / (within(0, column).len() * within(1, row).len()) as f64)
    };
    let [x, y] = [0, 1].map(|k| {
        let (first, block, count) = axes[k];
        [first, first + block * count].map(|cell| origin[k] + grid.corner[k] + cell as f64 / grid.density[k])
    });
    DesignField {
        variable: assessor.variables.transform.names[field.variable].clone(),
        material: section.materials[field.material].name.clone(),
        x,
        y,
        mean: rounded(mean),
        values: (0..axes[1].2).map(|row| (0..axes[0].2).map(|column| block(column, row)).collect()).collect(),
    }
}
