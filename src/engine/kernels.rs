//! The numerical kernels, for the benchmarks. Not covered by any promise of stability.

use fearless_simd::Level;

use super::equilibrium::Slip;
use super::equilibrium::Solver;
use super::prepared::Prepared;
use super::section::Slope;
use super::surface::{self, Slices, Trace};
use super::variables::Variables;
use crate::model::{Direction, Error, Job, Surface};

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

/// The bounds of a table of modes, given as the API takes it.
pub fn system_bounds(request: serde_json::Value) -> Result<crate::model::System, Error> {
    super::system_bounds(&crate::model::input::read(request, |_| Vec::new())?)
}
