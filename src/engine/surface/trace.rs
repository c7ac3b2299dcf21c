//! The line that a slip surface draws across the section.

use crate::engine::section::{Profile, Straight};
use crate::engine::triangles::between;
use crate::model::{Point, UpliftVan, interpolate};

/// A slip surface in a frame, from toe to crest. With a tension crack it ends at the crack's foot.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Trace {
    Arc(Arc),
    /// x rises strictly.
    Polyline(Vec<Point>),
    TwoArcs(TwoArcs),
}

/// Part of an Uplift-Van surface, whose left arc is at the toe.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TwoArcs {
    pub(crate) whole: UpliftVan,
    pub(crate) x: [f64; 2],
}

impl TwoArcs {
    /// At the toe and at the crest, with the bar between them. One that lies beyond its ends has no width.
    pub(crate) fn arcs(&self) -> [Arc; 2] {
        let (UpliftVan { left_center, right_center, tangent }, [toe, crest]) = (self.whole, self.x);
        let [left, right] = [left_center, right_center].map(|center| center[0].max(toe).min(crest));
        [(left_center, [toe, left]), (right_center, [right, crest])].map(|(center, x)| Arc {
            center,
            radius: center[1] - tangent,
            x,
        })
    }
}

/// Part of the lower half of a circle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Arc {
    pub(crate) center: Point,
    pub(crate) radius: f64,
    pub(crate) x: [f64; 2],
}

impl Arc {
    #[inline(always)]
    pub(crate) fn y_at(&self, x: f64) -> f64 {
        let across = x - self.center[0];
        self.center[1] - ((self.radius - across) * (self.radius + across)).max(0.0).sqrt()
    }

    /// Where the whole circle's lower half meets a line, in order. NaN stands for no crossing.
    #[inline(always)]
    pub(crate) fn crossings(&self, line: Straight) -> [f64; 2] {
        let (height, slope) = (line.at(self.center[0]) - self.center[1], line.slope);
        let steepness = 1.0 + slope * slope;
        let reach = self.radius * self.radius * steepness - height * height;
        if reach <= 0.0 {
            return [f64::NAN; 2];
        }
        let root = reach.sqrt();
        [-root, root].map(|root| {
            let across = (root - height * slope) / steepness;
            if height + slope * across <= 0.0 { self.center[0] + across } else { f64::NAN }
        })
    }

    /// The x at which the arc runs parallel to a slope.
    pub(crate) fn parallel_at(&self, slope: f64) -> f64 {
        self.center[0] + self.radius * slope / (1.0 + slope * slope).sqrt()
    }
}

impl Trace {
    /// The x of the toe and of the crest.
    pub(crate) fn span(&self) -> [f64; 2] {
        match self {
            Self::Arc(Arc { x, .. }) | Self::TwoArcs(TwoArcs { x, .. }) => *x,
            Self::Polyline(points) => [points[0][0], points[points.len() - 1][0]],
        }
    }

    pub(crate) fn y_at(&self, x: f64) -> f64 {
        match self {
            Self::Arc(arc) => arc.y_at(x),
            Self::TwoArcs(both) => both.whole.y_at(x),
            Self::Polyline(points) => {
                let next = points.partition_point(|point| point[0] <= x).clamp(1, points.len() - 1);
                interpolate(points[next - 1], points[next], x)
            }
        }
    }

    /// The greatest vertical distance below the ground.
    pub(crate) fn depth(&self, profile: &Profile) -> f64 {
        let [toe, crest] = self.span();
        let strips = profile.strips[profile.strip_at(toe)..].iter().take_while(|strip| strip.x[0] < crest);
        let mut deepest: f64 = 0.0;
        for strip in strips {
            let [from, to] = [strip.x[0].max(toe), strip.x[1].min(crest)];
            let mut probe = |x: f64| deepest = deepest.max(strip.ground.at(x) - self.y_at(x));
            match self {
                Self::Arc(arc) => probe(arc.parallel_at(strip.ground.slope).max(from).min(to)),
                Self::TwoArcs(both) => {
                    let arc = both.arcs()[usize::from(strip.ground.slope > 0.0)];
                    probe(arc.parallel_at(strip.ground.slope).max(from).min(to));
                }
                Self::Polyline(points) => {
                    let first = points.partition_point(|point| point[0] <= from);
                    let inside = points[first..].iter().map(|point| point[0]).take_while(|&x| x < to);
                    inside.chain([from, to]).for_each(probe);
                }
            }
        }
        deepest
    }

    /// The part between two values of x.
    pub(crate) fn between(&self, x: [f64; 2]) -> Self {
        match self {
            Self::Arc(arc) => Self::Arc(Arc { x, ..*arc }),
            Self::TwoArcs(both) => Self::TwoArcs(TwoArcs { x, ..*both }),
            Self::Polyline(points) => {
                let [toe, crest] = x.map(|x| [x, self.y_at(x)]);
                let after = &points[points.partition_point(|point| point[0] <= x[0])..];
                let inside = after.iter().copied().take_while(|point| point[0] < x[1]);
                Self::Polyline([toe].into_iter().chain(inside).chain([crest]).collect())
            }
        }
    }

    /// The same surface, with a polyline's widest segments halved until there are enough to report.
    pub(crate) fn reported(&self) -> Self {
        const FEWEST_SEGMENTS: usize = 12;
        let Self::Polyline(points) = self else { return self.clone() };
        let mut points = points.clone();
        while points.len() <= FEWEST_SEGMENTS {
            let run = |&i: &usize| points[i][0] - points[i - 1][0];
            let at = (1..points.len()).max_by(|a, b| run(a).total_cmp(&run(b))).unwrap_or(1);
            points.insert(at, between([points[at - 1], points[at]], 0.5));
        }
        Self::Polyline(points)
    }

    /// The soil that two slips both move, as shares of the smaller slip and of the larger.
    pub(crate) fn overlap(&self, other: &Self, profile: &Profile) -> [f64; 2] {
        const STEPS: usize = 16;
        let area = |[from, to]: [f64; 2], floor: &dyn Fn(f64) -> f64| {
            let step = (to - from).max(0.0) / STEPS as f64;
            let xs = (0..STEPS).map(|i| from + step * (i as f64 + 0.5));
            step * xs.map(|x| (profile.ground.line.y_at(x) - floor(x)).max(0.0)).sum::<f64>()
        };
        let (a, b) = (self.span(), other.span());
        if a[0].max(b[0]) >= a[1].min(b[1]) {
            return [0.0; 2];
        }
        let both = area([a[0].max(b[0]), a[1].min(b[1])], &|x| self.y_at(x).max(other.y_at(x)));
        let (first, second) = (area(a, &|x| self.y_at(x)), area(b, &|x| other.y_at(x)));
        [both / first.min(second), both / first.max(second)]
    }
}
