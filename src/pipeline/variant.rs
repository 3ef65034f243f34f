//! What one state needs of a host's pipeline. It is built when it is first drawn with.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::cache::Cache;
use super::error::PipelineError;
use super::recipe::Recipe;
use super::template::{Layouts, Template};
use super::variation::Variation;
use crate::plan::{Output, Reason};

/// With whether the position is made invariant.
type PipelineKey = (Output, wgpu::PrimitiveState, Option<wgpu::DepthStencilState>, bool);

#[derive(Debug)]
pub(super) struct Built {
    pub cache: Cache<PipelineKey, Arc<(wgpu::RenderPipeline, Recipe)>>,
    pub layouts: Layouts,
}

/// Shared, because an open pass learns only at a draw which variant it needs.
#[derive(Debug)]
pub(super) struct Store {
    pub template: Template,
    pub built: Mutex<Built>,
}

impl Store {
    pub fn built(&self) -> MutexGuard<'_, Built> {
        self.built.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Debug)]
pub(crate) struct Variant {
    pub output: Output,
    /// Why the output is programmable, if it is.
    pub reason: Option<Reason>,
    /// Whether nothing has to be set beside the pipeline.
    pub is_static: bool,
    /// The index of our bind group.
    pub group: u32,
    /// The same state by wgpu's blender, if that is exact and the policy allows it.
    pub native: Option<Arc<Variant>>,
    recipe: Recipe,
    store: Arc<Store>,
    /// For draws that start at an even triangle of a strip, and at an odd one.
    pipelines: [OnceLock<wgpu::RenderPipeline>; 2],
}

impl Variant {
    pub(super) fn new(
        store: &Arc<Store>,
        (output, reason): (Output, Option<Reason>),
        recipe: Recipe,
    ) -> Self {
        Self {
            output,
            reason,
            is_static: !output.needs_bind_group() && !output.uses_native_constant(),
            group: store.template.free_group(),
            native: None,
            recipe,
            store: store.clone(),
            pipelines: Default::default(),
        }
    }

    /// Why it reads a copy of the target, if it does.
    pub fn reads_copy(&self) -> Option<Reason> {
        self.reason.filter(|_| self.output.reads_copy())
    }

    pub fn topology(&self) -> wgpu::PrimitiveTopology {
        self.store.template.primitive.topology
    }

    pub fn samples(&self) -> u32 {
        self.store.template.multisample.count
    }

    pub fn immediate_size(&self) -> u32 {
        self.store.template.immediate_size
    }

    pub fn reads_primitive_index(&self) -> bool {
        self.store.template.shader.as_ref().is_ok_and(|shader| shader.reads_primitive_index())
    }

    #[inline]
    pub fn pipeline(&self, is_odd: bool) -> Result<&wgpu::RenderPipeline, PipelineError> {
        match self.pipelines[usize::from(is_odd)].get() {
            Some(pipeline) => Ok(pipeline),
            None => self.build(is_odd),
        }
    }

    #[cold]
    fn build(&self, is_odd: bool) -> Result<&wgpu::RenderPipeline, PipelineError> {
        let (template, mut variation) = (&self.store.template, self.recipe.variation);
        variation |= if is_odd { Variation::ODD_TRIANGLE } else { Variation::empty() };
        template.check(&self.output, self.reason)?;
        let (primitive, depth_stencil) = template.varied(variation);
        let key = (self.output, primitive, depth_stencil, template.needs_invariance(variation));
        let Built { cache, layouts } = &mut *self.store.built();
        let built = cache.get_or_create(key, |_| {
            let pipeline = template.build(&self.output, variation, layouts)?;
            Ok::<_, PipelineError>(Arc::new((
                pipeline,
                Recipe { variation, ..self.recipe.clone() },
            )))
        })?;
        Ok(self.pipelines[usize::from(is_odd)].get_or_init(|| built.0.clone()))
    }
}
