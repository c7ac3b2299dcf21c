//! Steady flow with a free surface, on a fixed mesh.
//!
//! In saturated soil these are Galerkin's equations for linear triangles. Elsewhere the flow along each side of an
//! element is cut by how dry its upstream end is, so no water is drawn from dry soil, and still water is exact. An
//! outlet either has no pressure and lets water out, or has suction and no flow. Newton's method solves for all of it
//! at once, while the conductance of dry soil is lowered in stages from that of saturated soil to almost none.

use super::mesh::{Link, Mesh};
use super::sparse::Equations;

/// The most Newton steps in one stage, and in all.
const MOST_STEPS: [usize; 2] = [25, 400];
/// The greatest change of head, as a share of an element, that ends a stage; and that ends the last, in wet soil.
const SETTLED: [f64; 2] = [0.1, 1e-4];

/// Aids to Newton's method. They change the path to the solution, not the solution.
struct Aids {
    /// Multiplies the step of a head that swings to and fro.
    damping: f64,
    /// Nodes less wet than this, from 0 to 1, are balanced one by one after each step.
    balanced_below: f64,
}

/// No one choice suits every section, so each stage that fails passes on to the next.
const AIDS: [Aids; 4] = [
    Aids { damping: 0.5, balanced_below: 1.0 },
    Aids { damping: 1.0, balanced_below: 0.4 },
    Aids { damping: 1.0, balanced_below: 1.0 },
    Aids { damping: 0.5, balanced_below: 0.2 },
];

/// The total head at each node, and the flow through the section as a share of the mesh's permeability.
pub(super) struct Heads {
    pub(super) total: Vec<f64>,
    pub(super) discharge: f64,
}

/// The heads for a level at each end, or None if they do not converge. `near` is a solution for similar levels.
pub(super) fn solve(mesh: &Mesh, levels: [f64; 2], near: Option<&[f64]>) -> Option<Heads> {
    let mut solver = Solver::new(mesh, levels);
    let total = near.and_then(|near| solver.settle(solver.start(Some(near)), 0.0)).or_else(|| solver.by_stages())?;
    let mut supplied = vec![0.0; total.len()];
    for link in &mesh.links {
        let (flow, _) = flow(mesh, link, &total, 0.0);
        supplied[link.nodes[0]] += flow;
        supplied[link.nodes[1]] -= flow;
    }
    let inflows = supplied.iter().zip(&mesh.nodes).filter(|(_, node)| (0..2).any(|end| levels[end] >= node.sills[end]));
    Some(Heads { discharge: inflows.map(|(flow, _)| flow.max(0.0)).sum(), total })
}

struct Solver<'a> {
    mesh: &'a Mesh,
    /// The head of each node that is under open water, or that no water reaches.
    fixed: Vec<Option<f64>>,
    /// The other nodes.
    unknowns: Vec<usize>,
    /// The pressure heads between which each node's parts are neither all dry nor all saturated.
    wetting: Vec<[f64; 2]>,
    equations: Equations,
    steps: usize,
    /// How many stages have failed.
    failures: usize,
}

impl<'a> Solver<'a> {
    fn new(mesh: &'a Mesh, levels: [f64; 2]) -> Self {
        let fixed = fixed_heads(mesh, levels);
        let unknowns: Vec<usize> = (0..fixed.len()).filter(|&node| fixed[node].is_none()).collect();
        let numbers = |link: &Link| link.nodes.map(|node| unknowns.binary_search(&node).ok());
        let equations = Equations::new(&mesh.links.iter().map(numbers).collect::<Vec<_>>(), unknowns.len());
        let mut wetting = vec![[0.0f64; 2]; fixed.len()];
        for (&node, [dry, full]) in mesh.links.iter().flat_map(|link| link.nodes.iter().zip(link.wetting)) {
            wetting[node] = [wetting[node][0].min(dry), wetting[node][1].max(full)];
        }
        Self { mesh, fixed, unknowns, wetting, equations, steps: 0, failures: 0 }
    }

    fn start(&self, near: Option<&[f64]>) -> Vec<f64> {
        let highest = self.fixed.iter().zip(&self.mesh.nodes).filter(|(_, node)| node.is_outlet);
        let highest = highest.filter_map(|(head, _)| *head).fold(f64::MIN, f64::max);
        let head = |node: usize| self.fixed[node].unwrap_or(near.map_or(highest, |near| near[node]));
        (0..self.fixed.len()).map(head).collect()
    }

    /// A stage that fails is tried again with a smaller fall in the conductance of dry soil.
    fn by_stages(&mut self) -> Option<Vec<f64>> {
        let last = self.mesh.links.iter().map(|link| link.dry_share).fold(1.0, f64::min);
        let (mut heads, mut share, mut fall) = (self.settle(self.start(None), 1.0)?, 1.0, 0.2);
        while share > 0.0 && self.steps < MOST_STEPS[1] {
            let (next, before) = (if share * fall > last { share * fall } else { 0.0 }, self.steps);
            match self.settle(heads.clone(), next) {
                Some(settled) => {
                    (heads, share) = (settled, next);
                    fall = if self.steps - before <= 4 { (fall * fall).max(1e-3) } else { fall };
                }
                None => fall = fall.max(last / share).sqrt(),
            }
        }
        (share == 0.0).then_some(heads)
    }

    /// Newton's method, with dry soil keeping at least a share of its conductance.
    fn settle(&mut self, mut heads: Vec<f64>, dry_share: f64) -> Option<Vec<f64>> {
        let aids = &AIDS[self.failures % AIDS.len()];
        // Each node's last change, and the share of it that was taken.
        let mut before = vec![(0.0, 1.0f64); heads.len()];
        for _ in 0..MOST_STEPS[0] {
            let (changes, mut is_settled) = (self.step(&heads, dry_share)?, true);
            for (&node, change) in self.unknowns.iter().zip(changes) {
                let (pressure, [dry, full]) = (heads[node] - self.mesh.elevation(node), self.wetting[node]);
                let must_be_exact = dry_share == 0.0 && pressure + change.max(0.0) >= dry;
                is_settled &= change.abs() <= SETTLED[usize::from(must_be_exact)] * self.mesh.size;
                // A head that swings to and fro is damped, and a node wets or dries over several steps.
                let (last, taken) = before[node];
                let taken =
                    if change * last < -0.7 * last * last { aids.damping * taken } else { (1.5 * taken).min(1.0) };
                let stride = if dry_share < 1.0 { 0.3 * (full - dry) } else { f64::INFINITY };
                let limits = [pressure.min(full) - stride, pressure.max(dry) + stride];
                let is_clear = pressure < dry && change < 0.0 || pressure > full && change > 0.0;
                let next = pressure + taken * change;
                heads[node] += if is_clear { next } else { next.clamp(limits[0], limits[1]) } - pressure;
                before[node] = (change, taken);
            }
            if is_settled && dry_share == 0.0 {
                return Some(heads);
            }
            if dry_share < 1.0 {
                (0..2).for_each(|_| self.balance(&mut heads, dry_share, aids.balanced_below));
            }
            if is_settled {
                return Some(heads);
            }
        }
        self.failures += 1;
        None
    }

    /// Balances the flows at each node that is not saturated, in turn from upstream. Newton's method is a poor guide
    /// there, since such a node's conductance changes many times over within a step.
    fn balance(&self, heads: &mut [f64], dry_share: f64, below: f64) {
        let is_unsaturated = |&node: &usize| {
            let [dry, full] = self.wetting[node];
            heads[node] - self.mesh.elevation(node) < dry + below * (full - dry)
        };
        let mut order: Vec<usize> = self.unknowns.iter().copied().filter(is_unsaturated).collect();
        order.sort_unstable_by(|&a, &b| heads[b].total_cmp(&heads[a]));
        for node in order {
            let links = || self.mesh.nodes[node].links.iter().map(|&link| &self.mesh.links[link]);
            let others = || links().map(|link| heads[link.nodes[usize::from(link.nodes[0] == node)]]);
            let mut low = others().fold(heads[node], f64::min) - self.mesh.size;
            let mut high = others().fold(heads[node], f64::max) + self.mesh.size;
            if self.mesh.nodes[node].is_outlet {
                high = high.min(self.mesh.elevation(node));
            }
            for _ in 0..30 {
                let (supplied, rate) = links().fold((0.0, 0.0), |(supplied, rate), link| {
                    let (flow, rates) = flow(self.mesh, link, heads, dry_share);
                    if link.nodes[0] == node {
                        (supplied + flow, rate + rates[0])
                    } else {
                        (supplied - flow, rate - rates[1])
                    }
                });
                let head = heads[node];
                *(if supplied > 0.0 { &mut high } else { &mut low }) = head;
                let next = head - supplied / rate;
                if (next - head).abs() < 1e-6 * self.mesh.size {
                    heads[node] = next.min(high).max(low);
                    break;
                }
                heads[node] = if (low..=high).contains(&next) { next } else { low.midpoint(high) };
                if high - low < 1e-6 * self.mesh.size {
                    break;
                }
            }
        }
    }

    /// The change of each unknown head that Newton's method asks for.
    fn step(&mut self, heads: &[f64], dry_share: f64) -> Option<Vec<f64>> {
        if self.unknowns.is_empty() {
            return Some(Vec::new());
        }
        self.steps += 1;
        self.equations.clear();
        let mut supplied = vec![0.0; heads.len()];
        for (i, link) in self.mesh.links.iter().enumerate() {
            let (flow, rates) = flow(self.mesh, link, heads, dry_share);
            supplied[link.nodes[0]] += flow;
            supplied[link.nodes[1]] -= flow;
            self.equations.add(i, &[rates, rates.map(|rate| -rate)]);
        }
        let (right, is_held): (Vec<f64>, Vec<bool>) = (self.unknowns.iter().enumerate())
            .map(|(i, &node)| {
                let pressure = heads[node] - self.mesh.elevation(node);
                let seeps = self.mesh.nodes[node].is_outlet && pressure * self.equations.diagonal(i) > supplied[node];
                (if seeps { -pressure } else { -supplied[node] }, seeps)
            })
            .unzip();
        self.equations.solve(&right, &is_held)
    }
}

/// Nodes under open water take its level. Those that no such node is joined to are dry.
fn fixed_heads(mesh: &Mesh, levels: [f64; 2]) -> Vec<Option<f64>> {
    let mut fixed: Vec<Option<f64>> = (mesh.nodes.iter())
        .map(|node| [0, 1].map(|end| Some(levels[end]).filter(|&level| level >= node.sills[end])))
        .map(|[left, right]| left.zip(right).map(|(left, right)| left.midpoint(right)).or(left).or(right))
        .collect();
    let mut is_reached: Vec<bool> = fixed.iter().map(Option::is_some).collect();
    let mut waiting: Vec<usize> = (0..fixed.len()).filter(|&node| is_reached[node]).collect();
    while let Some(node) = waiting.pop() {
        let joined = mesh.nodes[node].links.iter().flat_map(|&link| mesh.links[link].nodes);
        waiting.extend(joined.filter(|&next| !std::mem::replace(&mut is_reached[next], true)));
    }
    for node in (0..fixed.len()).filter(|&node| !is_reached[node]) {
        fixed[node] = Some(mesh.elevation(node) - 1e-6 * mesh.size);
    }
    fixed
}

/// The flow along a link from its first node, and the rate of that by each node's head.
fn flow(mesh: &Mesh, link: &Link, heads: &[f64], dry_share: f64) -> (f64, [f64; 2]) {
    let (own, least) = (link.nodes.map(|node| heads[node]), link.dry_share.max(dry_share));
    // How wet each end is, and the rate of that by its head.
    let [first, second] = [0, 1].map(|end| {
        let [dry, full] = link.wetting[end];
        let part = ((own[end] - mesh.elevation(link.nodes[end]) - dry) / (full - dry)).clamp(0.0, 1.0);
        [part * part * (3.0 - 2.0 * part), 6.0 * part * (1.0 - part) / (full - dry)]
    });
    let drop = own[0] - own[1];
    let (wet, rates) = match drop > 0.0 {
        // This carries water up the gradient, so it counts only where both ends are wet.
        _ if link.conductance < 0.0 => (first[0] * second[0], [first[1] * second[0], first[0] * second[1]]),
        true => (first[0], [first[1], 0.0]),
        false => (second[0], [0.0, second[1]]),
    };
    let (conductance, by_wet) =
        (link.conductance * (least + (1.0 - least) * wet), link.conductance * (1.0 - least) * drop);
    (conductance * drop, [conductance + by_wet * rates[0], by_wet * rates[1] - conductance])
}
