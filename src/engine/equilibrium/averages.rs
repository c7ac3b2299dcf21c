//! The random fields, averaged along each base and down each column.
//!
//! The averages are exact for the cells. A value taken at the middle of a base would carry noise of its own, which a
//! search would seek out.

use std::ops::Range;

use crate::engine::lanes::Column;
use crate::engine::section::{Grid, Realisation, Slope, Soil, State, Varied};
use crate::engine::surface::{Piece, Slices};

/// The columns of the weight of the soil per unit of width, and of its first moment about the base. Those before them
/// are the strengths', in the order of [`Varied`].
pub(super) const WEIGHT: usize = Varied::Weight as usize;
pub(super) const MOMENT: usize = WEIGHT + 1;
/// For differencing. The loading is linear in nearly all of them.
pub(super) const NUDGE: f64 = 1e-5;

#[derive(Clone, Debug, Default)]
pub(super) struct Averages {
    /// The strengths themselves, and what the fields add to the state's own weight and moment.
    pub(super) columns: [Column; 5],
    /// A column that is to be [`NUDGE`] higher.
    pub(super) nudged: Option<usize>,
}

/// What one cell gives to one slice.
pub(super) struct Part {
    pub(super) column: usize,
    pub(super) slice: usize,
    pub(super) cell: usize,
    /// What its value is multiplied by.
    pub(super) share: f64,
}

impl Averages {
    pub(super) fn take(&mut self, slope: &Slope, slices: &Slices, state: &State, fields: &Realisation) {
        self.columns.iter_mut().for_each(|column| column.make_room(slices.len));
        for piece in &slices.pieces {
            let (material, own) = (slices.material(slope, piece), piece.first..piece.first + piece.count);
            let (soil, grids) = (&state.soils[material], &fields.grids[material]);
            for (column, value) in self.columns.iter_mut().zip([soil.cohesion, soil.tan_phi, soil.ratio, 0.0, 0.0]) {
                column[own.clone()].fill(value);
            }
            match grids {
                [Some(cohesion), Some(friction), ..] if cohesion.matches(friction) => {
                    self.along_bases(slices, own, fields, [(Varied::Cohesion, cohesion), (Varied::TanPhi, friction)]);
                }
                _ => {
                    for (varied, grid) in Varied::STRENGTHS.into_iter().zip(grids) {
                        grid.iter().for_each(|grid| self.along_bases(slices, own.clone(), fields, [(varied, grid)]));
                    }
                }
            }
            down_columns(slope, slices, piece, fields, |material, part| {
                self.columns[part.column][part.slice] +=
                    part.share * (fields.values[part.cell] - state.soils[material].weight);
            });
        }
        if let Some(column) = self.nudged {
            self.columns[column][..slices.len].iter_mut().for_each(|value| *value += NUDGE);
        }
    }

    /// The grids must match.
    #[inline(always)]
    fn along_bases<const N: usize>(
        &mut self,
        slices: &Slices,
        own: Range<usize>,
        fields: &Realisation,
        grids: [(Varied, &Grid); N],
    ) {
        let (grid, values) = (Grid { first: 0, ..*grids[0].1 }, grids.map(|(_, grid)| &fields.values[grid.cells()]));
        for slice in own {
            let mut sums = [0.0; N];
            grid.along(
                slices.direction,
                slices.base(slice),
                #[inline(always)]
                |cell, [entry, exit]| {
                    (0..N).for_each(|k| sums[k] += (exit - entry) * values[k][cell]);
                },
            );
            (0..N).for_each(|k| self.columns[grids[k].0 as usize][slice] = sums[k]);
        }
    }

    /// The soil at one base.
    pub(super) fn soil(&self, slice: usize, uniform: &Soil) -> Soil {
        let [cohesion, tan_phi, ratio] = Varied::STRENGTHS.map(|varied| self.columns[varied as usize][slice]);
        Soil { cohesion, tan_phi, ratio, ..*uniform }
    }
}

pub(super) fn each_part(slope: &Slope, slices: &Slices, fields: &Realisation, mut visit: impl FnMut(Part)) {
    for piece in &slices.pieces {
        let grids = fields.grids[slices.material(slope, piece)][..WEIGHT].iter().enumerate();
        for (column, grid) in grids.filter_map(|(column, grid)| Some((column, grid.as_ref()?))) {
            for slice in piece.first..piece.first + piece.count {
                grid.along(slices.direction, slices.base(slice), |cell, [entry, exit]| {
                    visit(Part { column, slice, cell, share: exit - entry });
                });
            }
        }
        down_columns(slope, slices, piece, fields, |_, part| visit(part));
    }
}

/// The parts of the fields of unit weight above a piece, each with its material.
#[inline(always)]
fn down_columns(
    slope: &Slope,
    slices: &Slices,
    piece: &Piece,
    fields: &Realisation,
    mut visit: impl FnMut(usize, Part),
) {
    let (direction, strip) = (slices.direction, &slope.profile(slices.direction).strips[piece.strip]);
    for (i, layer) in strip.layers[..=piece.layer].iter().enumerate() {
        let Some(grid) = &fields.grids[layer.material][WEIGHT] else { continue };
        for slice in piece.first..piece.first + piece.count {
            let (middle, width, base) = (slices.x[slice], slices.width[slice], slices.y[slice]);
            grid.along(direction, [[middle - width / 2.0, base], [middle + width / 2.0, base]], |_, [left, right]| {
                let x = middle + (left.midpoint(right) - 0.5) * width;
                let on_base = base + (x - middle) * slices.slope[slice];
                let [bottom, top] = [if i == piece.layer { on_base } else { layer.bottom.at(x) }, strip.top(i).at(x)];
                grid.along(direction, [[x, bottom], [x, top]], |cell, [entry, exit]| {
                    let share = (right - left) * (exit - entry) * (top - bottom);
                    visit(layer.material, Part { column: WEIGHT, slice, cell, share });
                    if slope.is_shaken {
                        let arm = bottom + entry.midpoint(exit) * (top - bottom) - base;
                        visit(layer.material, Part { column: MOMENT, slice, cell, share: share * arm });
                    }
                });
            });
        }
    }
}
