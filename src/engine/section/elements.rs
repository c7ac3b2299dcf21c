//! Reinforcement and line loads in one frame.

use super::Profile;
use crate::model::{Application, Orientation, Point, Reinforcement, ReinforcementKind, Section};

/// The forces that act at points, as a slip moving in one direction sees them.
#[derive(Default)]
pub(crate) struct PointForces {
    pub(crate) elements: Vec<Element>,
    pub(crate) line_loads: Vec<PointLoad>,
}

pub(crate) struct PointLoad {
    pub(crate) point: Point,
    /// The direction of its force, times its partial factor.
    pub(crate) direction: Point,
}

pub(crate) struct Element {
    pub(crate) head: Point,
    /// A unit vector from the head to the tail.
    pub(crate) along: Point,
    pub(crate) length: f64,
    /// The ranges of x and of y that it covers, with a hair to spare.
    pub(crate) extent: [[f64; 2]; 2],
    pub(crate) spacing: f64,
    pub(crate) grip: Grip,
    /// Whether its head has a capacity of its own, rather than its tensile one.
    pub(crate) has_head: bool,
    pub(crate) is_passive: bool,
    /// Whether it pulls even where a slip would push it.
    pub(crate) is_prestressed: bool,
    pub(crate) orientation: Orientation,
    /// The parts of it that are bonded to the soil, from the head.
    pub(crate) bonded: Vec<Bonded>,
}

/// How an element takes hold of the ground.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Grip {
    Unlimited,
    Bond,
    Interface,
    Interaction,
    /// A pile's.
    Shear,
}

/// A length of an element within one layer of one strip.
pub(crate) struct Bonded {
    /// The distances of its ends from the head.
    pub(crate) span: [f64; 2],
    pub(crate) strip: usize,
    pub(crate) layer: usize,
}

impl PointForces {
    pub(super) fn new(section: &Section, profile: &Profile, load_factor: f64) -> Self {
        let (frame, ground, [left, right]) = (profile.frame, &profile.ground.line, profile.extent());
        let line_loads = section.line_loads.iter().map(|load| {
            let (x, (sin, cos)) = (frame.local_x(load.x), load.angle.to_radians().sin_cos());
            let sideways = frame.local_x(1.0) - frame.local_x(0.0);
            // At the top of a vertical face it stands on the top. Beyond the section no slip reaches it.
            let (before, after) = (ground.y_before(x), ground.y_at(x));
            let x = if (left..=right).contains(&x) && before > after { x - profile.tolerance } else { x };
            PointLoad {
                point: [x, before.max(after)],
                direction: [load_factor * sin * sideways.signum(), -load_factor * cos],
            }
        });
        Self {
            elements: section.reinforcement.iter().map(|given| Element::new(given, profile)).collect(),
            line_loads: line_loads.collect(),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.elements.is_empty() && self.line_loads.is_empty()
    }
}

impl Element {
    fn new(given: &Reinforcement, profile: &Profile) -> Self {
        let ([head, tail], length) = ([0, 1].map(|end| profile.frame.local(given.line[end])), given.length());
        let grip = match given {
            Reinforcement { kind: ReinforcementKind::Pile, .. } => Grip::Shear,
            Reinforcement { bond: Some(_), .. } => Grip::Bond,
            Reinforcement { interface: Some(_), .. } => Grip::Interface,
            Reinforcement { interaction: Some(_), .. } => Grip::Interaction,
            _ => Grip::Unlimited,
        };
        let mut element = Self {
            head,
            along: [0, 1].map(|i| (tail[i] - head[i]) / length),
            length,
            extent: [0, 1].map(|i| [head[i].min(tail[i]) - 1e-8, head[i].max(tail[i]) + 1e-8]),
            spacing: given.spacing.unwrap_or(1.0),
            grip,
            has_head: given.head.is_some(),
            is_passive: given.application == Application::Passive,
            is_prestressed: given.prestressed,
            orientation: given.orientation(),
            bonded: Vec::new(),
        };
        element.bonded =
            element.bonded_from(given.bond_length.map_or(0.0, |bonded| (length - bonded).max(0.0)), profile);
        element
    }

    /// The point at a distance from the head.
    pub(crate) fn at(&self, distance: f64) -> Point {
        [0, 1].map(|i| self.head[i] + distance * self.along[i])
    }

    /// Cuts it wherever it passes a strip's side, the ground, a boundary or the water table.
    fn bonded_from(&self, start: f64, profile: &Profile) -> Vec<Bonded> {
        let ([a, b], extent) = ([start, self.length].map(|distance| self.at(distance)[0]), profile.extent());
        let mut cuts = vec![start, self.length];
        for strip in &profile.strips[profile.strip_at(a.min(b))..=profile.strip_at(a.max(b))] {
            let lines = strip.layers.iter().map(|layer| layer.bottom).chain([strip.ground, strip.table]);
            let meetings =
                lines.map(|line| (line.at(self.head[0]) - self.head[1]) / (self.along[1] - line.slope * self.along[0]));
            cuts.extend(meetings.filter(|&distance| (strip.x[0]..=strip.x[1]).contains(&self.at(distance)[0])));
            cuts.extend(strip.x.map(|x| (x - self.head[0]) / self.along[0]));
        }
        cuts.retain(|cut| (start..=self.length).contains(cut));
        cuts.sort_by(f64::total_cmp);
        let parts = cuts.windows(2).filter(|span| span[1] - span[0] > profile.tolerance).filter_map(|span| {
            let [x, y] = self.at(span[0].midpoint(span[1]));
            let (index, strip) = (profile.strip_at(x), &profile.strips[profile.strip_at(x)]);
            // In the hard base it holds as it does in the soil above.
            let layer = strip.layer_at([x, y], profile.tolerance).min(strip.layers.len().saturating_sub(1));
            let is_buried = y <= strip.ground.at(x) + profile.tolerance && (extent[0]..=extent[1]).contains(&x);
            is_buried.then_some(Bonded { span: [span[0], span[1]], strip: index, layer })
        });
        parts.collect()
    }
}
