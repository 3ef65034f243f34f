//! A draw's vertices on the CPU. They are transformed and lit in WGSL.
//!
//! A draw arrives as a `geometry`, and is checked into `primitives` or a `buffer_draw`. If wgpu can
//! read its buffers as they are, `attributes` tells it how. If not, `assembly` makes an indexed list
//! of it, whose vertices `packing` copies `column` by column, and `range_cache` keeps that list while
//! the buffers stay the same. `projector` finds where the primitives will lie, for sorting and culling.

mod assembly;
mod attributes;
mod buffer_draw;
mod column;
mod geometry;
mod packing;
mod primitives;
mod projector;
mod range_cache;
mod types;

pub(super) use assembly::{Assembly, list_corners};
pub(super) use attributes::{AttributeLayout, MAX_SLOTS, Strides};
pub(super) use buffer_draw::BufferDraw;
pub(super) use column::{VertexData, lock};
pub use geometry::Geometry;
pub(super) use geometry::VertexSource;
pub(super) use packing::{MAX_WORDS, VertexPacker};
pub(super) use primitives::Primitives;
pub(super) use projector::{
    Palette, PointScale, PointSizes, PositionAttributes, Projector, ProjectorKind,
};
pub(super) use range_cache::{ConvertedList, VertexRangeCache, VertexRangeInfo};
pub use types::{ColoredVertex, FvfVertex, NormalVertex, ScreenVertex};
