//! The two sides of a section, which are often drawn a little out of plumb, or ragged from layer to layer.
//!
//! The ground then seems to end in a cliff, which would govern the analysis.

use super::strip::{ALIGNED, StrataStrip};
use crate::model::Units;

/// The most that a side may lean, as a share of its height.
const LEAN: f64 = 0.01;
/// The most that a steep side of any height may be ragged by, in metres. A drop no higher than this is no cliff.
const RAGGED: f64 = 0.05;
/// The least gradient that is steep.
const STEEP: f64 = 3.0;
/// The greatest share of a section's width that one side may lose, which keeps a small model whole.
const MAX_SHARE: f64 = 0.01;

/// What was trimmed from one side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sliver {
    /// The x of the edge as it was drawn.
    pub(crate) edge: f64,
    /// The x at which the section now ends.
    pub(crate) brow: f64,
    /// How far the ground fell between them.
    pub(crate) drop: f64,
}

/// Removes the strips at either end across which the ground drops nearly vertically to the edge.
pub(super) fn trim(strips: &mut Vec<StrataStrip>, units: Units) -> Vec<Sliver> {
    let (Some(first), Some(last)) = (strips.first(), strips.last()) else { return Vec::new() };
    let (widest, ragged) = (MAX_SHARE * (last.x[1] - first.x[0]), RAGGED * units.metre());
    let left = sliver(strips.iter(), [0, 1], widest, ragged);
    let right = sliver(strips.iter().rev(), [1, 0], widest, ragged);
    strips.retain(|strip| {
        left.is_none_or(|left| strip.x[1] > left.brow) && right.is_none_or(|right| strip.x[0] < right.brow)
    });
    left.into_iter().chain(right).collect()
}

/// Walks in from one edge to the last brow that is close enough to it. A brow is where a steep rise eases, so no part
/// is taken from a face that runs on. `outer` and `inner` index the sides of a strip.
fn sliver<'a>(
    strips: impl Iterator<Item = &'a StrataStrip> + Clone,
    [outer, inner]: [usize; 2],
    widest: f64,
    ragged: f64,
) -> Option<Sliver> {
    let gradient = |strip: &StrataStrip| (strip.ground[inner] - strip.ground[outer]) / (strip.x[1] - strip.x[0]);
    let edge = strips.clone().next()?.x[outer];
    let (mut foot, mut found) = (f64::INFINITY, None);
    for (strip, next) in strips.clone().zip(strips.skip(1)) {
        let (brow, width) = (strip.x[inner], (strip.x[inner] - edge).abs());
        if width > widest {
            break;
        }
        foot = foot.min(strip.ground[0]).min(strip.ground[1]);
        let drop = next.ground[outer] - foot;
        let rise = if next.ground[outer] - strip.ground[inner] > ALIGNED { f64::INFINITY } else { gradient(strip) };
        let is_brow = rise >= STEEP && rise > 2.0 * gradient(next);
        let allowed = (LEAN * drop).max(ragged.min(drop / STEEP));
        if is_brow && drop > ragged && width <= allowed + ALIGNED {
            found = Some(Sliver { edge, brow, drop });
        }
    }
    found
}
