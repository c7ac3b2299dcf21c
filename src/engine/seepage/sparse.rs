//! The linear equations of one Newton step, solved by sparse LU.

use rsparse::data::{Sprs, Symb};

/// A matrix with an entry for each pair of unknowns that share a link. Its ordering is found once.
pub(super) struct Equations {
    matrix: Sprs<f64>,
    ordering: Symb,
    /// Where each entry of each link goes, unless its row or column is not an unknown.
    slots: Vec<[[Option<usize>; 2]; 2]>,
    diagonal: Vec<usize>,
}

impl Equations {
    /// `links` gives each link's unknowns, which are numbered below `count`.
    pub(super) fn new(links: &[[Option<usize>; 2]], count: usize) -> Self {
        let pairs = |own: &[Option<usize>; 2]| own.map(|row| own.map(|column| column.zip(row)));
        let mut entries: Vec<(usize, usize)> = links.iter().flat_map(pairs).flatten().flatten().collect();
        entries.sort_unstable();
        entries.dedup();
        let slot = |entry: (usize, usize)| entries.partition_point(|&other| other < entry);
        let matrix = Sprs {
            nzmax: entries.len(),
            m: count,
            n: count,
            p: (0..=count).map(|column| slot((column, 0)) as isize).collect(),
            i: entries.iter().map(|&(_, row)| row).collect(),
            x: vec![1.0; entries.len()],
        };
        Self {
            // Minimum degree, which needs more than a handful of unknowns.
            ordering: rsparse::sqr(&matrix, if count > 20 { 0 } else { -1 }, false),
            slots: links.iter().map(|own| pairs(own).map(|row| row.map(|entry| entry.map(slot)))).collect(),
            diagonal: (0..count).map(|i| slot((i, i))).collect(),
            matrix,
        }
    }

    pub(super) fn clear(&mut self) {
        self.matrix.x.fill(0.0);
    }

    pub(super) fn add(&mut self, link: usize, entries: &[[f64; 2]; 2]) {
        for (slot, entry) in self.slots[link].as_flattened().iter().zip(entries.as_flattened()) {
            if let Some(slot) = *slot {
                self.matrix.x[slot] += entry;
            }
        }
    }

    pub(super) fn diagonal(&self, unknown: usize) -> f64 {
        self.matrix.x[self.diagonal[unknown]]
    }

    /// Solves for a right-hand side. The row of an unknown that `is_held` gives it that side's value as it is.
    pub(super) fn solve(&mut self, right: &[f64], is_held: &[bool]) -> Option<Vec<f64>> {
        // Rows differ in size as the permeabilities do, so each is divided by its diagonal.
        let scale = |row: usize| if is_held[row] { 0.0 } else { 1.0 / self.diagonal(row).abs().max(1e-100) };
        let scales: Vec<f64> = (0..right.len()).map(scale).collect();
        self.matrix.x.iter_mut().zip(&self.matrix.i).for_each(|(entry, &row)| *entry *= scales[row]);
        (0..right.len()).filter(|&row| is_held[row]).for_each(|row| self.matrix.x[self.diagonal[row]] = 1.0);
        let factors = rsparse::lu(&self.matrix, &mut self.ordering, 1e-6).ok()?;

        let mut values = vec![0.0; right.len()];
        for (row, &place) in factors.pinv.as_ref()?.iter().enumerate() {
            values[place as usize] = if is_held[row] { right[row] } else { right[row] * scales[row] };
        }
        rsparse::lsolve(&factors.l, &mut values);
        rsparse::usolve(&factors.u, &mut values);
        let mut solution = vec![0.0; right.len()];
        for (place, value) in values.into_iter().enumerate() {
            solution[self.ordering.q.as_ref().map_or(place, |order| order[place] as usize)] = value;
        }
        solution.iter().all(|value| value.is_finite()).then_some(solution)
    }
}
