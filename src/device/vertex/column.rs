//! Reads one attribute of many vertices on the CPU, wherever they are and however it is stored.

use std::sync::RwLockReadGuard;

use glam::{BVec4A, Vec4};
use half::f16;

use crate::d3d9::{Attribute, DeclType};
use crate::device::bound::Stream;
use crate::device::resource::ShadowCopy;

/// A bound stream whose bytes can be read.
pub(crate) struct LockedStream<'a> {
    contents: RwLockReadGuard<'a, ShadowCopy>,
    stream: &'a Stream,
}

pub(crate) fn lock(streams: &[Stream]) -> Vec<LockedStream<'_>> {
    streams
        .iter()
        .map(|stream| LockedStream { contents: stream.buffer.0.contents(), stream })
        .collect()
}

#[derive(Clone, Copy)]
pub(crate) enum VertexData<'a> {
    Memory {
        bytes: &'a [u8],
        stride: usize,
    },
    /// By slot.
    Streams(&'a [LockedStream<'a>]),
}

impl<'a> VertexData<'a> {
    #[inline]
    pub fn column(self, Attribute { slot, offset, kind }: Attribute) -> Column<'a> {
        let (bytes, start, stride) = match self {
            Self::Memory { bytes, stride } => (bytes, 0, stride),
            Self::Streams(streams) => {
                let LockedStream { contents, stream } = &streams[usize::from(slot)];
                (contents.bytes(), stream.offset as usize, stream.stride as usize)
            }
        };
        Column {
            bytes: bytes.get(start.saturating_add(offset.into())..).unwrap_or_default(),
            stride,
            kind,
        }
    }
}

/// One attribute of each vertex.
#[derive(Clone, Copy)]
pub(crate) struct Column<'a> {
    /// From the first vertex's attribute on.
    bytes: &'a [u8],
    stride: usize,
    pub kind: DeclType,
}

impl<'a> Column<'a> {
    /// This many words from the attribute on, or as many as there are.
    #[inline]
    pub fn bytes(self, vertex: u32, words: u32) -> &'a [u8] {
        let rest = self.bytes.get(vertex as usize * self.stride..).unwrap_or_default();
        &rest[..rest.len().min(4 * words as usize)]
    }

    /// The attribute's first `N` words. They are zeros where a short stride leaves them past the end.
    #[inline(always)]
    pub fn words<const N: usize>(self, vertex: u32) -> [u32; N] {
        let start = vertex as usize * self.stride;
        let mut words = [0; N];
        if let Some(bytes) = self.bytes.get(start..start + 4 * N) {
            bytemuck::cast_slice_mut(&mut words).copy_from_slice(bytes);
        }
        words
    }

    /// As the shader gets it: components that it lacks are those of (0, 0, 0, 1).
    #[inline(always)]
    pub fn read(self, vertex: u32) -> Vec4 {
        match self.kind {
            DeclType::Float3 => {
                let [x, y, z] = self.words(vertex);
                Vec4::new(f32::from_bits(x), f32::from_bits(y), f32::from_bits(z), 1.0)
            }
            DeclType::Float4 => bytemuck::cast(self.words::<4>(vertex)),
            _ => self.decode(vertex),
        }
    }

    /// The same with a w of 1. `Vec4::with_w` goes through memory, which stalls the CPU.
    #[inline(always)]
    pub fn read_point(self, vertex: u32) -> Vec4 {
        Vec4::select(BVec4A::new(true, true, true, false), self.read(vertex), Vec4::ONE)
    }

    fn decode(self, vertex: u32) -> Vec4 {
        use DeclType::*;
        let words = if self.kind.bytes() == 8 {
            self.words(vertex)
        } else {
            [self.words::<1>(vertex)[0], 0]
        };
        let (bytes, shorts): ([u8; 8], [u16; 4]) = (bytemuck::cast(words), bytemuck::cast(words));
        let component = |index: usize| match self.kind {
            Float1 | Float2 | Float3 | Float4 => f32::from_bits(words[index]),
            D3dColor => f32::from(bytes[[2, 1, 0, 3][index]]) / 255.0,
            UByte4 => bytes[index].into(),
            UByte4N => f32::from(bytes[index]) / 255.0,
            Short2 | Short4 => shorts[index].cast_signed().into(),
            Short2N | Short4N => (f32::from(shorts[index].cast_signed()) / 32767.0).max(-1.0),
            UShort2N | UShort4N => f32::from(shorts[index]) / 65535.0,
            UDec3 => (words[0] >> (10 * index) & 0x3ff) as f32,
            Dec3N => {
                (((words[0] << (22 - 10 * index)).cast_signed() >> 22) as f32 / 511.0).max(-1.0)
            }
            Float16x2 | Float16x4 => f16::from_bits(shorts[index]).to_f32(),
        };
        let mut value = Vec4::W;
        (0..self.kind.components().into()).for_each(|index| value[index] = component(index));
        value
    }
}
