//! The result that D-Stability stored for a calculation.

use super::documents::{Documents, Item};
use crate::convert::conversion::{Draft, Stored};
use crate::convert::geometry::MAX_LINE_POINTS;
use crate::model::{Circle, Line, Surface, UpliftVan};

pub(super) fn read(documents: &Documents, calculation: Item, draft: &mut Draft) -> Option<Stored> {
    let result = documents.linked("results", calculation, "ResultId").ok()?;
    let (factor_of_safety, beta) = (result.number("FactorOfSafety").ok(), result.number("ReliabilityIndex").ok());
    if beta.is_some() && result.0["Converged"] == false {
        draft.note("The stored reliability index did not converge.");
    }
    factor_of_safety.or(beta).map(|_| Stored { factor_of_safety, beta, surface: surface(result) })
}

fn surface(result: Item) -> Option<Surface> {
    let uplift_van = || {
        let [left, right] = ["LeftCenter", "RightCenter"].map(|center| result.get(center).as_point().ok());
        Some(two_arcs([left?, right?], result.number("TangentLine").ok()?))
    };
    let (circle, uplift_van) = (circle(result), uplift_van());
    let points = result.points(if circle.is_some() || uplift_van.is_some() { "Points" } else { "SlipPlane" });
    let points = points.ok().filter(|points| points.len() <= MAX_LINE_POINTS).unwrap_or_default();
    let surface = Surface { points: Line::new(&points).points().to_vec(), circle, uplift_van, by_bishop: false };
    (surface != Surface::default()).then_some(surface)
}

/// The `Circle` of a result or of a calculation's settings.
pub(super) fn circle(owner: Item) -> Option<Circle> {
    let given = owner.get("Circle");
    Some(Circle { center: given.get("Center").as_point().ok()?, radius: given.number("Radius").ok()? })
}

/// Takes the centres in either order.
pub(super) fn two_arcs([a, b]: [[f64; 2]; 2], tangent: f64) -> UpliftVan {
    let (left_center, right_center) = if a[0] <= b[0] { (a, b) } else { (b, a) };
    UpliftVan { left_center, right_center, tangent }
}
