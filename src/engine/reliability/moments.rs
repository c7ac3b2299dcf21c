//! Reliability indices from the mean and standard deviation of F.

use rand_distr::{Distribution, StandardNormal};

use super::{Assessor, DesignPoint, Rating};
use crate::engine::Control;
use crate::engine::equilibrium::Slip;
use crate::engine::random::{Purpose, stream};
use crate::engine::variables::dot;
use crate::model::{Analysis, FsDistribution, Place, Property};

impl Assessor<'_> {
    /// First-order second-moment: F and its gradient at the means.
    pub(crate) fn fosm(&mut self, slip: &dyn Slip, family: FsDistribution) -> Rating {
        let Some(mean) = self.factor_at_means(slip) else { return Rating::Unknown };
        let transform = &self.variables.transform;
        slip.gradient(&mut self.solver, self.variables, &self.variables.means, &mut self.gradient);
        self.gradient.iter_mut().zip(&transform.marginals).for_each(|(rate, marginal)| *rate *= marginal.sd());
        let mut variance = dot(&self.gradient, &self.gradient);
        for i in (0..transform.len()).filter(|&i| transform.is_correlated(i)) {
            let shared: f64 = (0..i).map(|j| transform.physical_correlation(i, j) * self.gradient[j]).sum();
            variance += 2.0 * shared * self.gradient[i];
        }
        let mut rising = vec![0.0; transform.len()];
        transform.pull_back(&self.gradient, &mut rising);
        rating(mean, variance.max(0.0).sqrt(), rising, family)
    }

    /// The pseudo index of Cheng, Li and Liu (2015): the moments of F from two samples, the same for every surface.
    ///
    /// The samples lie one standard deviation to the adverse and to the favourable side of every variable's median.
    /// Two drawn at random could have nearly the same F, and would then rank the surfaces by chance.
    pub(crate) fn pseudo_index(&mut self, slip: &dyn Slip, family: FsDistribution) -> Rating {
        let Rating::Index(first_order) = self.fosm(slip, family) else { return self.fosm(slip, family) };
        let factors = [1.0, -1.0].map(|side| {
            let scores = self.variables.places().iter().map(|&place| if resists(place) { -side } else { side });
            self.scores.iter_mut().zip(scores).for_each(|(score, to)| *score = to);
            self.variables.fill(self.solver.slope, &self.scores, &mut self.state, &mut self.rates);
            self.factor(slip).filter(|factor| factor.is_finite())
        });
        let [Some(low), Some(high)] = factors else { return Rating::Unknown };
        let rising = first_order.alpha.iter().map(|alpha| -alpha).collect();
        rating(low.midpoint(high), (high - low).abs() / 2f64.sqrt(), rising, family)
    }

    /// The moments of F from `analysis.samples` samples, the same for every surface. The direction is that of a
    /// linear fit of F to the samples.
    pub(crate) fn monte_carlo(&mut self, slip: &dyn Slip, analysis: &Analysis, control: &Control) -> Rating {
        let Some(centre) = self.factor_at_means(slip) else { return Rating::Unknown };
        let mut random = stream(analysis.seed, Purpose::Moments, 0);
        let (mut point, mut rising) = (vec![0.0; self.variables.len()], vec![0.0; self.variables.len()]);
        let (mut count, mut sum, mut squares) = (0.0, 0.0, 0.0);
        for _ in (0..analysis.samples).take_while(|_| !control.is_cancelled()) {
            point.fill_with(|| StandardNormal.sample(&mut random));
            self.move_to(&point);
            if let Some(offset) = self.factor(slip).filter(|factor| factor.is_finite()).map(|factor| factor - centre) {
                (count, sum, squares) = (count + 1.0, sum + offset, squares + offset * offset);
                rising.iter_mut().zip(&point).for_each(|(rising, at)| *rising += offset * at);
            }
        }
        if count < 0.99 * analysis.samples as f64 {
            return Rating::Unknown;
        }
        if let Rating::Index(first_order) = self.fosm(slip, analysis.fs_distribution) {
            // What the fit gives to a variable that does not touch the slip is only noise.
            let is_idle = |i: &usize| first_order.alpha[*i] == 0.0 && !self.variables.dormant().any(|j| j == *i);
            (0..point.len()).filter(is_idle).for_each(|i| rising[i] = 0.0);
        }
        let variance = (squares - sum * sum / count) / (count - 1.0);
        rating(centre + sum / count, variance.max(0.0).sqrt(), rising, analysis.fs_distribution)
    }
}

fn rating(mean: f64, sd: f64, mut rising: Vec<f64>, family: FsDistribution) -> Rating {
    let beta = match family {
        FsDistribution::Normal => (mean - 1.0) / sd,
        FsDistribution::Lognormal => {
            let spread = (sd / mean).powi(2).ln_1p();
            (mean.ln() - spread / 2.0) / spread.sqrt()
        }
    };
    let length = dot(&rising, &rising).sqrt();
    if !(beta.abs() < super::form::FARTHEST && length > 0.0) {
        return Rating::Certain { fails: mean < 1.0 };
    }
    rising.iter_mut().for_each(|part| *part /= -length);
    Rating::Index(DesignPoint { beta, alpha: rising, steepness: sd })
}

/// Whether more of a quantity makes a slope safer, as a rule.
fn resists(place: Place) -> bool {
    use Property::{Conductivity, Ru, SaturatedUnitWeight, SuctionHead, UnitWeight};
    match place {
        Place::Material(_, property) => {
            !matches!(property, UnitWeight | SaturatedUnitWeight | Ru | Conductivity | SuctionHead)
        }
        place => matches!(place, Place::ModelFactor | Place::FrontSuction | Place::Element(..)),
    }
}
