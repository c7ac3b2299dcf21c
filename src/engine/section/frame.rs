//! The coordinates in which the engine works.

use crate::model::{Direction, Point, Strata};

/// Local coordinates in which a slip moves left: its toe is on the left and its crest on the right.
///
/// The origin is the foot of the slope, so that national grid coordinates cost no precision.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub(crate) direction: Direction,
    pub(crate) origin: Point,
}

impl Frame {
    pub(super) fn new(strata: &Strata, direction: Direction) -> Self {
        let rise = |pair: &&[Point]| (pair[1][1] - pair[0][1]).abs();
        let ground = strata.ground();
        let tallest = ground.windows(2).max_by(|a, b| rise(a).total_cmp(&rise(b)));
        let origin = tallest.map_or([0.0; 2], |pair| if pair[0][1] <= pair[1][1] { pair[0] } else { pair[1] });
        Self { direction, origin }
    }

    pub(crate) fn local_x(&self, x: f64) -> f64 {
        self.sign() * (x - self.origin[0])
    }

    pub(crate) fn local(&self, [x, y]: Point) -> Point {
        [self.local_x(x), y - self.origin[1]]
    }

    pub(crate) fn world(&self, [x, y]: Point) -> Point {
        [self.origin[0] + self.sign() * x, self.origin[1] + y]
    }

    /// A line from toe to crest, as the job has it: from left to right.
    pub(crate) fn world_line(&self, points: &[Point]) -> Vec<Point> {
        let mut points: Vec<Point> = points.iter().map(|&point| self.world(point)).collect();
        self.order(&mut points);
        points
    }

    /// Puts left-to-right items of one frame in the left-to-right order of the other.
    pub(crate) fn order<T>(&self, items: &mut [T]) {
        if self.direction == Direction::Right {
            items.reverse();
        }
    }

    fn sign(&self) -> f64 {
        if self.direction == Direction::Right { -1.0 } else { 1.0 }
    }
}
