//! The settings of an analysis.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Hazard, PartialFactors, Point, PointSchema, UpliftVan};

/// How to analyse a section.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Analysis {
    /// The method of slices.
    pub method: Method,
    /// The surfaces to search. Default `non_circular`, but `circular` for `ordinary` and `bishop`, and `uplift_van`
    /// for that method.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shape: Option<Shape>,
    /// Surfaces to analyse in place of a search.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(max_items = 200)]
    pub surfaces: Vec<Surface>,
    /// How a surface gets its reliability index.
    pub reliability: Reliability,
    /// How `fosm` and the two Monte Carlo methods turn the moments of F into beta.
    pub fs_distribution: FsDistribution,
    /// Samples for each reported surface, in the two Monte Carlo methods.
    #[schema(minimum = 10, maximum = 10000000)]
    pub samples: u64,
    /// Slices of a surface, before the breaks at boundaries and vertices.
    #[schema(minimum = 5, maximum = 2000)]
    pub slices: usize,
    /// For `bishop`: holds each base's effective normal force between zero and that under a passive wedge, as
    /// `uplift_van` always does.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub limit_normal_force: bool,
    /// Where and how hard to search.
    pub search: Search,
    /// Checks the system probability by sampling. Runs only when present; `{}` takes the defaults.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub simulation: Option<Simulation>,
    /// Repeats the analysis for each value of one quantity.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sweep: Option<Sweep>,
    /// Adds the probability of failure in one year.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hazard: Option<Hazard>,
    /// Turns strengths and loads into design values, so that every F is the overdesign factor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub partial_factors: Option<PartialFactors>,
    /// The same job and seed give the same result.
    pub seed: u64,
}

impl Default for Analysis {
    fn default() -> Self {
        Self {
            method: Method::default(),
            shape: None,
            surfaces: Vec::new(),
            reliability: Reliability::default(),
            fs_distribution: FsDistribution::default(),
            samples: 20_000,
            slices: 50,
            limit_normal_force: false,
            search: Search::default(),
            simulation: None,
            sweep: None,
            hazard: None,
            partial_factors: None,
            seed: 0,
        }
    }
}

impl Analysis {
    pub(crate) fn limits_normal_force(&self) -> bool {
        self.method == Method::UpliftVan || self.method == Method::Bishop && self.limit_normal_force
    }

    /// The shape asked for, or the method's default.
    pub(crate) fn shape(&self) -> Shape {
        let default = match self.method {
            Method::UpliftVan => Shape::UpliftVan,
            method if method.needs_circle() => Shape::Circular,
            _ => Shape::NonCircular,
        };
        self.shape.unwrap_or(default)
    }
}

/// A method of slices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// Fellenius: moments, no interslice forces. Circles only.
    Ordinary,
    /// Bishop's simplified method: moments, level interslice forces. Circles only.
    Bishop,
    /// Janbu's simplified method: forces, level interslice forces.
    Janbu,
    /// Janbu's simplified method with his correction for depth.
    JanbuCorrected,
    /// Forces and moments, parallel interslice forces.
    #[default]
    Spencer,
    /// Forces and moments, half-sine interslice function.
    MorgensternPrice,
    /// Forces, each interslice force parallel to the base of the slice above it.
    LoadFactor,
    /// Van's method for a dike over an aquifer: Bishop's moments on two arcs, and forces on the level bar between them.
    UpliftVan,
}

impl Method {
    /// Whether it balances both forces and moments, which is not possible on every surface.
    pub(crate) fn is_rigorous(self) -> bool {
        matches!(self, Self::Spencer | Self::MorgensternPrice)
    }

    /// Whether it takes moments about the centres of arcs, and so no polyline.
    pub(crate) fn needs_circle(self) -> bool {
        matches!(self, Self::Ordinary | Self::Bishop | Self::UpliftVan)
    }
}

/// The form of a slip surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Shape {
    /// An arc of a circle.
    Circular,
    /// A polyline.
    NonCircular,
    /// A slip on the wetting front, parallel to a face.
    Planar,
    /// Two arcs joined by a level bar.
    UpliftVan,
}

/// A slip surface. With `circle` or `uplift_van`, the first and last points say where it starts and stops.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Surface {
    /// Points `[x, y]`. In a result they run left to right, from ground to ground.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(value_type = Vec<PointSchema>, max_items = 5000)]
    pub points: Vec<Point>,
    /// Present only for a circle.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub circle: Option<Circle>,
    /// Present only for two arcs and a bar.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub uplift_van: Option<UpliftVan>,
    /// On a circle, Bishop's method stands in for `spencer` or `morgenstern_price`. A search sets it where they have no
    /// solution. Other methods ignore it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub by_bishop: bool,
}

impl Surface {
    /// Whether it has the form in which a planar slip is reported: four points, closed at both ends.
    pub(crate) fn is_slab(&self) -> bool {
        !self.has_arcs() && matches!(self.points[..], [a, b, c, d] if a[0] == b[0] && c[0] == d[0])
    }

    pub(crate) fn has_arcs(&self) -> bool {
        self.circle.is_some() || self.uplift_van.is_some()
    }

    /// Its arcs, if it has any. A circle is two with one centre.
    pub(crate) fn arcs(&self) -> Option<UpliftVan> {
        let of_circle = |Circle { center, radius }| UpliftVan {
            left_center: center,
            right_center: center,
            tangent: center[1] - radius,
        };
        self.uplift_van.or(self.circle.map(of_circle))
    }
}

/// A circle, in m or ft.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Circle {
    /// `[x, y]`.
    #[schema(value_type = PointSchema)]
    pub center: Point,
    /// Above zero.
    pub radius: f64,
}

/// How a surface gets its reliability index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reliability {
    /// The first-order reliability method.
    #[default]
    Form,
    /// The least radius to the limit state over polar angles.
    FormPolar,
    /// First-order moments of F at the means.
    Fosm,
    /// Moments of F from samples.
    MonteCarlo,
    /// A search on two samples, then the moments of F from the full number.
    PseudoMonteCarlo,
}

impl Reliability {
    /// Whether the index is the distance to a design point, rather than a ratio of moments.
    pub(crate) fn is_first_order(self) -> bool {
        matches!(self, Self::Form | Self::FormPolar)
    }
}

/// The distribution assumed for the factor of safety.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FsDistribution {
    /// Beta is `(mean - 1) / sd`.
    #[default]
    Normal,
    /// Beta is the mean of `ln F` over its standard deviation.
    Lognormal,
}

/// Where and how hard to search.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Search {
    /// `auto`, or one published optimiser alone.
    pub algorithm: Algorithm,
    /// The range of x in which a slip's lower end must lie.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_items = 2, max_items = 2)]
    pub toe_range: Option<[f64; 2]>,
    /// The range of x in which a slip's upper end must lie.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_items = 2, max_items = 2)]
    pub crest_range: Option<[f64; 2]>,
    /// The least vertical depth of a slip, in m or ft. Default: the least of 0.5 m, a twentieth of the slope's height,
    /// and half the thickness of a thinner cover on a face.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0)]
    pub min_depth: Option<f64>,
    /// The least area of a slip, in m² or ft². Default 0.05 m², or a hundredth of the square of the slope's height if that is less.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0)]
    pub min_area: Option<f64>,
    /// The least radius of a searched circle, or of the upper of two arcs, in m or ft.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1000000)]
    pub min_radius: Option<f64>,
    /// The least distance between the ends of a searched circle, or of two arcs, in m or ft.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1000000)]
    pub min_length: Option<f64>,
    /// The most modes to list. The system probability counts the others too.
    #[schema(minimum = 1, maximum = 100)]
    pub max_modes: usize,
    /// Scales the number of trial surfaces.
    #[schema(minimum = 0.1, maximum = 100)]
    pub effort: f64,
}

impl Default for Search {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::default(),
            toe_range: None,
            crest_range: None,
            min_depth: None,
            min_area: None,
            min_radius: None,
            min_length: None,
            max_modes: 10,
            effort: 1.0,
        }
    }
}

/// The optimiser of the surface search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Algorithm {
    /// Seeds from the section's structure, a Slips swarm, a local finish and an audit.
    #[default]
    Auto,
    /// Standardised locally informed particle swarm (Reale, Xue & Gavin 2016).
    Slips,
    /// Locally informed particle swarm (Reale et al. 2016).
    Lips,
    /// Particle swarm with a falling inertia weight.
    Pso,
    /// Chaotic particle swarm (Khajehzadeh et al. 2010).
    Mpso,
    /// Harmony search (Cheng, Li & Liu 2015).
    Harmony,
    /// Real-coded genetic algorithm (Gavin & Xue 2009).
    Genetic,
}

/// Sampling with floating surfaces: a sample fails if any surface does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Simulation {
    /// The sampler.
    pub method: Sampler,
    /// Stop when the estimate's coefficient of variation is this small.
    #[schema(minimum = 0.001, maximum = 1)]
    pub target_cov: f64,
    /// Stop after this many samples.
    #[schema(minimum = 100, maximum = 100000000)]
    pub max_samples: u64,
}

impl Default for Simulation {
    fn default() -> Self {
        Self { method: Sampler::default(), target_cov: 0.05, max_samples: 1_000_000 }
    }
}

/// A way to sample the system probability.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Sampler {
    /// Monte Carlo when failure is common, otherwise importance sampling.
    #[default]
    Auto,
    /// Plain Monte Carlo.
    MonteCarlo,
    /// Importance sampling around the design points.
    Importance,
    /// Subset simulation.
    Subset,
}

/// One analysis for each value of a quantity.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Sweep {
    /// The quantity, named by its place.
    #[schema(example = "wetting_front.depth")]
    pub variable: String,
    /// Each sets the constant, or the mean.
    #[schema(min_items = 1, max_items = 200)]
    pub values: Vec<f64>,
}
