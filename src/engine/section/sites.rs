//! The places at which the wetting front is worked out.

use super::Profile;
use crate::model::{Direction, Point};

/// A straight stretch of ground with one material at its surface, represented by the column at its middle.
pub(crate) struct Site {
    /// The way it would slide.
    pub(crate) direction: Direction,
    /// Its foot and its top, in that direction's frame.
    pub(crate) ends: [Point; 2],
    /// From the ground down to the hard base or the first impenetrable material.
    pub(crate) column: Vec<Course>,
    /// The strip that holds its middle, in that direction's frame.
    pub(crate) strip: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Course {
    pub(crate) material: usize,
    /// The depths of its top and bottom.
    pub(crate) depths: [f64; 2],
}

/// Finds the sites, and tells every strip which is its own.
pub(crate) fn sites(profiles: &mut [Profile; 2]) -> Vec<Site> {
    let [left, right] = profiles;
    let corners = left.ground.corners[1..].iter().map(|&station| left.ground.at(station)[0]).collect::<Vec<_>>();
    let key = |i: usize| {
        let strip = &left.strips[i];
        (
            corners.partition_point(|&x| x < strip.x[0].midpoint(strip.x[1])),
            strip.layers.first().map(|layer| layer.material),
        )
    };
    let indices: Vec<usize> = (0..left.strips.len()).collect();
    let runs: Vec<&[usize]> = indices.chunk_by(|&a, &b| key(a) == key(b)).collect();
    let sites: Vec<Site> = runs.iter().map(|run| site(left, right, [run[0], run[run.len() - 1]])).collect();
    let edges: Vec<f64> = runs.iter().map(|run| left.strips[run[0]].x[0]).collect();
    for (profile, sign) in [(left, 1.0), (right, -1.0)] {
        for strip in &mut profile.strips {
            strip.site = edges.partition_point(|&x| x < sign * strip.x[0].midpoint(strip.x[1])).saturating_sub(1);
        }
    }
    sites
}

fn site(left: &Profile, right: &Profile, strips: [usize; 2]) -> Site {
    let [a, b] = [0, 1]
        .map(|side| (&left.strips[strips[side]], side))
        .map(|(strip, side)| [strip.x[side], strip.ground.at(strip.x[side])]);
    let (profile, ends) = if b[1] >= a[1] { (left, [a, b]) } else { (right, [[-b[0], b[1]], [-a[0], a[1]]]) };
    let x = ends[0][0].midpoint(ends[1][0]);
    let strip = &profile.strips[profile.strip_at(x)];
    let ground = strip.ground.at(x);
    let column = strip.layers.iter().take_while(|layer| !layer.is_hard).enumerate().map(|(i, layer)| Course {
        material: layer.material,
        depths: [ground - strip.top(i).at(x), ground - layer.bottom.at(x)],
    });
    Site { direction: profile.frame.direction, ends, column: column.collect(), strip: profile.strip_at(x) }
}
