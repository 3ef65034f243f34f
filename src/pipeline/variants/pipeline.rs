//! One state's pipeline, for a host to set on its own render pass.

use crate::output_merger::{OutputBindGroups, OutputConstants};

/// The pipeline of one state, with what has to be set beside it.
#[derive(Clone, Debug)]
pub struct Pipeline<'a> {
    pub(super) raw: &'a wgpu::RenderPipeline,
    pub(super) constants: OutputConstants,
    /// Our bind group, with its index.
    pub(super) group: Option<(u32, OutputBindGroups)>,
}

impl Pipeline<'_> {
    /// Sets the pipeline, and the blend constant and one bind group if the state needs them.
    pub fn set(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(self.raw());
        self.constants.set_blend_constant(pass);
        if let Some((index, groups)) = &self.group {
            pass.set_bind_group(*index, &groups[0], &[]);
        }
    }

    /// The pipeline itself, to sort or compare by, or to set in a render bundle. An alpha test
    /// there needs [`Options::constant_alpha_reference`](crate::Options::constant_alpha_reference).
    pub fn raw(&self) -> &wgpu::RenderPipeline {
        self.raw
    }
}
