//! Geometry, its assembly and its footprints. Vertices are transformed and lit in WGSL.

mod assembly;
mod geometry;
mod packing;
mod primitives;
mod projector;
mod range_info;
mod types;

pub(super) use assembly::{Assembly, list_corners};
pub use geometry::Geometry;
pub(super) use geometry::VertexSource;
pub(super) use packing::{MAX_WORDS, VertexLayout, VertexPacker};
pub(super) use primitives::{BufferDraw, Primitives};
pub(super) use projector::{PointSizes, Positions, Projector};
pub(super) use range_info::{ConvertedList, VertexRangeCache, VertexRangeInfo};
pub use types::{ColoredVertex, FvfVertex, NormalVertex, ScreenVertex};
