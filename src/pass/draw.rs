//! The arguments of one draw call.

use std::ops::Range;

use super::record::{DrawRange, Overlap};

/// The arguments of wgpu's `draw` or `draw_indexed`, and what is known about overlap.
#[derive(Clone, Debug)]
pub struct Draw<'a> {
    pub(super) whole: DrawRange,
    pub(super) overlap: Overlap<'a>,
}

impl<'a> Draw<'a> {
    /// One instance of these vertices.
    pub const fn vertices(vertices: Range<u32>) -> Self {
        Self { whole: DrawRange::new(vertices, None, 0..1), overlap: Overlap::Unknown }
    }

    /// One instance of these indices. A strip must not use primitive restart.
    pub const fn indexed(indices: Range<u32>, base_vertex: i32) -> Self {
        Self { whole: DrawRange::new(indices, Some(base_vertex), 0..1), overlap: Overlap::Unknown }
    }

    /// The same draw with these instances.
    #[must_use]
    pub const fn with_instances(mut self, instances: Range<u32>) -> Self {
        self.whole.instances = instances;
        self
    }

    /// The same draw with this knowledge.
    #[must_use]
    pub const fn with_overlap(self, overlap: Overlap<'a>) -> Self {
        Self { overlap, ..self }
    }
}
