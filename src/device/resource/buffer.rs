//! Vertex and index buffers. The CPU keeps a copy of each, to find where primitives lie.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use crate::d3d9::IndexFormat;
use crate::device::error::Error;
use crate::device::gpu::{Allocation, Commands, Gpu, UploadBuffer};
use crate::wgpu_util::objects::{empty_buffer, filled_buffer};

/// A number that no buffer, and no state of one, has had before.
pub(super) fn serial() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    LAST.fetch_add(1, Ordering::Relaxed) + 1
}

#[derive(Clone)]
pub(crate) struct ShadowCopy {
    /// Whole words, as wgpu copies them.
    words: Vec<u32>,
    length: usize,
}

impl ShadowCopy {
    pub fn bytes(&self) -> &[u8] {
        &bytemuck::cast_slice(&self.words)[..self.length]
    }

    pub fn words(&self) -> &[u32] {
        &self.words
    }
}

pub(crate) struct Buffer {
    /// Snapshots share it, since freeing one of their own would have every cache swept.
    pub allocation: Arc<Allocation>,
    pub id: u64,
    pub raw: wgpu::Buffer,
    /// `"vertex"` or `"index"`.
    noun: &'static str,
    size: u64,
    /// One thread reads it more than once where a buffer is bound to several streams.
    contents: RwLock<ShadowCopy>,
    version: AtomicU64,
}

impl Buffer {
    pub fn new(
        gpu: &Gpu,
        commands: &mut Commands,
        usage: wgpu::BufferUsages,
        bytes: &[u8],
    ) -> Result<Arc<Self>, Error> {
        let (size, limit) = (bytes.len() as u64, gpu.limits.max_buffer_size & !3);
        let allocation = Arc::new(gpu.memory.allocate(size)?);
        if !(1..=limit).contains(&size) {
            return Err(Error::BadBufferSize { bytes: size, limit });
        }
        let mut words = Vec::new();
        words.try_reserve_exact(bytes.len().div_ceil(4)).map_err(|_| Error::OutOfMemory)?;
        words.resize(bytes.len().div_ceil(4), 0);
        bytemuck::cast_slice_mut(&mut words)[..bytes.len()].copy_from_slice(bytes);
        let fill = || {
            filled_buffer(
                &gpu.device,
                usage | wgpu::BufferUsages::COPY_SRC | wgpu::BufferUsages::COPY_DST,
                bytemuck::cast_slice(&words),
            )
        };
        let raw = gpu.checked(fill)?;
        commands.count_upload(raw.size());
        let noun = if usage == wgpu::BufferUsages::VERTEX { "vertex" } else { "index" };
        let contents = RwLock::new(ShadowCopy { words, length: bytes.len() });
        Ok(Arc::new(Self {
            allocation,
            id: serial(),
            raw,
            noun,
            size,
            contents,
            version: serial().into(),
        }))
    }

    /// Another buffer, with what this one holds after all that has been encoded.
    pub fn snapshot(&self, gpu: &Gpu, commands: &mut Commands) -> Result<Arc<Self>, Error> {
        let raw = gpu.checked(|| empty_buffer(&gpu.device, self.raw.usage(), self.raw.size()))?;
        commands.encoder(gpu)?.copy_buffer_to_buffer(&self.raw, 0, &raw, 0, raw.size());
        commands.hold(raw.size());
        Ok(Arc::new(Self {
            allocation: self.allocation.clone(),
            id: serial(),
            raw,
            contents: RwLock::new(self.contents().clone()),
            version: serial().into(),
            ..*self
        }))
    }

    #[inline]
    pub fn contents(&self) -> RwLockReadGuard<'_, ShadowCopy> {
        self.contents.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// A number that changes with the contents, and that no other buffer has.
    #[inline]
    pub fn version(&self) -> u64 {
        self.version.load(Ordering::Relaxed)
    }

    #[inline]
    pub fn check_end(&self, what: &'static str, end: u64) -> Result<(), Error> {
        let past = || Error::PastBufferEnd { what, buffer: self.noun, end, size: self.size };
        if end <= self.size { Ok(()) } else { Err(past()) }
    }

    /// Replaces `range`, which has been checked, after all that has been encoded.
    pub fn update(
        &self,
        gpu: &Gpu,
        commands: &mut Commands,
        staging: &mut UploadBuffer,
        range: Range<u64>,
        bytes: &[u8],
    ) -> Result<(), Error> {
        let mut contents = self.contents.write().unwrap_or_else(PoisonError::into_inner);
        let (start, end) = (range.start as usize, range.end as usize);
        let (first, last) = (start / 4, end.div_ceil(4));
        // A 16-bit index may share its word with one that stays.
        let mut merged;
        let whole = if (start | end) % 4 == 0 {
            bytes
        } else {
            merged = bytemuck::cast_slice(&contents.words[first..last]).to_vec();
            merged[start % 4..][..bytes.len()].copy_from_slice(bytes);
            &merged
        };
        let (from, offset) = staging.write(gpu, commands, whole)?;
        commands.encoder(gpu)?.copy_buffer_to_buffer(
            &from,
            offset,
            &self.raw,
            4 * first as u64,
            whole.len() as u64,
        );
        bytemuck::cast_slice_mut(&mut contents.words)[start..end].copy_from_slice(bytes);
        self.version.store(serial(), Ordering::Relaxed);
        Ok(())
    }
}

impl PartialEq for Buffer {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for Buffer {}

impl std::hash::Hash for Buffer {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl std::fmt::Debug for Buffer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} bytes", self.size)
    }
}

/// `IDirect3DVertexBuffer9`. Clones are the same buffer, and it is freed like a texture.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct VertexBuffer(pub(crate) Arc<Buffer>);

impl VertexBuffer {
    /// Its size in bytes.
    pub fn size(&self) -> u64 {
        self.0.size
    }
}

/// `IDirect3DIndexBuffer9`. Clones are the same buffer, and it is freed like a texture.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IndexBuffer(pub(crate) Arc<Buffer>, pub(crate) IndexFormat);

impl IndexBuffer {
    /// Its size in bytes.
    pub fn size(&self) -> u64 {
        self.0.size
    }

    /// The size of its indices.
    pub fn format(&self) -> IndexFormat {
        self.1
    }
}
