//! What one state needs of a host's pipeline. It is built when it is first drawn with.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::build::LayoutCache;
use super::error::PipelineError;
use super::template::Template;
use crate::d3d9::{Format, MAX_TARGETS};
use crate::output_merger::PipelineOverrides;
use crate::pipeline::warmup::{BuiltPipeline, SavedPipeline};
use crate::plan::{ColorSpace, OutputMergerKey, Reason};
use crate::wgpu_util::Cache;

/// All that differs between two pipelines of one template.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct VariantKey {
    output: OutputMergerKey,
    primitive: wgpu::PrimitiveState,
    depth_stencil: Option<wgpu::DepthStencilState>,
    has_invariant_position: bool,
}

#[derive(Debug)]
pub(super) struct BuiltPipelines {
    pub cache: Cache<VariantKey, Arc<BuiltPipeline>>,
    pub layouts: LayoutCache,
}

/// What the variants of one pipeline share. An open pass learns only at a draw which variant it
/// needs, when it no longer has the `Pipelines`.
#[derive(Debug)]
pub(super) struct VariantStore {
    pub template: Template,
    pub built: Mutex<BuiltPipelines>,
}

impl VariantStore {
    pub fn built(&self) -> MutexGuard<'_, BuiltPipelines> {
        self.built.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Which way the first triangle of a draw call winds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Winding {
    #[default]
    AsDescribed,
    /// The call starts at an odd triangle of a strip.
    Reversed,
}

/// The view of a stand-in that a variant draws through, in place of a colour attachment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StandInView {
    pub storage: Format,
    pub is_srgb: bool,
    /// What the attachment holds, if it is of floats.
    pub color_space: ColorSpace,
}

/// For each target. `None` draws in the format of the host's attachment.
pub(crate) type StandInViews = [Option<StandInView>; MAX_TARGETS];

#[derive(Debug)]
pub(crate) struct Variant {
    pub output: OutputMergerKey,
    /// Why the output is programmable, if it is.
    pub reason: Option<Reason>,
    /// Whether nothing has to be set beside the pipeline.
    pub is_static: bool,
    /// The index of our bind group.
    pub group: u32,
    pub views: StandInViews,
    /// The same state by wgpu's blender, if that is exact and the policy allows it.
    pub native: Option<Arc<Variant>>,
    /// The same state on stand-ins, if it would be drawn differently there.
    pub on_stand_in: Option<Arc<Variant>>,
    saved: SavedPipeline,
    store: Arc<VariantStore>,
    /// For each [`Winding`].
    pipelines: [OnceLock<wgpu::RenderPipeline>; 2],
}

impl Variant {
    pub(super) fn new(
        store: &Arc<VariantStore>,
        output: OutputMergerKey,
        reason: Option<Reason>,
        saved: SavedPipeline,
    ) -> Self {
        Self {
            output,
            reason,
            is_static: !output.needs_bind_group() && !output.uses_native_constant(),
            group: store.template.free_group(),
            views: StandInViews::default(),
            native: None,
            on_stand_in: None,
            saved,
            store: store.clone(),
            pipelines: Default::default(),
        }
    }

    /// Why it reads a copy of the target, if it does.
    pub fn reads_copy(&self) -> Option<Reason> {
        self.reason.filter(|_| self.output.reads_copy())
    }

    pub fn primitive(&self) -> &wgpu::PrimitiveState {
        &self.store.template.primitive
    }

    pub fn samples(&self) -> u32 {
        self.store.template.multisample.count
    }

    pub fn immediate_size(&self) -> u32 {
        self.store.template.immediate_size
    }

    /// The format that the host's descriptor gives target `index`.
    pub fn host_format(&self, index: usize) -> Option<wgpu::TextureFormat> {
        Some(self.store.template.targets.get(index)?.as_ref()?.format)
    }

    pub fn uses_stencil_reference(&self) -> bool {
        let depth_stencil = self.store.template.depth_stencil.as_ref();
        depth_stencil
            .is_some_and(|state| state.stencil.is_enabled() && state.stencil.needs_ref_value())
    }

    /// Fails if the pipeline has something that does not go with this state's route.
    pub(super) fn check(&self) -> Result<(), PipelineError> {
        self.reason.map_or(Ok(()), |reason| self.store.template.check(&self.output, reason))
    }

    #[inline]
    pub fn pipeline(&self, winding: Winding) -> Result<&wgpu::RenderPipeline, PipelineError> {
        match self.pipelines[winding as usize].get() {
            Some(pipeline) => Ok(pipeline),
            None => self.build(winding),
        }
    }

    #[cold]
    fn build(&self, winding: Winding) -> Result<&wgpu::RenderPipeline, PipelineError> {
        self.check()?;
        let (template, mut overrides) = (&self.store.template, self.saved.overrides);
        if winding == Winding::Reversed {
            overrides |= PipelineOverrides::ODD_TRIANGLE;
        }
        let (primitive, depth_stencil) = template.overridden(overrides);
        let has_invariant_position = template.needs_invariance(overrides);
        let key =
            VariantKey { output: self.output, primitive, depth_stencil, has_invariant_position };
        let BuiltPipelines { cache, layouts } = &mut *self.store.built();
        let built = cache.get_or_create(key, |_| {
            let pipeline = template.build(&self.output, overrides, layouts)?;
            let saved = SavedPipeline { overrides, ..self.saved.clone() };
            Ok::<_, PipelineError>(Arc::new(BuiltPipeline { pipeline, saved }))
        })?;
        Ok(self.pipelines[winding as usize].get_or_init(|| built.pipeline.clone()))
    }
}
