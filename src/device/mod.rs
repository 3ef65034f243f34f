//! A small D3D9-style device that does the whole draw: vertices, stages, multipass and blending.
//!
//! ```
//! use d3d9_blend::{Device, Policy, d3d9::*, device::Geometry};
//!
//! let mut device = Device::headless(Policy::Standard)?;
//! let target = device.create_render_target(4, 4, Format::A8R8G8B8, 1)?;
//! device.set_render_target(0, Some(&target))?;
//! device.clear(D3DCLEAR_TARGET, 0xff2040c0, 1.0, 0)?;
//!
//! device.set_render_state(D3DRS_ALPHABLENDENABLE, true);
//! device.set_render_state(D3DRS_SRCBLEND, D3DBLEND_ONE);
//! device.set_render_state(D3DRS_DESTBLEND, D3DBLEND_ONE);
//! device.set_fvf(D3DFVF_XYZRHW | D3DFVF_DIFFUSE);
//! let vertex = |x: f32, y: f32| [x.to_bits(), y.to_bits(), 0, 1f32.to_bits(), 0x00804000];
//! let triangle = [vertex(0.0, 0.0), vertex(8.0, 0.0), vertex(0.0, 8.0)];
//! device.draw(Geometry::new(PrimitiveType::TriangleList, 1, &triangle))?;
//!
//! assert_eq!(device.read_image(&target)?[(1, 1)].0, [0xa0, 0x80, 0xc0, 0xff]);
//! # Ok::<(), d3d9_blend::device::Error>(())
//! ```

mod arena;
mod assembly;
mod attachments;
mod batch;
mod bound;
mod clear;
mod commands;
mod create;
mod draw;
mod encode;
mod error;
mod geometry;
mod gpu;
mod headless;
mod pipelines;
mod prepare;
mod present;
mod raster;
mod read;
mod resource;
mod schedule;
mod screen;
mod setup;
mod state_block;
mod texels;
mod textures;
mod uniforms;
mod upload;
mod vertices;

pub use error::Error;
pub use geometry::Geometry;
pub use resource::{DepthSurface, Texture};
pub use state_block::StateBlock;

use crate::pass::Stats;
use crate::pipeline::{CacheStats, Options};
use crate::plan::Planner;

/// The most primitives that one draw may have.
pub const MAX_PRIMITIVES: u32 = 1 << 23;

/// The most pixels along one side of a surface. An adapter's own limit may be lower.
pub const MAX_SURFACE_SIZE: u32 = 16_384;

/// The most bytes that the textures and surfaces of one device may take together.
pub const MAX_SURFACE_MEMORY: u64 = 2 << 30;

/// Takes D3D9's calls and records them as wgpu commands.
///
/// Draws are merged, and regrouped where that changes no pixel. Nothing reaches the queue until
/// [`submit`](Self::submit), a present or a read, unless so much is recorded that memory would grow
/// without bound. A call that returns an error has changed nothing.
pub struct Device {
    gpu: gpu::Gpu,
    planner: Planner,
    bound: bound::Bound,
    /// What the bound state works out to, until it changes.
    current: Option<Box<draw::Current>>,
    pipelines: pipelines::DevicePipelines,
    textures: textures::TextureGroups,
    batch: batch::Batch,
    commands: commands::Commands,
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
        let (gpu, options) = (gpu::Gpu::new(adapter, device), options.into());
        Self {
            planner: options.planner(gpu.support),
            bound: bound::Bound::default(),
            current: None,
            pipelines: pipelines::DevicePipelines::new(device, options),
            textures: textures::TextureGroups::new(device),
            batch: batch::Batch::default(),
            commands: commands::Commands::new(device, queue),
            gpu,
        }
    }

    /// The planner that this device draws by. It also gives the [caps](Planner::caps).
    pub fn planner(&self) -> Planner {
        self.planner
    }

    /// Changes the policy for the draws that follow. The cached pipelines stay.
    pub fn set_policy(&mut self, policy: crate::plan::Policy) {
        (self.planner.policy, self.current) = (policy, None);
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
        self.pipelines.stats()
    }

    /// Submits all that has been recorded, without waiting for it, and lets go of what was dropped.
    ///
    /// # Errors
    /// If the device is lost or out of memory.
    pub fn submit(&mut self) -> Result<(), Error> {
        self.close_batch()?;
        self.commands.submit(&self.gpu)?;
        self.commands.recycle();
        if self.gpu.ledger.take_any_freed() {
            self.textures.forget_dropped();
            self.pipelines.bindings.forget_copies();
        }
        Ok(())
    }

    /// Submits, and blocks until the GPU has done all that was submitted.
    ///
    /// # Errors
    /// If the device is lost or out of memory.
    pub fn wait(&mut self) -> Result<(), Error> {
        self.submit()?;
        self.gpu.wait(None)
    }

    fn close_batch(&mut self) -> Result<(), Error> {
        let encoded = self.commands.encode(&self.gpu, &self.batch);
        self.batch.clear();
        if let Some(current) = &mut self.current {
            current.forget_batch();
        }
        encoded
    }

    /// Submits if so much is waiting that it has to be done to bound memory.
    fn relieve(&mut self) -> Result<(), Error> {
        if self.commands.is_overfull() {
            self.submit()?;
            self.commands.wait_for_all_but_last(&self.gpu)?;
        }
        Ok(())
    }
}

impl std::fmt::Debug for Device {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut f = f.debug_struct("Device");
        f.field("planner", &self.planner).field("bound", &self.bound).finish_non_exhaustive()
    }
}
