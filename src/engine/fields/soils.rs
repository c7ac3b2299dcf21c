//! Puts an assessor's soils in a state that has random fields, and differentiates F there.

use std::sync::Arc;

use rand::rngs::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};

use crate::engine::equilibrium::Slip;
use crate::engine::reliability::Assessor;
use crate::engine::variables::{Field, Fields, Scratch, Variables, dot};

/// The reused arrays of one thread.
pub(crate) struct Soils<'a> {
    variables: &'a Variables,
    pub(super) fields: &'a Fields,
    /// Each variable's, and then each cell's.
    pub(super) scores: Vec<f64>,
    /// The rate of each value by its score, after [`Self::expect`].
    rates: Vec<f64>,
    pub(super) point: Vec<f64>,
    by_score: Vec<f64>,
    scratch: Scratch,
}

/// A weight for some of the values, or of the scores.
#[derive(Clone, Default)]
pub(super) struct Weights(pub(super) Vec<(u32, f32)>);

/// F as a linear function of the values, which it nearly is.
#[derive(Clone)]
pub(super) struct Tangent {
    at_zero: f64,
    pub(super) by_value: Weights,
}

impl<'a> Soils<'a> {
    pub(crate) fn new(variables: &'a Variables, fields: &'a Fields) -> Self {
        let (zeros, point) = (|| vec![0.0; fields.scores], vec![0.0; fields.dimensions]);
        Self {
            variables,
            fields,
            scores: zeros(),
            rates: zeros(),
            point,
            by_score: zeros(),
            scratch: Scratch::default(),
        }
    }

    /// Draws the scores from their own distribution.
    pub(crate) fn draw(&mut self, random: &mut ChaCha8Rng) {
        self.point.fill_with(|| StandardNormal.sample(random));
        self.correlate();
    }

    /// Takes the scores from the point.
    pub(super) fn correlate(&mut self) {
        self.fields.correlate(&self.variables.transform, &self.point, &mut self.scores, &mut self.scratch);
    }

    /// Makes the point the gradient of a weighted sum of the scores, and gives its length: that sum's standard deviation.
    pub(super) fn pull_back(&mut self, weights: impl Iterator<Item = (usize, f64)>) -> f64 {
        self.by_score.fill(0.0);
        weights.for_each(|(i, weight)| self.by_score[i] = weight);
        self.fields.pull_back(&self.variables.transform, &mut self.by_score, &mut self.point, &mut self.scratch);
        dot(&self.point, &self.point).sqrt()
    }

    /// Moves to the scores.
    pub(crate) fn realise(&mut self, assessor: &mut Assessor) {
        self.fill(assessor, 1.0, |field, scores, values, _| {
            values.iter_mut().zip(scores).for_each(|(value, &score)| *value = field.at(score)[0]);
        });
    }

    /// Moves to what is expected of the cells at `reach` along a direction, given the scores of its unit vector.
    ///
    /// FORM would give each cell the value at its likeliest score. But the cells still scatter about those scores, which
    /// raises a lognormal average, and FORM's index would be as much as 0.5 too low.
    pub(super) fn expect(&mut self, assessor: &mut Assessor, reach: f64) {
        self.fill(assessor, reach, |field, scores, values, rates| {
            let mut last = (f64::NAN, [0.0; 2]);
            for ((value, rate), &rho) in values.iter_mut().zip(rates).zip(scores) {
                if rho != last.0 {
                    last = (rho, field.expected(rho, reach));
                }
                [*value, *rate] = last.1;
            }
        });
    }

    fn fill(&mut self, assessor: &mut Assessor, reach: f64, cells: impl Fn(&Field, &[f64], &mut [f64], &mut [f64])) {
        let (variables, state) = (self.variables, &mut assessor.state);
        let plain = &mut self.by_score[..variables.len()];
        plain.iter_mut().zip(&self.scores).for_each(|(plain, score)| *plain = reach * score);
        variables.fill(assessor.solver.slope, plain, state, &mut self.rates);
        (0..variables.len()).filter(|&i| plain[i] < variables.floors[i]).for_each(|i| self.rates[i] = 0.0);
        let values = &mut Arc::make_mut(state.fields.get_or_insert_with(|| Arc::new(self.fields.blank()))).values;
        values[..variables.len()].copy_from_slice(&state.values);
        for field in &self.fields.all {
            let own = || field.grid.cells();
            cells(field, &self.scores[own()], &mut values[own()], &mut self.rates[own()]);
        }
    }

    /// It must follow the `factor` that the assessor gave the slip.
    pub(super) fn tangent(&self, assessor: &mut Assessor, slip: &dyn Slip, factor: f64) -> Tangent {
        let (Assessor { solver, state, .. }, mut plain) = (assessor, vec![0.0; self.variables.len()]);
        slip.gradient(solver, self.variables, state, &mut plain);
        self.fields.all.iter().for_each(|field| plain[field.variable] = 0.0);
        let mut rates: Vec<(usize, f64)> = plain.into_iter().enumerate().collect();
        slip.by_cells(solver, state, &mut rates);
        rates.sort_by_key(|&(i, _)| i);
        let merged = rates
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0 as u32, same.iter().map(|rate| rate.1).sum::<f64>() as f32));
        let by_value = Weights(merged.filter(|(_, rate)| rate.is_normal()).collect());
        Tangent { at_zero: factor - state.fields.as_ref().map_or(0.0, |fields| by_value.of(&fields.values)), by_value }
    }

    /// The tangent, the sum of the scores that is the distance toward failure, and how fast F falls along that. The
    /// point becomes F's gradient. Nothing if F is flat. It must follow [`Self::expect`] and the slip's `factor`.
    pub(super) fn linearise(
        &mut self,
        assessor: &mut Assessor,
        slip: &dyn Slip,
        factor: f64,
    ) -> Option<(Tangent, Weights, f64)> {
        let tangent = self.tangent(assessor, slip, factor);
        let by_score = self.by_score(&tangent);
        let steepness = self.pull_back(by_score.iter().copied());
        let toward_failure = || by_score.into_iter().map(|(i, rate)| (i as u32, (-rate / steepness) as f32)).collect();
        (steepness > 1e-12 * factor && steepness.is_finite()).then(|| (tangent, Weights(toward_failure()), steepness))
    }

    /// The tangent's gradient by the scores. It must follow [`Self::expect`].
    pub(super) fn by_score(&self, tangent: &Tangent) -> Vec<(usize, f64)> {
        tangent.by_value.iter().map(|(i, rate)| (i, rate * self.rates[i])).collect()
    }
}

impl Weights {
    pub(super) fn iter(&self) -> impl Iterator<Item = (usize, f64)> {
        self.0.iter().map(|&(i, weight)| (i as usize, f64::from(weight)))
    }

    /// The weighted sum.
    #[inline]
    pub(super) fn of<T: Copy + Into<f64>>(&self, values: &[T]) -> f64 {
        let term = |&(i, weight): &(u32, f32)| f64::from(weight) * values[i as usize].into();
        let (fours, rest) = self.0.as_chunks::<4>();
        let mut sums = [rest.iter().map(term).sum(), 0.0, 0.0, 0.0];
        for [a, b, c, d] in fours {
            sums = [sums[0] + term(a), sums[1] + term(b), sums[2] + term(c), sums[3] + term(d)];
        }
        sums.iter().sum()
    }
}

impl Tangent {
    pub(super) fn at(&self, values: &[f64]) -> f64 {
        self.at_zero + self.by_value.of(values)
    }
}
