//! The numerical kernels, for the benchmarks. Not covered by any promise of stability.

use fearless_simd::Level;
use rand_distr::{Distribution, StandardNormal};

use super::Control;
use super::context::Context;
use super::equilibrium::Slip;
use super::equilibrium::Solver;
use super::fields::Soils;
use super::modes::Modes;
use super::prepared::Prepared;
use super::random::{Purpose, stream};
use super::reliability::Assessor;
use super::search::Searcher;
use super::section::{LeastSlip, Slope, State};
use super::surface::{self, Slices, Trace};
use super::variables::Variables;
use crate::model::{Direction, Error, Job, Quantity, Surface};

/// A job's section, prepared for its method of slices.
pub struct Bench {
    slope: Slope,
    variables: Variables,
}

/// A surface clipped to the ground, as a search would have made it.
pub struct Placed(Direction, Trace);

/// The reused arrays of one thread.
pub struct Workspace<'a> {
    bench: &'a Bench,
    solver: Solver<'a>,
    slices: Slices,
}

impl Bench {
    /// Without `vector`, it uses no vector instructions of its own.
    pub fn new(job: &Job, vector: bool) -> Result<Self, Error> {
        let Prepared { slope, variables } = Prepared::checked(job)?;
        Ok(Self { slope: Slope { simd: if vector { Level::new() } else { Level::fallback() }, ..slope }, variables })
    }

    /// Finds where a surface meets the ground. It slides toward its lower end.
    pub fn place(&self, surface: &Surface) -> Option<Placed> {
        [Direction::Left, Direction::Right].into_iter().find_map(|direction| {
            let given = surface::place(&self.slope, surface, direction).ok()?;
            (given.slices.ends[0][1] <= given.slices.ends[1][1]).then_some(Placed(direction, given.trace))
        })
    }

    /// Makes the arrays that every solution reuses.
    pub fn workspace(&self) -> Workspace<'_> {
        Workspace { bench: self, solver: Solver::new(&self.slope), slices: Slices::default() }
    }
}

impl Workspace<'_> {
    /// Slices a surface and solves it at the means.
    pub fn factor_of_safety(&mut self, Placed(direction, trace): &Placed) -> Option<f64> {
        self.slices.cut(&self.bench.slope, *direction, trace);
        self.slices.factor(&mut self.solver, &self.bench.variables.means)
    }
}

/// The lowest F in each of some samples of a job's random fields, from a whole search that knows of no other.
pub fn search_samples(job: &Job, samples: std::ops::Range<u64>) -> Result<Vec<Option<f64>>, Error> {
    let Prepared { slope, variables } = &Prepared::checked(job)?;
    let fields = variables.fields.as_ref().ok_or(Error::NoSolution("the section has no random field".into()))?;
    let mut certain = job.section.clone();
    for &place in variables.places() {
        certain.quantity_mut(place).into_iter().for_each(|own| *own = Quantity::Constant(own.mean()));
    }
    let (analysis, control, least) =
        (&job.analysis, &Control::sequential(), LeastSlip::new(slope, &job.analysis.search));
    let (mut soils, mut assessor) = (Soils::new(variables, fields), Assessor::new(slope, variables));
    let search = |sample: u64| {
        soils.draw(&mut stream(analysis.seed, Purpose::Simulation, sample));
        soils.realise(&mut assessor);
        let means = State { values: Vec::new(), ..assessor.state.clone() };
        let variables = &Variables { means, ..Variables::new(&certain, slope)? };
        let searcher = Searcher::new(Context { slope, variables, analysis, control, least, zone: None });
        Ok(Modes::gather(&searcher, control).ok().map(|found| found.weakest.factor))
    };
    samples.map(search).collect()
}

/// For the same samples: the lowest F of the analysis's pool, and whether the analysis takes the sample to fail.
pub fn judge_samples(job: &Job, samples: std::ops::Range<u64>) -> Result<Vec<(f64, bool)>, Error> {
    let (prepared, analysis, control) = (Prepared::checked(job)?, &job.analysis, &Control::sequential());
    let searcher = Searcher::new(prepared.context(analysis, control));
    let found = Modes::gather(&searcher, control)?;
    let failures = found.failures(&searcher);
    let mut test = failures.test();
    let judge = |sample: u64| {
        let random = stream(analysis.seed, Purpose::Simulation, sample);
        let point: Vec<f64> = StandardNormal.sample_iter(random).take(failures.dimensions()).collect();
        (test.factor(&point), test.fails(&point))
    };
    Ok(samples.map(judge).collect())
}

/// The bounds of a table of modes, given as the API takes it.
pub fn system_bounds(request: serde_json::Value) -> Result<crate::model::System, Error> {
    super::system_bounds(&crate::model::input::read(request, |_| Vec::new())?)
}
