//! The cache over a host's pipeline.

use std::sync::Arc;

use super::template::Template;
use super::*;
use crate::d3d9::{Format, MAX_TARGETS};
use crate::plan::{Output, Planner, Reason, Target};
use crate::state::States;

/// Many raw states share a pipeline, so the shortcuts to them have a limit of their own.
const MAX_SHORTCUTS: usize = 1 << 14;
/// The first bit above a state's output word.
const VARIATION_SHIFT: u32 = 56;

type PipelineKey = (Output, wgpu::PrimitiveState, Option<wgpu::DepthStencilState>);

#[derive(Debug)]
struct Built {
    pipeline: wgpu::RenderPipeline,
    recipe: Recipe,
}

/// What one raw state needs, worked out once.
#[derive(Debug)]
pub(crate) struct Variant {
    built: Arc<Built>,
    pub output: Output,
    /// Why the output reads a copy of the target, if it does.
    pub reads_copy: Option<Reason>,
    is_static: bool,
    group: u32,
}

impl Variant {
    pub fn with(&self, constants: Constants, group: Option<wgpu::BindGroup>) -> Pipeline<'_> {
        Pipeline { variant: self, constants, group }
    }
}

/// The pipeline of one state, with what has to be set beside it.
#[derive(Clone, Debug)]
pub struct Pipeline<'a> {
    variant: &'a Variant,
    constants: Constants,
    group: Option<wgpu::BindGroup>,
}

impl Pipeline<'_> {
    /// Sets the pipeline, and the blend constant and one bind group if the state needs them.
    pub fn set(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(self.raw());
        self.constants.set_blend_constant(pass);
        if let Some(group) = &self.group {
            pass.set_bind_group(self.variant.group, group, &[]);
        }
    }

    /// The pipeline itself, to sort or compare by.
    pub fn raw(&self) -> &wgpu::RenderPipeline {
        &self.variant.built.pipeline
    }
}

/// Every variant of one of the host's pipelines, built when a state first needs it.
///
/// D3D9's states decide the blend, the write masks and the alpha test. Everything else, such as
/// depth and culling, stays as the host's descriptor has it.
#[derive(Debug)]
pub struct Pipelines {
    template: Template,
    planner: Planner,
    targets: [Option<Target>; MAX_TARGETS],
    cache: Cache<PipelineKey, Arc<Built>>,
    /// From a raw state to its place in `variants`, past the planner.
    shortcuts: foldhash::HashMap<u64, u32>,
    variants: Vec<Variant>,
    bindings: OutputBindings,
}

impl Pipelines {
    /// Registers a pipeline. Nothing is built yet.
    ///
    /// `layout` takes the place of `descriptor.layout`, since one bind group may have to be added
    /// to it, and `wgsl` is the text of the fragment module. Among the first four targets, those
    /// in a format that D3D9 has and with a write mask that is not empty follow D3D9's states;
    /// the others stay as described.
    ///
    /// # Errors
    /// If there is no fragment stage, or target 0 has a format that D3D9 lacks.
    pub fn new(
        device: &wgpu::Device,
        descriptor: &wgpu::RenderPipelineDescriptor<'_>,
        layout: &wgpu::PipelineLayoutDescriptor<'_>,
        wgsl: &str,
        options: impl Into<Options>,
    ) -> Result<Self, PipelineError> {
        let options = options.into();
        let template = Template::new(device, descriptor, layout, wgsl, options.cache.clone())?;
        let mut targets = [None; MAX_TARGETS];
        for (index, state) in template.targets.iter().take(MAX_TARGETS).enumerate() {
            let Some(state) = state.as_ref().filter(|it| !it.write_mask.is_empty()) else {
                continue;
            };
            match Target::try_from(state.format) {
                Ok(target) => {
                    targets[index] = Some(target.with_samples(template.multisample.count))
                }
                Err(unsupported) if index == 0 => return Err(unsupported.into()),
                Err(_) => {}
            }
        }
        Ok(Self {
            template,
            planner: options.planner(device.into()),
            targets,
            cache: Cache::new(options.max_pipelines),
            shortcuts: foldhash::HashMap::default(),
            variants: Vec::new(),
            bindings: OutputBindings::new(device),
        })
    }

    /// Says which D3D9 format target `index` stands for, such as `X8R8G8B8` for a back buffer.
    ///
    /// # Errors
    /// If there is no such target, or its texture cannot hold `format`.
    pub fn set_target_format(&mut self, index: u32, format: Format) -> Result<(), PipelineError> {
        let target = self.targets.get_mut(index as usize).and_then(Option::as_mut);
        let target = target.ok_or(PipelineError::NoSuchTarget(index))?;
        *target = target.with_format(format)?;
        self.forget_shortcuts();
        Ok(())
    }

    /// The pipeline for `states`, to set on the host's own render pass.
    ///
    /// Once a state has been seen, this is one look-up in a hash map and does not allocate.
    ///
    /// # Errors
    /// [`PipelineError::NeedsRecorder`] if the state reads the target, and others if the pipeline
    /// cannot be built.
    #[inline]
    pub fn get(&mut self, states: &States) -> Result<Pipeline<'_>, PipelineError> {
        let index = self.find(states, Variation::empty())?;
        let variant = &self.variants[index];
        if variant.is_static {
            return Ok(variant.with(Constants::default(), None));
        }
        if let Some(reason) = variant.reads_copy {
            return Err(PipelineError::NeedsRecorder(reason));
        }
        let constants = Constants::new(&variant.output, states);
        Ok(variant.with(constants, self.bindings.group(&variant.output, constants, |_| None)?))
    }

    /// Whether `states` reads the target, and so has to be drawn by a [`Recorder`](crate::Recorder).
    pub fn needs_recorder(&self, states: &States) -> bool {
        self.plan(states).0.reads_copy()
    }

    /// The states of the pipelines that are held, to prepare them at the next start.
    pub fn list(&self) -> PipelineList {
        PipelineList::new(self.cache.values().map(|built| built.recipe.clone()))
    }

    /// The cache's counters.
    pub fn stats(&self) -> CacheStats {
        self.cache.stats
    }

    pub(crate) fn variant(
        &mut self,
        states: &States,
        variation: Variation,
    ) -> Result<Variant, PipelineError> {
        let index = self.find(states, variation)?;
        let variant = &self.variants[index];
        Ok(Variant { built: variant.built.clone(), ..*variant })
    }

    pub(crate) fn topology(&self) -> wgpu::PrimitiveTopology {
        self.template.primitive.topology
    }

    pub(crate) fn samples(&self) -> u32 {
        self.template.multisample.count
    }

    #[inline]
    fn find(&mut self, states: &States, variation: Variation) -> Result<usize, PipelineError> {
        let word = states.output_word() | u64::from(variation.bits()) << VARIATION_SHIFT;
        match self.shortcuts.get(&word) {
            Some(&index) => {
                self.cache.stats.hits += 1;
                Ok(index as usize)
            }
            None => self.add(word, states, variation),
        }
    }

    #[cold]
    fn add(
        &mut self,
        word: u64,
        states: &States,
        variation: Variation,
    ) -> Result<usize, PipelineError> {
        let (output, reason) = self.plan(states);
        let reads_copy = reason.filter(|_| output.reads_copy());
        self.planner.check_readable(&output, reason).map_err(PipelineError::Unreadable)?;
        let (primitive, depth_stencil) = self.template.varied(variation);
        let evicted = self.cache.stats.evicted;
        let built = self.cache.get_or_create((output, primitive, depth_stencil), |_| {
            let pipeline = self.template.build(&output, variation, &mut self.bindings)?;
            Ok::<_, PipelineError>(Arc::new(Built {
                pipeline,
                recipe: Recipe::new(states, variation),
            }))
        })?;
        // Shortcuts would keep an evicted pipeline alive, and hide from the cache what is in use.
        if self.cache.stats.evicted != evicted || self.variants.len() == MAX_SHORTCUTS {
            self.forget_shortcuts();
        }
        let is_static = !output.needs_bind_group() && !output.uses_native_constant();
        let (index, group) = (self.variants.len(), self.template.free_group());
        self.variants.push(Variant { built, output, reads_copy, is_static, group });
        self.shortcuts.insert(word, index as u32);
        Ok(index)
    }

    fn plan(&self, states: &States) -> (Output, Option<Reason>) {
        let written = self.template.output_floats().map(|floats| floats.is_some());
        let others = self.template.targets.iter().skip(1).any(Option::is_some);
        Output::new(&self.planner, states, self.targets, written, others)
    }

    fn forget_shortcuts(&mut self) {
        self.shortcuts.clear();
        self.variants.clear();
    }
}
