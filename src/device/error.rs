//! Why a call on the device was refused.

use super::limits::{MAX_PRIMITIVES, MAX_SURFACE_MEMORY};
use crate::d3d9::{Format, Rect};
use crate::state::StateError;

/// A call that was refused. Unless the device is lost, it is as it was and can still be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no adapter, or none of the name that was asked for.
    #[error(
        "no graphics adapter: {0}; install a Vulkan driver, such as lavapipe, which needs no GPU \
         (Debian and Ubuntu: apt-get install mesa-vulkan-drivers libvulkan1)"
    )]
    NoAdapter(String),
    /// The call is right, and this adapter cannot do it by any route.
    #[error("{0}")]
    Unsupported(String),
    /// A stage is out of range, or a state block call is out of turn.
    #[error(transparent)]
    State(#[from] StateError),
    /// The render target index is out of range.
    #[error("there is no render target {0}; they are numbered 0 to 3")]
    NoSuchTarget(u32),
    /// Render target 0 is not set.
    #[error("render target 0 is not set; call SetRenderTarget first")]
    NoRenderTarget,
    /// Depth or stencil was to be cleared, and there is no surface for them.
    #[error("there is no depth or stencil to clear; call SetDepthStencilSurface first")]
    NoDepthSurface,
    /// The bound surfaces do not go together.
    #[error("{0}")]
    SurfaceMismatch(String),
    /// A texture, surface, buffer or state block belongs to another device.
    #[error("the resource was created by another device")]
    ForeignResource,
    /// A resource cannot be used in this way.
    #[error("{0}")]
    WrongUse(&'static str),
    /// A host's texture lacks the usage that the call needs.
    #[error("the host's texture lacks {0}, which this call needs; add that usage")]
    MissingUsage(&'static str),
    /// The format is for textures alone.
    #[error("{0} is a format for textures, and cannot be a render target")]
    NotRenderable(Format),
    /// A side is zero or above the limit.
    #[error("a surface cannot be {width}x{height}; each side must be from 1 to {limit}")]
    #[non_exhaustive]
    BadSize {
        /// The width that was asked for.
        width: u32,
        /// The height that was asked for.
        height: u32,
        /// The largest side.
        limit: u32,
    },
    /// A side of a volume is zero or above the limit.
    #[error("a volume cannot be {width}x{height}x{depth}; each side must be from 1 to {limit}")]
    #[non_exhaustive]
    BadVolumeSize {
        /// The width that was asked for.
        width: u32,
        /// The height that was asked for.
        height: u32,
        /// The depth that was asked for.
        depth: u32,
        /// The largest side.
        limit: u32,
    },
    /// The adapter has no such sample count for any colour format.
    #[error("{count} samples are not supported; this device has {supported:?}")]
    #[non_exhaustive]
    BadSampleCount {
        /// The count that was asked for.
        count: u32,
        /// Those that there are.
        supported: Vec<u32>,
    },
    /// A mip level, or a number of them, is out of range.
    #[error("there is no mip level {level}; the texture's are numbered 0 to {last}")]
    #[non_exhaustive]
    NoSuchLevel {
        /// The level that was asked for.
        level: u32,
        /// The last one there is.
        last: u32,
    },
    /// The texels do not fill the mip level, or the rectangle of it, exactly.
    #[error("mip level {level} takes {needed} bytes of texels, and {given} were given")]
    #[non_exhaustive]
    WrongTexelCount {
        /// The mip level.
        level: u32,
        /// Its size in bytes.
        needed: u64,
        /// The size of the texels.
        given: u64,
    },
    /// The surface or buffer would take the device past [`MAX_SURFACE_MEMORY`].
    #[error(
        "surfaces and buffers would take {} MiB, and the limit is {} MiB; drop some, or make them smaller",
        .0.div_ceil(1 << 20), MAX_SURFACE_MEMORY >> 20
    )]
    TooMuchMemory(u64),
    /// The FVF is not one that can be drawn.
    #[error("cannot draw with FVF {0:#x}: {1}")]
    BadFvf(u32, &'static str),
    /// The vertex declaration is not one that can be made, or drawn with.
    #[error("cannot use the vertex declaration: {0}")]
    BadDeclaration(String),
    /// Vertices in memory have no stride.
    #[error(
        "the stride is {stride} bytes, and a vertex has {needed}; give it with Geometry::with_stride"
    )]
    #[non_exhaustive]
    BadStride {
        /// The stride that was given.
        stride: usize,
        /// The size of a vertex.
        needed: usize,
    },
    /// There are too few vertices, or indices, for the primitives.
    #[error("the primitives need {needed} {what}, and there are {given}")]
    #[non_exhaustive]
    TooFewVertices {
        /// `"vertices"` or `"indices"`.
        what: &'static str,
        /// How many the primitives need.
        needed: u64,
        /// How many there are.
        given: u64,
    },
    /// An index names a vertex that is not there.
    #[error("index {index} is out of range: there are {vertices} vertices")]
    #[non_exhaustive]
    IndexOutOfRange {
        /// The index.
        index: u32,
        /// How many vertices there are.
        vertices: u64,
    },
    /// The draw has more than [`MAX_PRIMITIVES`].
    #[error("a draw of {0} primitives is above the limit of {MAX_PRIMITIVES}; split it")]
    TooManyPrimitives(u32),
    /// The pixels to read are not all inside the target.
    #[error(
        "the {}x{} pixels at ({}, {}) are not inside the {width}x{height} target",
        rect.width(), rect.height(), rect.left, rect.top
    )]
    #[non_exhaustive]
    OutsideTarget {
        /// What was to be read.
        rect: Rect,
        /// The target's width.
        width: u32,
        /// The target's height.
        height: u32,
    },
    /// The rectangle to fill, copy or update is empty, or is not inside its surface.
    #[error("the rectangle ({}, {}, {}, {}) is empty, or not inside the {width}x{height} surface", rect.left, rect.top, rect.right, rect.bottom)]
    #[non_exhaustive]
    BadRect {
        /// The rectangle that was given.
        rect: Rect,
        /// The surface's width.
        width: u32,
        /// The surface's height.
        height: u32,
    },
    /// A buffer is empty, or larger than the device's limit.
    #[error("a buffer cannot have {bytes} bytes; it must have from 1 to {limit}")]
    #[non_exhaustive]
    BadBufferSize {
        /// The size that was asked for.
        bytes: u64,
        /// The largest size.
        limit: u64,
    },
    /// A draw or an update reaches past the end of a buffer.
    #[error("the {what} reaches to byte {end}, past the end of the {buffer} buffer at {size}")]
    #[non_exhaustive]
    PastBufferEnd {
        /// `"draw"` or `"update"`.
        what: &'static str,
        /// `"vertex"` or `"index"`.
        buffer: &'static str,
        /// One past the last byte that the call needs.
        end: u64,
        /// The size of the buffer.
        size: u64,
    },
    /// A draw from buffers has no vertex buffer.
    #[error("no vertex buffer is bound to stream 0; call SetStreamSource first")]
    NoVertexBuffer,
    /// The declaration reads another stream that has no vertex buffer.
    #[error(
        "the declaration reads stream {0}, and no vertex buffer is bound to it; call SetStreamSource first"
    )]
    UnboundStream(u32),
    /// An indexed draw from buffers has no index buffer.
    #[error("no index buffer is bound; call SetIndices first")]
    NoIndexBuffer,
    /// The stream's number is out of range.
    #[error("there is no stream {0}; they are numbered 0 to 15")]
    NoSuchStream(u32),
    /// The call would have to wait, which in a browser it cannot.
    #[error("nothing can block in a browser; call `{0}` and await it")]
    WouldBlock(&'static str),
    /// The driver is out of memory.
    #[error("the graphics device is out of memory")]
    OutOfMemory,
    /// The device is lost. Make a new one.
    #[error("the graphics device was lost: {0}")]
    Lost(String),
    /// wgpu refused something, such as a texture of another wgpu device.
    #[error("wgpu refused the call: {0}")]
    Refused(String),
}

impl From<wgpu::Error> for Error {
    fn from(error: wgpu::Error) -> Self {
        match error {
            wgpu::Error::OutOfMemory { .. } => Self::OutOfMemory,
            _ => Self::Refused(crate::wgpu_util::describe(&error)),
        }
    }
}
