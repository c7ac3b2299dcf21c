//! A section's mesh, and the flows that have been solved on it.

use std::sync::OnceLock;

use super::flow::Flow;
use super::flow_net::flow_net;
use super::levels::Levels;
use super::mesh::Mesh;
use super::solver;
use crate::model::{Error, FlowNet, Job, Point, Pools, Strata};

/// Levels are elevations of the job. Points are measured from `origin`, with x running to the right.
pub(crate) struct SteadyFlow {
    pub(crate) pools: Pools,
    mesh: Mesh,
    origin: Point,
    extent: [f64; 2],
    levels: [Levels; 2],
    /// One for each pair of levels, with None where it did not converge.
    flows: Vec<OnceLock<Option<Flow>>>,
}

/// The flow at any pair of levels, as a weighted sum of the nearest that are solved.
#[derive(Clone, Copy)]
pub(crate) struct Blend<'a> {
    mesh: &'a Mesh,
    parts: [Option<(f64, &'a Flow)>; 4],
}

impl SteadyFlow {
    /// None without seepage. It meshes the section, but solves nothing yet.
    pub(crate) fn new(job: &Job, strata: &Strata, origin: Point) -> Result<Option<Self>, Error> {
        let Some(water) = &job.section.water else { return Ok(None) };
        let (Some(given), Some(pools)) = (&water.seepage, Pools::new(water, strata, job.units)) else {
            return Ok(None);
        };
        let mesh = Mesh::new(job, given, strata, &pools, origin).map_err(|fault| Error::Invalid(vec![fault]))?;
        let levels = [0, 1].map(|end| Levels::new(&pools, strata, end));
        let flows = (0..levels[0].values.len() * levels[1].values.len()).map(|_| OnceLock::new()).collect();
        let extent = strata.extent().map(|x| x - origin[0]);
        Ok(Some(Self { pools, mesh, origin, extent, levels, flows }))
    }

    pub(crate) fn element_size(&self) -> f64 {
        self.mesh.size
    }

    /// The level that an end has when it is asked for this one, from the origin. A closed end's is minus infinity.
    #[inline]
    pub(crate) fn level(&self, end: usize, level: f64) -> f64 {
        self.levels[end].held(level) - self.origin[1]
    }

    /// A flow that does not converge is left out, and [`Self::converged`] then fails.
    pub(crate) fn at(&self, levels: [f64; 2]) -> Blend<'_> {
        let [left, right] = [0, 1].map(|end| self.levels[end].about(levels[end]));
        let parts = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(i, j)| {
            let weight = left[i].1 * right[j].1;
            Some((weight, (weight > 0.0).then(|| self.flow([left[i].0, right[j].0]))??))
        });
        Blend { mesh: &self.mesh, parts }
    }

    /// Fails if any flow that was needed did not converge. Nothing worked out from this seepage may be used until then.
    pub(crate) fn converged(&self) -> Result<(), Error> {
        let Some(index) = self.flows.iter().position(|flow| matches!(flow.get(), Some(None))) else { return Ok(()) };
        let count = self.levels[1].values.len();
        let levels = [("left", self.levels[0].values[index / count]), ("right", self.levels[1].values[index % count])];
        let given = levels.iter().filter(|(_, level)| level.is_finite());
        let given: Vec<String> = given.map(|(end, level)| format!("{level:.2} on the {end}")).collect();
        Err(Error::NoSolution(format!(
            "the seepage did not converge with the water at {}; try another `element_size` than {:.3}, or less contrast \
             between permeabilities",
            given.join(" and "),
            self.mesh.size
        )))
    }

    /// The flow at the stated means.
    pub(crate) fn flow_net(&self) -> Result<Option<FlowNet>, Error> {
        let flow = self.flow([self.levels[0].mean, self.levels[1].mean]);
        self.converged().map(|()| flow.map(|flow| flow_net(&self.mesh, &flow.heads, self.origin)))
    }

    /// Each flow starts from its neighbour toward the means, so none depends on the order in which they are needed.
    fn flow(&self, index: [usize; 2]) -> Option<&Flow> {
        let solve = || {
            let near = match (0..2).find(|&end| index[end] != self.levels[end].mean) {
                Some(end) => {
                    let mut nearer = index;
                    nearer[end] = if index[end] > self.levels[end].mean { index[end] - 1 } else { index[end] + 1 };
                    Some(&self.flow(nearer)?.heads.total[..])
                }
                None => None,
            };
            let levels = [0, 1].map(|end| self.levels[end].values[index[end]]);
            let heads = solver::solve(&self.mesh, levels.map(|level| level - self.origin[1]), near)?;
            let pool = |end: usize| {
                Some((self.pools.reach(end, levels[end])?.map(|x| x - self.origin[0]), levels[end] - self.origin[1]))
            };
            Some(Flow::new(&self.mesh, heads, self.extent, &(0..2).filter_map(pool).collect::<Vec<_>>()))
        };
        self.flows[index[0] * self.levels[1].values.len() + index[1]].get_or_init(solve).as_ref()
    }
}

impl Blend<'_> {
    /// The pore pressure at a point, as a head of water. It is negative above the free surface.
    #[inline]
    pub(crate) fn pressure_head(&self, point: Point) -> f64 {
        self.mesh.triangles.locate(point).map_or(0.0, |at| self.sum(|flow| at.value(&flow.heads.total) - point[1]))
    }

    /// The top of the saturated soil, or of the pool over it.
    #[inline]
    pub(crate) fn table_at(&self, x: f64) -> f64 {
        self.sum(|flow| flow.table_at(x))
    }

    /// The lowest level of that between two values of x.
    pub(crate) fn lowest_table(&self, span: [f64; 2]) -> f64 {
        self.sum(|flow| flow.lowest_table(span))
    }

    #[inline]
    fn sum(&self, value: impl Fn(&Flow) -> f64) -> f64 {
        self.parts.iter().flatten().map(|(weight, flow)| weight * value(flow)).sum()
    }
}
