//! The random variables of a section, and the state of the soils at a point of normal space.

use super::{Fields, Transform};
use crate::engine::section::{Slope, State, advance_fronts};
use crate::model::{Error, Place, Property, Section};

pub(crate) struct Variables {
    pub(crate) transform: Transform,
    /// Every quantity at its mean.
    pub(crate) means: State,
    /// The normal score below which each variable is held at zero; minus infinity if it never is.
    pub(crate) floors: Vec<f64>,
    /// Whether the depth of the wetting front is uncertain.
    pub(crate) moves_front: bool,
    /// Those that vary within the section. Everything else here takes each of them to have one value throughout.
    pub(crate) fields: Option<Fields>,
    /// For each that varies along the route: its scale there, and the share of its variance that does so.
    pub(crate) along: Vec<Option<(f64, f64)>>,
    /// Of the earthwork.
    pub(crate) length: Option<f64>,
}

impl Variables {
    pub(crate) fn new(section: &Section, slope: &Slope) -> Result<Self, Error> {
        let transform = Transform::new(section).map_err(Error::Invalid)?;
        let mut means = State::stated(section, slope.units);
        let mut floors = Vec::new();
        for (&place, marginal) in transform.places.iter().zip(&transform.marginals) {
            means.set(place, marginal.mean());
            means.values.push(marginal.mean());
            let may_be_negative = place.is_water_level() || place == Place::Kh || marginal.mean() < 0.0;
            let is_held = !may_be_negative && marginal.at(-38.0).0 < 0.0;
            floors.push(if is_held { marginal.standard(0.0) } else { f64::NEG_INFINITY });
        }
        advance_fronts(slope, &mut means);
        let moves_front = transform.places.iter().any(|&place| moves_front(place));
        let fields = Fields::new(section, slope, &transform, &floors).map_err(Error::Invalid)?;
        let along = transform.places.iter().map(|&place| {
            let fluctuation = section.quantity(place)?.fluctuation()?;
            Some((fluctuation.along?, fluctuation.local_share()))
        });
        Ok(Self { along: along.collect(), transform, means, floors, moves_front, fields, length: section.length })
    }

    pub(crate) fn len(&self) -> usize {
        self.floors.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.floors.is_empty()
    }

    pub(crate) fn places(&self) -> &[Place] {
        &self.transform.places
    }

    /// Sets the variables of `state` from their normal scores, and gives the rate of each by its score.
    pub(crate) fn fill(&self, slope: &Slope, scores: &[f64], state: &mut State, rates: &mut [f64]) {
        for (i, marginal) in self.transform.marginals.iter().enumerate() {
            let (value, rate) = marginal.at(scores[i].max(self.floors[i]).clamp(-38.0, 38.0));
            let value = if scores[i] <= self.floors[i] { 0.0 } else { value };
            (state.values[i], rates[i]) = (value, rate);
            state.set(self.places()[i], value);
        }
        if self.moves_front {
            advance_fronts(slope, state);
        }
    }

    /// Makes `nudged` a copy of `state` with one variable a little higher, and says by how much.
    pub(crate) fn nudge(&self, slope: &Slope, state: &State, variable: usize, nudged: &mut State) -> f64 {
        self.nudge_by(slope, state, variable, 1e-6, nudged)
    }

    /// The same by a share of its standard deviation, which may be negative.
    pub(crate) fn nudge_by(
        &self,
        slope: &Slope,
        state: &State,
        variable: usize,
        share: f64,
        nudged: &mut State,
    ) -> f64 {
        let (place, value) = (self.places()[variable], state.values[variable]);
        let step = ((value + (share * self.transform.marginals[variable].sd()).abs()).max(value.next_up()) - value)
            .copysign(share);
        nudged.copy_from(state);
        nudged.set(place, value + step);
        if moves_front(place) {
            advance_fronts(slope, nudged);
        }
        step
    }

    /// The variables that can have no effect at the means and yet a large one further out.
    pub(crate) fn dormant(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&i| self.places()[i].is_water_level() || moves_front(self.places()[i]))
    }

    /// Water, rain, loads and shaking.
    pub(crate) fn actions(&self) -> impl Iterator<Item = usize> {
        self.dormant().chain(self.loads())
    }

    /// The normal scores at a point, held at their floors.
    pub(crate) fn held_scores(&self, point: &[f64]) -> Vec<f64> {
        let mut scores = vec![0.0; self.len()];
        self.transform.correlate(point, &mut scores);
        scores.iter_mut().zip(&self.floors).for_each(|(score, floor)| *score = score.max(*floor));
        scores
    }

    /// The nearest point at which a variable has the given normal score.
    pub(crate) fn on_axis(&self, variable: usize, score: f64) -> Vec<f64> {
        let (mut axis, mut point) = (vec![0.0; self.len()], vec![0.0; self.len()]);
        axis[variable] = score;
        self.transform.pull_back(&axis, &mut point);
        point
    }

    /// The point at which the strengths of one material have the given score before any correlation, and the rest half
    /// of it.
    pub(crate) fn weakened(&self, material: Option<usize>, score: f64) -> Vec<f64> {
        let own = |place: &Place| match *place {
            Place::Material(own, property) if property.is_strength() => {
                score / if Some(own) == material { 1.0 } else { 2.0 }
            }
            _ => 0.0,
        };
        self.places().iter().map(own).collect()
    }

    /// The scores at which a variable may do its worst, out to `end`. That is the end itself, except for water: it
    /// can first weaken a slope and then, as a pond, hold it up.
    pub(crate) fn scores_to_try(&self, variable: usize, end: f64, step: f64) -> Vec<f64> {
        let count = if self.places()[variable].is_water_level() { (end.abs() / step).ceil() as u32 } else { 1 };
        (1..=count).map(|i| end * f64::from(i) / f64::from(count)).collect()
    }

    /// The pressures of loads, and the seismic coefficient.
    pub(crate) fn loads(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&i| matches!(self.places()[i], Place::Pressure(_) | Place::LineLoad(_) | Place::Kh))
    }
}

fn moves_front(place: Place) -> bool {
    use Property::{Conductivity, MoistureDeficit, SuctionHead};
    matches!(
        place,
        Place::FrontDepth
            | Place::SpecificYield
            | Place::Rain(_)
            | Place::Material(_, Conductivity | MoistureDeficit | SuctionHead)
    )
}
