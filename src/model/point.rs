//! A point of a cross-section.

use utoipa::openapi::{ArrayBuilder, RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

/// `[x, y]`: x runs right and y is elevation, in m or ft.
pub type Point = [f64; 2];

/// Describes a [`Point`] with its length, which a derived schema leaves out.
pub(crate) struct PointSchema;

impl PartialSchema for PointSchema {
    fn schema() -> RefOr<Schema> {
        let pair = ArrayBuilder::new().items(f64::schema()).min_items(Some(2)).max_items(Some(2));
        pair.description(Some("`[x, y]`: x runs right and y is elevation, in m or ft.")).into()
    }
}

impl ToSchema for PointSchema {
    fn name() -> std::borrow::Cow<'static, str> {
        "Point".into()
    }
}
