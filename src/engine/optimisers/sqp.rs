//! Sequential quadratic programming (Powell 1978), with gradients by differences. It follows curved limits, on which a
//! plain descent jams.

use nalgebra::{DMatrix, DVector};

/// Gives a point's cost, followed by the room left within each limit, which is negative beyond it. A point with no
/// such *reading* is never gone to. Moves and rooms of 1 are very large.
pub(crate) type Problem<'a> = dyn FnMut(&[f64]) -> Option<Vec<f64>> + 'a;

type Vector = DVector<f64>;

/// The move by which gradients are differenced.
const NUDGE: f64 = 2e-6;
/// The shares of a step that are tried.
const SHARES: [f64; 5] = [1.0, 0.45, 0.18, 0.06, 0.015];
/// The least and the greatest fine for passing a limit, per unit of room.
const FINES: [f64; 2] = [0.003, 5.0];
/// No step passes a limit by more than this, beyond what it already did.
const TRESPASS: f64 = 0.3;
/// The curvature that holds a variable still.
const PINNED: f64 = 1e7;
/// The steps over which the gain is judged. One that meets a kink gains nothing.
const PATIENCE: usize = 5;
const STIFFENING: f64 = 300.0;

#[derive(Clone, Copy)]
pub(crate) struct Pace {
    pub(crate) steps: usize,
    /// The most that a step moves any variable.
    pub(crate) longest: f64,
    /// It stops once the last few steps have together gained less.
    pub(crate) worthwhile: f64,
}

/// Descends from the origin, with a `guess` of the cost's curvature. Gives each point on the way, with the most by
/// which it passes a limit.
pub(crate) fn minimise(problem: &mut Problem, guess: DMatrix<f64>, pace: Pace) -> Vec<(Vec<f64>, f64)> {
    let point = Vector::zeros(guess.nrows());
    let Some(reading) = read(problem, &point) else { return Vec::new() };
    let (rates, prices) = (gradients(problem, &point, &reading), Vector::zeros(reading.len()));
    let (curvature, fines, longest) = (guess.clone(), prices.clone(), pace.longest);
    let pinned = vec![false; point.len()];
    let mut descent = Descent { problem, point, reading, rates, curvature, guess, pinned, prices, fines, longest };
    let (mut path, mut gains) = (Vec::new(), [f64::INFINITY; PATIENCE]);
    while path.len() < pace.steps && gains.iter().sum::<f64>() > pace.worthwhile {
        let Some(gain) = descent.step() else { break };
        gains[path.len() % PATIENCE] = gain;
        path.push((descent.point.as_slice().to_vec(), excess(&descent.reading)));
    }
    // So stiff a model hardly sees the cost, and its steps only regain the limits.
    for _ in 0..3 {
        descent.curvature = &descent.guess * STIFFENING;
        if excess(&descent.reading) < 1e-4 || descent.step().is_none() {
            break;
        }
        path.push((descent.point.as_slice().to_vec(), excess(&descent.reading)));
    }
    path
}

struct Descent<'a, 'b> {
    problem: &'a mut Problem<'b>,
    point: Vector,
    reading: Vector,
    /// A row for each variable, and a column for each part of the reading.
    rates: DMatrix<f64>,
    /// Of the Lagrangian, as learnt so far; and what it starts again from.
    curvature: DMatrix<f64>,
    guess: DMatrix<f64>,
    /// The variables that are held at a kink.
    pinned: Vec<bool>,
    /// The limits' multipliers, after a -1 for the cost.
    prices: Vector,
    fines: Vector,
    longest: f64,
}

/// The curvature's Cholesky factor, and the rates in the variables that make the curvature the identity.
struct Model {
    root: DMatrix<f64>,
    whitened: DMatrix<f64>,
}

impl Descent<'_, '_> {
    /// Gives the gain, or `None` if there is no way on.
    fn step(&mut self) -> Option<f64> {
        let root = self.curvature.clone().cholesky()?.unpack();
        let model = Model { whitened: root.solve_lower_triangular(&self.rates)?, root };
        let step;
        (step, self.prices) = self.plan(&model, &self.reading)?;
        let most = self.prices.max().max(FINES[1]);
        self.prices.rows_range_mut(1..).scale_mut(FINES[1] / most);
        self.fines =
            self.prices.zip_map(&self.fines, |price, fine| (1.5 * price).max(price.midpoint(fine)).max(FINES[0]));
        let Some((moved, next)) = SHARES.into_iter().find_map(|share| self.attempt(&model, &step, share)) else {
            return self.pin_kinks(&(step * SHARES[SHARES.len() - 1])).then_some(0.0);
        };
        let gain = self.merit(&self.reading) - self.merit(&next);
        (self.point, self.reading) = (&self.point + &moved, next);
        let rates = gradients(self.problem, &self.point, &self.reading);
        self.learn(&moved, (&self.rates - &rates) * &self.prices);
        self.rates = rates;
        Some(gain)
    }

    fn merit(&self, reading: &Vector) -> f64 {
        reading[0] - (1..reading.len()).map(|i| self.fines[i] * reading[i].min(0.0)).sum::<f64>()
    }

    /// A share of a step, if that gains; or else the same, bent to follow the limits as they were found to curve.
    fn attempt(&mut self, model: &Model, step: &Vector, share: f64) -> Option<(Vector, Vector)> {
        let (mut moved, expected) = (step * share, self.rates.tr_mul(step));
        let promise = (self.merit(&self.reading) - self.merit(&(&self.reading + &expected))).max(0.0);
        for may_bend in [share > 0.1, false] {
            let next = read(self.problem, &(&self.point + &moved))?;
            let gain = self.merit(&self.reading) - self.merit(&next);
            if gain > 0.05 * share * promise && excess(&next) < excess(&self.reading) + TRESPASS {
                return Some((moved, next));
            }
            may_bend.then_some(())?;
            moved = self.plan(model, &(&self.reading + (next - &self.reading) / share - &expected))?.0 * share;
        }
        None
    }

    /// The step to the least of the quadratic model within the linearised limits, and its multipliers. They come from
    /// the dual, by the active sets of Lawson and Hanson (1974).
    fn plan(&self, Model { root, whitened }: &Model, reading: &Vector) -> Option<(Vector, Vector)> {
        let product = |i: usize, j: usize| whitened.column(i).dot(&whitened.column(j));
        let mut prices = self.prices.clone();
        prices[0] = -1.0;
        let mut active: Vec<usize> = (1..prices.len()).filter(|&i| prices[i] > 0.0).collect();
        for _ in 0..2 * prices.len() {
            let count = active.len();
            let mut gram =
                DMatrix::from_fn(count, count, |i, j| if i < j { 0.0 } else { product(active[i], active[j]) });
            // Limits that contradict one another are then each passed a little.
            (0..count).for_each(|i| gram[(i, i)] += 1e-7 * (1.0 + gram[(i, i)]));
            let own =
                gram.cholesky()?.solve(&Vector::from_fn(count, |i, _| product(active[i], 0) - reading[active[i]]));
            let reach = |i: usize| (prices[active[i]] / (prices[active[i]] - own[i]), i);
            let first = (0..count).filter(|&i| own[i] < 0.0).map(reach).min_by(|a, b| a.0.total_cmp(&b.0));
            (0..count)
                .for_each(|i| prices[active[i]] += first.map_or(1.0, |first| first.0) * (own[i] - prices[active[i]]));
            if let Some((_, idle)) = first {
                prices[active.remove(idle)] = 0.0;
                continue;
            }
            let rooms = reading + whitened.tr_mul(&(whitened * &prices));
            let passed = (1..rooms.len()).filter(|i| rooms[*i] < -1e-6 && !active.contains(i));
            let Some(worst) = passed.min_by(|&a, &b| rooms[a].total_cmp(&rooms[b])) else { break };
            active.push(worst);
        }
        // Against a wall, even the hair by which a pinned variable would move is too much.
        let free = Vector::from_fn(self.pinned.len(), |k, _| f64::from(!self.pinned[k]));
        let step = root.tr_solve_lower_triangular(&(whitened * &prices))?.component_mul(&free);
        Some((&step * (self.longest / step.amax()).min(1.0), prices))
    }

    /// Powell's damped form of the BFGS update, from the rise in the Lagrangian's gradient over a move.
    fn learn(&mut self, moved: &Vector, rise: Vector) {
        let expected = &self.curvature * moved;
        let (stiffness, seen) = (moved.dot(&expected), moved.dot(&rise));
        let trust = if seen < 0.2 * stiffness { 0.8 * stiffness / (stiffness - seen) } else { 1.0 };
        let rise = rise * trust + &expected * (1.0 - trust);
        self.curvature.ger(1.0 / moved.dot(&rise), &rise, &rise, 1.0);
        self.curvature.ger(-1.0 / stiffness, &expected, &expected, 1.0);
    }

    /// Holds still the variables whose part of a failed move does least as its gradient says. False if they all were.
    fn pin_kinks(&mut self, moved: &Vector) -> bool {
        let surprise = |k: usize| {
            let mut nudged = self.point.clone();
            nudged[k] += moved[k];
            let expected = &self.reading + self.rates.row(k).transpose() * moved[k];
            read(self.problem, &nudged).map_or(f64::MAX, |own| (own - expected).dot(&self.prices).abs())
        };
        let surprises = Vector::from_iterator(moved.len(), (0..moved.len()).map(surprise));
        let is_kink = |&k: &usize| surprises[k] > 0.5 * surprises.max() && !self.pinned[k];
        let kinks: Vec<usize> = (0..moved.len()).filter(is_kink).collect();
        for &k in &kinks {
            (self.pinned[k], self.guess[(k, k)]) = (true, self.guess[(k, k)] + PINNED);
        }
        self.curvature.copy_from(&self.guess);
        !kinks.is_empty()
    }
}

fn read(problem: &mut Problem, point: &Vector) -> Option<Vector> {
    problem(point.as_slice()).filter(|parts| parts.iter().all(|part| part.is_finite())).map(Vector::from_vec)
}

fn excess(reading: &Vector) -> f64 {
    reading.iter().skip(1).fold(0.0, |most, room| most.max(-room))
}

/// A variable that can move neither way has no effect.
fn gradients(problem: &mut Problem, point: &Vector, reading: &Vector) -> DMatrix<f64> {
    let (mut rates, mut nudged) = (DMatrix::zeros(point.len(), reading.len()), point.clone());
    for k in 0..point.len() {
        let rate = [NUDGE, -NUDGE].into_iter().find_map(|by| {
            nudged[k] = point[k] + by;
            Some((read(problem, &nudged)? - reading) / by)
        });
        nudged[k] = point[k];
        rate.inspect(|rate| rates.row_mut(k).tr_copy_from(rate));
    }
    rates
}
