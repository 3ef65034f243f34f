//! Geometry, its assembly and its footprints. Vertices are transformed and lit in WGSL.

mod assembly;
mod geometry;
mod locator;
mod packing;
mod primitives;
mod survey;
mod types;

pub(super) use assembly::{Assembly, list_corners};
pub use geometry::Geometry;
pub(super) use geometry::Source;
pub(super) use locator::{Locator, PointSizes, Positions};
pub(super) use packing::{Layout, MAX_WORDS, Packer};
pub(super) use primitives::{Buffered, Primitives};
pub(super) use survey::{Baked, Survey, Surveys};
pub use types::{ColoredVertex, FvfVertex, NormalVertex, ScreenVertex};
