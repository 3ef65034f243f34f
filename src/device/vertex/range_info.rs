//! What is found out about a draw from buffers, and kept until one of them changes.

use std::ops::Range;
use std::sync::{Arc, Weak};

use foldhash::HashMap;
use glam::Vec4;

use super::assembly::Assembly;
use super::packing::VertexPacker;
use super::primitives::{BufferDraw, Primitives};
use crate::d3d9::PrimitiveType;
use crate::device::error::Error;
use crate::device::gpu::{AppendBuffer, Commands, Gpu};
use crate::device::resource::Buffer;

/// Past this many draws of one vertex buffer, all that is known of it is forgotten.
const MAX_DRAWS: usize = 1 << 15;
/// A larger draw is baked in pieces of this many primitives, so that each fits any device's buffers.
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
    fn new(primitives: &Primitives<'_>, pretransformed: bool) -> Self {
        let span = primitives.span();
        let mut is_clean = span.start >= 0 && span.end <= primitives.available.into();
        let (mut least, mut most) = (Vec4::INFINITY, Vec4::NEG_INFINITY);
        primitives.for_each_vertex(span.clone(), |vertex| {
            let position = vertex.position(pretransformed);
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct RangeKey {
    kind: PrimitiveType,
    /// The offset, the stride, the FVF and the number of primitives.
    numbers: [u32; 4],
    base_vertex: i64,
    /// The buffer, and the first index.
    indices: Option<(u64, u32)>,
}

struct CachedRange {
    indices_version: Option<u64>,
    range_info: VertexRangeInfo,
    /// For each way in which it has been packed.
    converted: Vec<(VertexPacker, Arc<[ConvertedList]>)>,
}

/// The draws of one vertex buffer.
struct BufferRanges {
    owner: Weak<Buffer>,
    version: u64,
    entries: HashMap<RangeKey, CachedRange>,
}

pub(crate) struct VertexRangeCache {
    buffers: HashMap<u64, BufferRanges>,
    /// For vertices and for indices.
    stores: [AppendBuffer; 2],
}

impl Default for VertexRangeCache {
    fn default() -> Self {
        let stores = [wgpu::BufferUsages::VERTEX, wgpu::BufferUsages::INDEX]
            .map(|it| AppendBuffer::new(it, STORE_BYTES));
        Self { buffers: HashMap::default(), stores }
    }
}

impl VertexRangeCache {
    #[inline]
    pub fn range_info(&mut self, draw: &BufferDraw<'_>, fvf: u32) -> VertexRangeInfo {
        entry(&mut self.buffers, draw, fvf).range_info.clone()
    }

    pub fn converted_lists(
        &mut self,
        gpu: &Gpu,
        commands: &mut Commands,
        (draw, fvf): (&BufferDraw<'_>, u32),
        packer: &VertexPacker,
    ) -> Result<Arc<[ConvertedList]>, Error> {
        let entry = entry(&mut self.buffers, draw, fvf);
        if let Some((_, converted)) = entry.converted.iter().find(|(known, _)| known == packer) {
            return Ok(converted.clone());
        }
        let ([vertex_store, index_store], stride) =
            (&mut self.stores, u64::from(packer.packed.stride));
        let (primitives, mut pieces) = (draw.primitives(), Vec::new());
        for first in (0..draw.count).step_by(PIECE as usize) {
            let [mut vertices, mut indices, mut picked] = [const { Vec::new() }; 3];
            let mut assembly = Assembly {
                packer,
                vertices: &mut vertices,
                indices: &mut indices,
                picked: &mut picked,
            };
            assembly.append(
                &primitives,
                first..draw.count.min(first + PIECE),
                !entry.range_info.is_clean,
            );
            let room = |words: &[u32]| size_of_val(words) as u64 + stride;
            let (vertex_buffer, _) = vertex_store.reserve(gpu, commands, room(&vertices))?;
            let (index_buffer, _) = index_store.reserve(gpu, commands, room(&indices))?;
            // The indices count from the start of the buffer, so that neighbouring draws merge.
            let base = (vertex_store.push(bytemuck::cast_slice(&vertices), stride) / stride) as u32;
            indices.iter_mut().for_each(|index| *index += base);
            let start = (index_store.push(bytemuck::cast_slice(&indices), 4) / 4) as u32;
            let elements = start..start + indices.len() as u32;
            pieces.push(ConvertedList { vertices: vertex_buffer, indices: index_buffer, elements });
        }
        let pieces = Arc::<[ConvertedList]>::from(pieces);
        entry.converted.push((packer.clone(), pieces.clone()));
        Ok(pieces)
    }

    pub fn flush(&mut self, gpu: &Gpu, commands: &mut Commands) -> Result<(), Error> {
        self.stores.iter_mut().try_for_each(|store| store.flush(gpu, commands))
    }

    pub fn forget_dropped(&mut self) {
        self.buffers.retain(|_, draws| draws.owner.strong_count() > 0);
    }
}

#[inline]
fn entry<'a>(
    buffers: &'a mut HashMap<u64, BufferRanges>,
    draw: &BufferDraw<'_>,
    fvf: u32,
) -> &'a mut CachedRange {
    let (stream, version) = (draw.stream, draw.contents.0.version);
    let draws = buffers.entry(stream.buffer.0.id).or_insert_with(|| BufferRanges {
        owner: Arc::downgrade(&stream.buffer.0),
        version,
        entries: HashMap::default(),
    });
    if std::mem::replace(&mut draws.version, version) != version || draws.entries.len() > MAX_DRAWS
    {
        draws.entries.clear();
    }
    let key = RangeKey {
        kind: draw.kind,
        numbers: [stream.offset, stream.stride, fvf, draw.count],
        base_vertex: draw.base_vertex,
        indices: draw.indices.as_ref().map(|(buffer, drawn)| (buffer.0.id, drawn.start)),
    };
    let indices_version = draw.contents.1.as_ref().map(|contents| contents.version);
    let fresh = || {
        let range_info = VertexRangeInfo::new(&draw.primitives(), draw.pretransformed);
        CachedRange { indices_version, range_info, converted: Vec::new() }
    };
    let entry = draws.entries.entry(key).or_insert_with(fresh);
    if entry.indices_version != indices_version {
        *entry = fresh();
    }
    entry
}
