//! The cache over a host's pipeline.

use std::sync::{Arc, Mutex};

use super::bindings::{Constants, Groups, OutputBindings};
use super::cache::{Cache, CacheStats};
use super::capture::{host_module, late_error};
use super::descriptor::Descriptor;
use super::error::PipelineError;
use super::list::PipelineList;
use super::options::Options;
use super::recipe::Recipe;
use super::template::{Layouts, Source, Template};
use super::variant::{Built, Store, Variant};
use super::variation::Variation;
use super::version;
use crate::d3d9::{D3DRS_ALPHAREF, Format, MAX_TARGETS, RenderState};
use crate::plan::{Output, Planner, Policy, Reason, Target};
use crate::state::States;

/// Many raw states share a pipeline, so the shortcuts to them have a limit of their own.
const MAX_SHORTCUTS: usize = 1 << 14;
/// The bits above a state's output word.
const REFERENCE_SHIFT: u32 = 50;
const VARIATION_SHIFT: u32 = 58;

/// The pipeline of one state, with what has to be set beside it.
#[derive(Clone, Debug)]
pub struct Pipeline<'a> {
    raw: &'a wgpu::RenderPipeline,
    constants: Constants,
    /// With its index.
    group: Option<(u32, Groups)>,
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
    /// there needs [`Options::constant_alpha_reference`].
    pub fn raw(&self) -> &wgpu::RenderPipeline {
        self.raw
    }
}

/// Every variant of one of the host's pipelines, built when a state first needs it.
///
/// D3D9's states decide the blend, the write masks and the alpha test. Everything else, such as
/// depth and culling, stays as the host's descriptor has it.
#[derive(Debug)]
pub struct Pipelines {
    store: Arc<Store>,
    planner: Planner,
    targets: [Option<Target>; MAX_TARGETS],
    constant_reference: bool,
    /// From a raw state to its place in `variants`, past the planner.
    shortcuts: foldhash::HashMap<u64, u32>,
    variants: Vec<Arc<Variant>>,
    shortcut_hits: u64,
    /// The cache's count when the shortcuts were last checked.
    evicted: u64,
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
        Self::register(device, descriptor, layout, Source::Wgsl(wgsl), options.into())
    }

    /// Registers a pipeline whose two stages are in `wgsl`, and makes their module.
    ///
    /// # Errors
    /// If wgpu refuses the WGSL, or target 0 has a format that D3D9 lacks.
    pub fn from_wgsl(
        device: &wgpu::Device,
        wgsl: &str,
        descriptor: &Descriptor<'_>,
        options: impl Into<Options>,
    ) -> Result<Self, PipelineError> {
        let module = &host_module(device, wgsl).map_err(PipelineError::Refused)?;
        let (constants, [vertex, fragment]) = (descriptor.constants, descriptor.entry_points);
        let compilation_options =
            wgpu::PipelineCompilationOptions { constants, ..Default::default() };
        let whole = wgpu::RenderPipelineDescriptor {
            label: descriptor.label,
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: vertex,
                compilation_options: compilation_options.clone(),
                buffers: &version::vertex_slots(
                    descriptor.buffers.iter().cloned().map(Some).collect(),
                ),
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: fragment,
                compilation_options,
                targets: descriptor.targets,
            }),
            primitive: descriptor.primitive,
            depth_stencil: descriptor.depth_stencil.clone(),
            multisample: descriptor.multisample,
            multiview_mask: None,
            cache: None,
        };
        Self::new(device, &whole, &descriptor.layout, wgsl, options)
    }

    /// Like [`Pipelines::new`], for a fragment module that came from SPIR-V, GLSL or a
    /// preprocessor. To be wrapped, it is written as WGSL; if that would change a buffer's layout,
    /// the states that need wrapping are refused.
    ///
    /// # Errors
    /// As for [`Pipelines::new`].
    pub fn from_naga(
        device: &wgpu::Device,
        descriptor: &wgpu::RenderPipelineDescriptor<'_>,
        layout: &wgpu::PipelineLayoutDescriptor<'_>,
        module: &naga::Module,
        options: impl Into<Options>,
    ) -> Result<Self, PipelineError> {
        Self::register(device, descriptor, layout, Source::Module(module), options.into())
    }

    fn register(
        device: &wgpu::Device,
        descriptor: &wgpu::RenderPipelineDescriptor<'_>,
        layout: &wgpu::PipelineLayoutDescriptor<'_>,
        source: Source<'_>,
        options: Options,
    ) -> Result<Self, PipelineError> {
        let template = Template::new(device, descriptor, layout, source, options.cache.clone())?;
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
        let mut built =
            Built { cache: Cache::new(options.max_pipelines), layouts: Layouts::new(device) };
        Ok(Self {
            constant_reference: options.constant_alpha_reference
                || template.lacks_room(&mut built.layouts),
            store: Arc::new(Store { template, built: Mutex::new(built) }),
            planner: options.planner(device.into()),
            targets,
            shortcut_hits: 0,
            evicted: 0,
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
            let (raw, constants) = (variant.pipeline(false)?, Constants::default());
            return Ok(Pipeline { raw, constants, group: None });
        }
        if let Some(reason) = variant.reads_copy() {
            return Err(PipelineError::NeedsRecorder(reason));
        }
        let (raw, constants) = (variant.pipeline(false)?, Constants::new(&variant.output, states));
        let groups = self.bindings.groups(&variant.output, constants, |_| None)?;
        Ok(Pipeline { raw, constants, group: groups.map(|groups| (variant.group, groups)) })
    }

    /// Whether `states` reads the target, and so has to be drawn by a [`Recorder`](crate::Recorder).
    pub fn needs_recorder(&self, states: &States) -> bool {
        self.plan(states, Variation::empty()).0.reads_copy()
    }

    /// The states of the pipelines that are held, to prepare them at the next start.
    pub fn list(&self) -> PipelineList {
        PipelineList::new(self.store.built().cache.values().map(|built| built.1.clone()))
    }

    /// The cache's counters.
    pub fn stats(&self) -> CacheStats {
        let stats = self.store.built().cache.stats;
        CacheStats { hits: stats.hits + self.shortcut_hits, ..stats }
    }

    #[inline]
    pub(crate) fn variant(
        &mut self,
        states: &States,
        variation: Variation,
    ) -> Result<&Arc<Variant>, PipelineError> {
        self.find(states, variation).map(|index| &self.variants[index])
    }

    #[inline]
    fn find(&mut self, states: &States, variation: Variation) -> Result<usize, PipelineError> {
        late_error(&self.store.template.device)?;
        let mut word = states.output_word() | u64::from(variation.bits()) << VARIATION_SHIFT;
        if self.constant_reference && states.is_on(RenderState::AlphaTestEnable) {
            word |= u64::from(states.render_state(D3DRS_ALPHAREF) as u8) << REFERENCE_SHIFT;
        }
        match self.shortcuts.get(&word) {
            Some(&index) => {
                self.shortcut_hits += 1;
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
        let plan @ (output, reason) = self.plan(states, variation);
        self.planner.check_readable(&output, reason).map_err(PipelineError::Unreadable)?;
        let recipe = Recipe::new(states, variation);
        let mut variant = Variant::new(&self.store, plan, recipe.clone());
        let variation = variation | Variation::NATIVE;
        let native = self.plan(states, variation);
        if output.reads_copy() && !native.0.reads_copy() && self.planner.policy != Policy::Shader {
            let native = Variant::new(&self.store, native, Recipe { variation, ..recipe });
            variant.native = Some(native.into());
        } else if !output.reads_copy() {
            variant.pipeline(false)?;
        }
        // Shortcuts would keep an evicted pipeline alive, and hide from the cache what is in use.
        let evicted = self.stats().evicted;
        if std::mem::replace(&mut self.evicted, evicted) != evicted
            || self.variants.len() == MAX_SHORTCUTS
        {
            self.forget_shortcuts();
        }
        self.shortcuts.insert(word, self.variants.len() as u32);
        self.variants.push(variant.into());
        Ok(self.variants.len() - 1)
    }

    fn plan(&self, states: &States, variation: Variation) -> (Output, Option<Reason>) {
        let (template, mut planner) = (&self.store.template, self.planner);
        if variation.contains(Variation::NATIVE) {
            planner.policy = Policy::Native;
        }
        let written = template.output_floats().map(|floats| floats.is_some());
        let others = template.targets.iter().skip(1).any(Option::is_some);
        let (mut output, reason) = Output::new(&planner, states, self.targets, written, others);
        if let Some(test) = output.alpha_test.as_mut().filter(|_| self.constant_reference) {
            test.reference = Some(states.render_state(D3DRS_ALPHAREF) as u8);
        }
        (output, reason)
    }

    fn forget_shortcuts(&mut self) {
        self.shortcuts.clear();
        self.variants.clear();
    }
}
