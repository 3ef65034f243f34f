//! What is found out about a draw from buffers, or made of it, and kept until a buffer changes.

use std::ops::Range;
use std::sync::{Arc, Weak};

use foldhash::HashMap;
use glam::Vec4;

use super::assembly::Assembly;
use super::buffer_draw::BufferDraw;
use super::packing::VertexPacker;
use super::primitives::Primitives;
use crate::d3d9::{Attribute, PrimitiveType, VertexLayout};
use crate::device::error::Error;
use crate::device::gpu::{AppendBuffer, Commands, Gpu};
use crate::device::resource::Buffer;

/// The cache is emptied once it has taken in this much, beside twice what one submit has used.
const SPARE_BYTES: u64 = 16 << 20;
/// What an entry is charged, beside its lists.
const ENTRY_BYTES: u64 = 512;
/// One range keeps lists for this many shaders, or sets of other streams.
const MAX_CONVERSIONS: usize = 8;
/// A larger draw is converted in pieces of this many primitives, so that each fits any device's buffers.
const PIECE: u32 = 1 << 17;
const STORE_BYTES: u64 = 256 << 10;

#[derive(Clone, Debug)]
pub(crate) struct VertexRangeInfo {
    /// Whether every index names a vertex, and every position is finite.
    pub is_clean: bool,
    pub has_unit_rhw: bool,
    /// The vertices that are read.
    pub span: Range<i64>,
    /// The least and the greatest of each coordinate, and of rhw.
    pub bounds: [Vec4; 2],
}

impl VertexRangeInfo {
    fn new(primitives: &Primitives<'_>, layout: &VertexLayout) -> Self {
        let span = primitives.span();
        let mut is_clean = span.start >= 0 && span.end <= primitives.available.into();
        let (mut least, mut most) = (Vec4::INFINITY, Vec4::NEG_INFINITY);
        primitives.for_each_position(layout, span.clone(), |position| {
            is_clean &= position.is_finite();
            (least, most) = (least.min(position), most.max(position));
        });
        let has_unit_rhw = is_clean && least.w == 1.0 && most.w == 1.0;
        Self { is_clean, has_unit_rhw, span, bounds: [least, most] }
    }
}

/// A list that was made of primitives which wgpu cannot take as they are, and is kept on the GPU.
#[derive(Clone, Debug)]
pub(crate) struct ConvertedList {
    pub vertices: wgpu::Buffer,
    pub indices: wgpu::Buffer,
    pub elements: Range<u32>,
}

/// A draw, among those whose positions are in one buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct RangeKey {
    kind: PrimitiveType,
    count: u32,
    position: Attribute,
    pretransformed: bool,
    offset: u32,
    stride: u32,
    available: u32,
    base_vertex: i64,
    /// The buffer's id, and the first index.
    indices: Option<(u64, u32)>,
}

struct Conversion {
    packer: VertexPacker,
    /// The version, the offset and the stride of each stream.
    sources: Vec<(u64, u32, u32)>,
    lists: Arc<[ConvertedList]>,
    bytes: u64,
    /// The last submit that used it.
    round: u64,
}

struct CachedRange {
    /// With its version.
    indices: Option<(Weak<Buffer>, u64)>,
    info: VertexRangeInfo,
    conversions: Vec<Conversion>,
    round: u64,
}

/// The draws whose positions are in one buffer.
struct BufferRanges {
    owner: Weak<Buffer>,
    version: u64,
    entries: HashMap<RangeKey, CachedRange>,
}

/// Counts of bytes, since the cache was last emptied.
#[derive(Default)]
struct Usage {
    taken_in: u64,
    /// Counts the submits, from 1.
    round: u64,
    used_this_round: u64,
    most_used: u64,
}

impl Usage {
    /// Counts something as used, unless its `round` says that it has been.
    #[inline]
    fn touch(&mut self, round: &mut u64, bytes: u64) {
        if std::mem::replace(round, self.round) != self.round {
            self.used_this_round += bytes;
        }
    }
}

pub(crate) struct VertexRangeCache {
    buffers: HashMap<u64, BufferRanges>,
    vertices: AppendBuffer,
    indices: AppendBuffer,
    usage: Usage,
}

impl Default for VertexRangeCache {
    fn default() -> Self {
        let [vertices, indices] = [wgpu::BufferUsages::VERTEX, wgpu::BufferUsages::INDEX]
            .map(|usage| AppendBuffer::new(usage, STORE_BYTES));
        Self {
            buffers: HashMap::default(),
            vertices,
            indices,
            usage: Usage { round: 1, ..Usage::default() },
        }
    }
}

impl VertexRangeCache {
    #[inline]
    pub fn range_info(&mut self, draw: &BufferDraw, layout: &VertexLayout) -> VertexRangeInfo {
        entry(&mut self.buffers, &mut self.usage, draw, layout).info.clone()
    }

    pub fn converted_lists(
        &mut self,
        gpu: &Gpu,
        commands: &mut Commands,
        draw: &BufferDraw,
        layout: &VertexLayout,
        packer: &VertexPacker,
    ) -> Result<Arc<[ConvertedList]>, Error> {
        let entry = entry(&mut self.buffers, &mut self.usage, draw, layout);
        let sources = draw
            .streams
            .iter()
            .map(|stream| (stream.buffer.0.version(), stream.offset, stream.stride));
        let is_current = |held: &&mut Conversion| {
            held.packer == *packer && sources.clone().eq(held.sources.iter().copied())
        };
        if let Some(conversion) = entry.conversions.iter_mut().find(is_current) {
            self.usage.touch(&mut conversion.round, conversion.bytes);
            return Ok(conversion.lists.clone());
        }
        let (stride, mut lists, mut bytes) = (4 * packer.words() as u64, Vec::new(), 0);
        for first in (0..draw.count).step_by(PIECE as usize) {
            let [mut vertices, mut indices, mut picked] = [const { Vec::new() }; 3];
            let mut assembly = Assembly {
                packer,
                culling: None,
                vertices: &mut vertices,
                indices: &mut indices,
                picked: &mut picked,
            };
            draw.with_primitives(|primitives| {
                assembly.append(
                    primitives,
                    first..draw.count.min(first + PIECE),
                    !entry.info.is_clean,
                )
            });
            let room = |words: &[u32]| size_of_val(words) as u64 + stride;
            bytes += room(&vertices) + room(&indices);
            let (vertex_buffer, _) = self.vertices.reserve(gpu, commands, room(&vertices))?;
            let (index_buffer, _) = self.indices.reserve(gpu, commands, room(&indices))?;
            // The indices count from the start of the buffer, so that neighbouring draws merge.
            let base =
                (self.vertices.push(bytemuck::cast_slice(&vertices), stride) / stride) as u32;
            indices.iter_mut().for_each(|index| *index += base);
            let start = (self.indices.push(bytemuck::cast_slice(&indices), 4) / 4) as u32;
            lists.push(ConvertedList {
                vertices: vertex_buffer,
                indices: index_buffer,
                elements: start..start + indices.len() as u32,
            });
        }
        let lists = Arc::<[ConvertedList]>::from(lists);
        self.usage.taken_in += bytes;
        self.usage.used_this_round += bytes;
        entry.conversions.truncate(MAX_CONVERSIONS - 1);
        let conversion = Conversion {
            packer: packer.clone(),
            sources: sources.collect(),
            lists: lists.clone(),
            bytes,
            round: self.usage.round,
        };
        entry.conversions.insert(0, conversion);
        Ok(lists)
    }

    pub fn flush(&mut self, gpu: &Gpu, commands: &mut Commands) -> Result<(), Error> {
        self.vertices.flush(gpu, commands)?;
        self.indices.flush(gpu, commands)
    }

    /// Keeps to the budget, after a submit. Lists share their buffers, so they all go at once; one
    /// that stayed would keep a whole buffer alive.
    pub fn trim(&mut self) {
        let usage = &mut self.usage;
        usage.most_used = usage.most_used.max(std::mem::take(&mut usage.used_this_round));
        usage.round += 1;
        if usage.taken_in > SPARE_BYTES + 2 * usage.most_used {
            *self = Self::default();
        }
    }

    pub fn forget_dropped(&mut self) {
        self.buffers.retain(|_, ranges| {
            ranges.entries.retain(|_, range| {
                range.indices.as_ref().is_none_or(|(owner, _)| owner.strong_count() > 0)
            });
            ranges.owner.strong_count() > 0
        });
    }
}

#[inline]
fn entry<'a>(
    buffers: &'a mut HashMap<u64, BufferRanges>,
    usage: &mut Usage,
    draw: &BufferDraw,
    layout: &VertexLayout,
) -> &'a mut CachedRange {
    let stream = &draw.streams[usize::from(layout.position.slot)];
    let (buffer, version) = (&stream.buffer.0, stream.buffer.0.version());
    let new =
        || BufferRanges { owner: Arc::downgrade(buffer), version, entries: HashMap::default() };
    let ranges = buffers.entry(buffer.id).or_insert_with(new);
    if std::mem::replace(&mut ranges.version, version) != version {
        ranges.entries.clear();
    }
    let key = RangeKey {
        kind: draw.kind,
        count: draw.count,
        position: layout.position,
        pretransformed: layout.pretransformed,
        offset: stream.offset,
        stride: stream.stride,
        available: draw.available,
        base_vertex: draw.base_vertex,
        indices: draw.indices.as_ref().map(|(buffer, drawn)| (buffer.0.id, drawn.start)),
    };
    let indices = draw.indices.as_ref().map(|(buffer, _)| &buffer.0);
    let mut fresh = || {
        usage.taken_in += ENTRY_BYTES;
        CachedRange {
            indices: indices.map(|buffer| (Arc::downgrade(buffer), buffer.version())),
            info: draw.with_primitives(|primitives| VertexRangeInfo::new(primitives, layout)),
            conversions: Vec::new(),
            round: 0,
        }
    };
    let entry = ranges.entries.entry(key).or_insert_with(&mut fresh);
    if entry.indices.as_ref().map(|(_, version)| *version) != indices.map(|buffer| buffer.version())
    {
        *entry = fresh();
    }
    usage.touch(&mut entry.round, ENTRY_BYTES);
    entry
}
