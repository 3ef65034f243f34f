//! The vertices and indices of a draw, and the checks on them.

use super::{Error, MAX_PRIMITIVES};
use crate::d3d9::{Fvf, PrimitiveType};

#[derive(Clone, Copy, Debug)]
pub(super) enum Indices<'a> {
    None,
    Short(&'a [u16]),
    Long(&'a [u32]),
}

/// The arguments of `DrawPrimitiveUP` or `DrawIndexedPrimitiveUP`.
#[derive(Clone, Copy, Debug)]
pub struct Geometry<'a> {
    pub(super) kind: PrimitiveType,
    pub(super) primitives: u32,
    pub(super) vertices: &'a [u8],
    pub(super) stride: usize,
    pub(super) indices: Indices<'a>,
    pub(super) fvf: Option<u32>,
}

impl<'a> Geometry<'a> {
    /// This many `primitives` from `vertices`, each of which is a `V` laid out as the FVF says.
    pub fn new<V: bytemuck::NoUninit>(
        kind: PrimitiveType,
        primitives: u32,
        vertices: &'a [V],
    ) -> Self {
        let vertices = bytemuck::try_cast_slice(vertices).unwrap_or_default();
        Self {
            kind,
            primitives,
            vertices,
            stride: size_of::<V>(),
            indices: Indices::None,
            fvf: None,
        }
    }

    /// The same with this many bytes from one vertex to the next, for vertices given as bytes.
    #[must_use]
    pub const fn with_stride(self, stride: usize) -> Self {
        Self { stride, ..self }
    }

    /// The same with `D3DFMT_INDEX16` indices.
    #[must_use]
    pub const fn with_indices(self, indices: &'a [u16]) -> Self {
        Self { indices: Indices::Short(indices), ..self }
    }

    /// The same with `D3DFMT_INDEX32` indices.
    #[must_use]
    pub const fn with_indices32(self, indices: &'a [u32]) -> Self {
        Self { indices: Indices::Long(indices), ..self }
    }

    /// The same with its own FVF, in place of the device's, which stays as it is.
    #[must_use]
    pub const fn with_fvf(self, fvf: u32) -> Self {
        Self { fvf: Some(fvf), ..self }
    }

    /// Checks that every primitive has its vertices, laid out as `layout`.
    pub(super) fn check(&self, layout: &Fvf) -> Result<(), Error> {
        let (stride, size) = (self.stride, 4 * usize::from(layout.words));
        if self.primitives > MAX_PRIMITIVES {
            return Err(Error::TooManyPrimitives(self.primitives));
        }
        if stride < size || !stride.is_multiple_of(4) {
            return Err(Error::BadStride { stride, needed: size });
        }
        // The last vertex needs no padding after it.
        let vertices =
            self.vertices.len().checked_sub(size).map_or(0, |rest| rest / stride + 1) as u64;
        let needed = self.kind.vertices_for(self.primitives);
        let (what, given) = match self.indices {
            Indices::None => ("vertices", vertices),
            Indices::Short(indices) => ("indices", indices.len() as u64),
            Indices::Long(indices) => ("indices", indices.len() as u64),
        };
        if given < needed {
            return Err(Error::TooFewVertices { what, needed, given });
        }
        let highest = match self.indices {
            Indices::None => None,
            Indices::Short(indices) => {
                indices[..needed as usize].iter().max().map(|it| u32::from(*it))
            }
            Indices::Long(indices) => indices[..needed as usize].iter().max().copied(),
        };
        match highest.filter(|index| u64::from(*index) >= vertices) {
            Some(index) => Err(Error::IndexOutOfRange { index, vertices }),
            None => Ok(()),
        }
    }

    #[inline]
    pub(super) fn vertex(&self, index: u32) -> Words<'a> {
        Words(self.vertices[index as usize * self.stride..].as_chunks().0)
    }

    /// Whether every pretransformed vertex that is drawn has an rhw of 1.
    pub(super) fn has_unit_rhw(&self) -> bool {
        let count = self.kind.vertices_for(self.primitives) as usize;
        let is_unit = |index: u32| self.vertex(index).float(3) == 1.0;
        match self.indices {
            Indices::None => (0..count as u32).all(is_unit),
            Indices::Short(indices) => {
                indices[..count].iter().all(|index| is_unit((*index).into()))
            }
            Indices::Long(indices) => indices[..count].iter().copied().all(is_unit),
        }
    }
}

/// A caller's bytes from the start of a vertex on. They need not be aligned.
#[derive(Clone, Copy)]
pub(super) struct Words<'a>(&'a [[u8; 4]]);

impl Words<'_> {
    #[inline]
    pub fn word(self, index: u8) -> u32 {
        u32::from_ne_bytes(self.0[usize::from(index)])
    }

    #[inline]
    pub fn float(self, index: u8) -> f32 {
        f32::from_bits(self.word(index))
    }
}

/// How many corners each primitive has.
pub(super) const fn corners(kind: PrimitiveType) -> u8 {
    match kind {
        PrimitiveType::PointList => 1,
        PrimitiveType::LineList | PrimitiveType::LineStrip => 2,
        _ => 3,
    }
}
