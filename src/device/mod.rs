//! A D3D9-style device that does the whole draw: vertices, stages, multipass and blending.
//!
//! A draw enters through `calls`. `vertex` checks its geometry against the `bound` state, whose
//! textures and buffers are in `resource`. `setup` turns that state into a pipeline and its bindings.
//! `frame` batches the draw with its neighbours and encodes the batch, and `gpu` submits it.

// Each module uses only those listed before it.
mod limits;

mod error;

mod gpu;

mod resource;

mod bound;

mod vertex;

mod setup;

mod frame;

mod calls;

pub use bound::StateBlock;
pub use error::Error;
pub(crate) use gpu::block_on;
pub use limits::{MAX_PRIMITIVES, MAX_SURFACE_MEMORY, MAX_SURFACE_SIZE};
pub(crate) use resource::TextureRequest;
pub use resource::{DepthSurface, IndexBuffer, Texture, VertexBuffer, VertexDeclaration};
pub use vertex::{ColoredVertex, FvfVertex, Geometry, NormalVertex, ScreenVertex};

use crate::output_merger::Options;
use crate::output_merger::Stats;
use crate::plan::Planner;
use crate::wgpu_util::CacheStats;

/// Takes D3D9's calls and records them as wgpu commands.
///
/// Draws are merged, and regrouped where that changes no pixel. Nothing reaches the queue until
/// [`submit`](Self::submit), a present or a read, unless so much is recorded that memory would grow
/// without bound. A call that returns an error has changed nothing.
///
/// ```
/// use d3d9_blend::device::{Geometry, ScreenVertex};
/// use d3d9_blend::{Device, Policy, d3d9::*};
///
/// let mut device = Device::headless(Policy::Standard)?;
/// let target = device.create_render_target(4, 4, Format::A8R8G8B8, 1)?;
/// device.set_render_target(0, Some(&target))?;
/// device.clear(D3DCLEAR_TARGET, 0xff2040c0, 1.0, 0)?;
///
/// device.set_render_state(D3DRS_ALPHABLENDENABLE, true);
/// device.set_render_state(D3DRS_SRCBLEND, D3DBLEND_ONE);
/// device.set_render_state(D3DRS_DESTBLEND, D3DBLEND_ONE);
/// let triangle = [[0.0, 0.0], [8.0, 0.0], [0.0, 8.0]].map(|at| ScreenVertex::new(at, 0x00804000));
/// device.draw(Geometry::of(PrimitiveType::TriangleList, &triangle))?;
///
/// assert_eq!(device.read_image(&target)?[(1, 1)].0, [0xa0, 0x80, 0xc0, 0xff]);
/// # Ok::<(), d3d9_blend::device::Error>(())
/// ```
pub struct Device {
    gpu: gpu::Gpu,
    commands: gpu::Commands,
    bound: bound::BoundState,
    vertex_ranges: vertex::VertexRangeCache,
    builder: setup::DrawSetupBuilder,
    frame: frame::Frame,
}

impl Device {
    /// A device that draws with a host's. It sets none of the host's callbacks.
    ///
    /// Any features and limits will do; [`Device::descriptor`] asks for all that help.
    pub fn new(
        adapter: &wgpu::Adapter,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        options: impl Into<Options>,
    ) -> Self {
        let gpu = gpu::Gpu::new(adapter, device, queue);
        Self {
            commands: gpu::Commands::new(device),
            bound: bound::BoundState::default(),
            vertex_ranges: vertex::VertexRangeCache::default(),
            builder: setup::DrawSetupBuilder::new(&gpu, options.into()),
            frame: frame::Frame::default(),
            gpu,
        }
    }

    /// The planner that this device draws by. It also gives the [caps](Planner::caps).
    pub fn planner(&self) -> Planner {
        self.builder.planner
    }

    /// Changes the policy for the draws that follow. The cached pipelines stay.
    pub fn set_policy(&mut self, policy: crate::plan::Policy) {
        self.builder.planner.policy = policy;
        self.bound.touch();
    }

    /// The wgpu device that this one draws with.
    pub fn raw(&self) -> &wgpu::Device {
        &self.gpu.device
    }

    /// What has been recorded. Passes and draw calls are counted in full only after a submit.
    pub fn stats(&self) -> Stats {
        self.commands.stats
    }

    /// The pipeline cache's counters. They leave out the pipelines that clear, copy and present.
    pub fn cache_stats(&self) -> CacheStats {
        self.builder.pipelines.stats()
    }

    /// Starts a call that draws, uploads or submits.
    #[inline]
    fn with_frame<T>(
        &mut self,
        work: impl FnOnce(&mut frame::Frame, &mut frame::FrameContext<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Self { gpu, commands, bound, vertex_ranges, builder, frame } = self;
        gpu.check()?;
        work(frame, &mut frame::FrameContext { gpu, commands, bound, vertex_ranges, builder })
    }
}

impl std::fmt::Debug for Device {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut f = f.debug_struct("Device");
        f.field("planner", &self.builder.planner)
            .field("bound", &self.bound)
            .finish_non_exhaustive()
    }
}
