//! The cache over a host's pipeline.

use std::sync::{Arc, Mutex};

use super::build::LayoutCache;
use super::descriptor::Descriptor;
use super::error::PipelineError;
use super::pipeline::Pipeline;
use super::template::{FragmentSource, Template};
use super::variant::{BuiltPipelines, StandInView, StandInViews, Variant, VariantStore, Winding};
use crate::d3d9::{D3DRS_ALPHAREF, Format, MAX_TARGETS, RenderState};
use crate::output_merger::Options;
use crate::output_merger::PipelineOverrides;
use crate::output_merger::{OutputBindings, OutputConstants};
use crate::pipeline::warmup::PipelineList;
use crate::pipeline::warmup::SavedPipeline;
use crate::plan::{
    ColorSpace, FirstPrimitive, OutputMergerKey, Planner, Policy, Reason, Target, Views,
};
use crate::state::States;
use crate::wgpu_util::version;
use crate::wgpu_util::{Cache, CacheStats};
use crate::wgpu_util::{checked_shader_module, late_error, late_error_count};

/// Many raw states share a pipeline, so the shortcuts to them have a limit of their own.
const MAX_SHORTCUTS: usize = 1 << 14;
/// The bits above a state's output word.
const REFERENCE_SHIFT: u32 = 50;
const OVERRIDES_SHIFT: u32 = 58;

type Targets = [Option<Target>; MAX_TARGETS];

/// Every variant of one of the host's pipelines, built when a state first needs it.
///
/// D3D9's states decide the blend, the write masks and the alpha test. Everything else, such as
/// depth and culling, stays as the host's descriptor has it.
///
/// ```
/// use d3d9_blend::{Pipelines, Policy, States, d3d9::*, pipeline::Descriptor, wgpu};
///
/// # let headless = d3d9_blend::Device::headless(Policy::Native)?;
/// # let device = headless.raw();
/// let wgsl = "
///     @vertex fn vertex(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
///         return vec4f(f32(i & 1), f32(i >> 1), 0, 1);
///     }
///     @fragment fn fragment() -> @location(0) vec4f { return vec4f(1, 0.5, 0, 0.5); }";
/// let targets = [Some(wgpu::TextureFormat::Bgra8Unorm.into())];
/// let mut pipelines = Pipelines::from_wgsl(device, wgsl, &Descriptor::new(&targets), Policy::Native)?;
///
/// let mut states = States::default();
/// states.set_render_state(D3DRS_ALPHABLENDENABLE, true);
/// states.set_render_state(D3DRS_DESTBLEND, D3DBLEND_ONE);
/// let additive = pipelines.get(&states)?; // Then `additive.set(&mut pass)`, and draw.
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Pipelines {
    store: Arc<VariantStore>,
    planner: Planner,
    targets: Targets,
    /// The views that a stand-in has on this backend.
    stand_in_views: Views,
    /// Whether `D3DRS_ALPHAREF` is compiled into the shader.
    constant_reference: bool,
    /// `None` if the shader does not read `primitive_index`.
    first_primitive: Option<FirstPrimitive>,
    /// From a raw state to its place in `variants`, past the planner.
    shortcuts: foldhash::HashMap<u64, u32>,
    variants: Vec<Arc<Variant>>,
    shortcut_hits: u64,
    /// The cache's count when the shortcuts were last checked.
    evicted: u64,
    /// The count of late errors then.
    late_errors: u64,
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
        Self::register(device, descriptor, layout, FragmentSource::Wgsl(wgsl), options.into())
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
        let module = &checked_shader_module(device, wgsl).map_err(PipelineError::Refused)?;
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
        Self::register(device, descriptor, layout, FragmentSource::Module(module), options.into())
    }

    fn register(
        device: &wgpu::Device,
        descriptor: &wgpu::RenderPipelineDescriptor<'_>,
        layout: &wgpu::PipelineLayoutDescriptor<'_>,
        source: FragmentSource<'_>,
        options: Options,
    ) -> Result<Self, PipelineError> {
        let template = Template::new(device, descriptor, layout, source, options.cache.clone())?;
        let mut targets = [None; MAX_TARGETS];
        for (index, state) in template.targets.iter().take(MAX_TARGETS).enumerate() {
            let Some(state) = state.as_ref().filter(|target| !target.write_mask.is_empty()) else {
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
        let mut built = BuiltPipelines {
            cache: Cache::new(options.max_pipelines),
            layouts: LayoutCache::new(device),
        };
        Ok(Self {
            constant_reference: options.constant_alpha_reference
                || template.lacks_room(None, &mut built.layouts)
                // Adding our bind group would change the layout, and so clear the immediates.
                || version::IMMEDIATES_FOLLOW_THE_LAYOUT && template.immediate_size > 0,
            first_primitive: template.first_primitive(&mut built.layouts),
            store: Arc::new(VariantStore { template, built: Mutex::new(built) }),
            planner: options.planner(device.into()),
            targets,
            shortcut_hits: 0,
            evicted: 0,
            late_errors: late_error_count(),
            stand_in_views: match device.adapter_info().backend {
                wgpu::Backend::Gl => Views::Plain,
                _ => Views::Both,
            },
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
        self.change_target(index, |target| target.with_format(format))
    }

    /// Says what the floats of target `index` hold, where it stands for an integer format. The
    /// default is [`ColorSpace::Gamma`]; an HDR renderer's are [`ColorSpace::Linear`].
    ///
    /// # Errors
    /// If there is no such target, or its texture is not of floats.
    pub fn set_target_color_space(
        &mut self,
        index: u32,
        color_space: ColorSpace,
    ) -> Result<(), PipelineError> {
        self.change_target(index, |target| target.with_color_space(color_space))
    }

    fn change_target(
        &mut self,
        index: u32,
        change: impl FnOnce(Target) -> Result<Target, crate::plan::UnsupportedTarget>,
    ) -> Result<(), PipelineError> {
        let target = self.targets.get_mut(index as usize).and_then(Option::as_mut);
        let target = target.ok_or(PipelineError::NoSuchTarget(index))?;
        *target = change(*target)?;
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
        let index = self.find(states, PipelineOverrides::empty())?;
        let variant = &self.variants[index];
        if variant.is_static {
            let (raw, constants) =
                (variant.pipeline(Winding::AsDescribed)?, OutputConstants::default());
            return Ok(Pipeline { raw, constants, group: None });
        }
        if let Some(reason) = variant.reads_copy() {
            if let Err(unreadable @ PipelineError::Unreadable(_)) = variant.check() {
                return Err(unreadable);
            }
            return Err(PipelineError::NeedsRecorder(reason));
        }
        let (raw, constants) = (
            variant.pipeline(Winding::AsDescribed)?,
            OutputConstants::new(&variant.output, states),
        );
        let groups = self.bindings.groups(&variant.output, constants, |_| None)?;
        Ok(Pipeline { raw, constants, group: groups.map(|groups| (variant.group, groups)) })
    }

    /// Whether `states` reads the target, and so has to be drawn by a [`Recorder`](crate::Recorder).
    pub fn needs_recorder(&self, states: &States) -> bool {
        let (output, _) = self.plan(states, PipelineOverrides::empty(), self.targets);
        output.reads_copy()
    }

    /// The states of the pipelines that are held, to prepare them at the next start.
    pub fn list(&self) -> PipelineList {
        PipelineList::new(self.store.built().cache.values().map(|built| built.saved.clone()))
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
        overrides: PipelineOverrides,
    ) -> Result<&Arc<Variant>, PipelineError> {
        self.find(states, overrides).map(|index| &self.variants[index])
    }

    #[inline]
    fn find(
        &mut self,
        states: &States,
        overrides: PipelineOverrides,
    ) -> Result<usize, PipelineError> {
        late_error(&self.store.template.device)?;
        if std::mem::replace(&mut self.late_errors, late_error_count()) != self.late_errors {
            self.forget_shortcuts();
        }
        let mut word = states.output_word() | u64::from(overrides.bits()) << OVERRIDES_SHIFT;
        if self.constant_reference && states.is_on(RenderState::AlphaTestEnable) {
            word |= u64::from(states.render_state(D3DRS_ALPHAREF) as u8) << REFERENCE_SHIFT;
        }
        match self.shortcuts.get(&word) {
            Some(&index) => {
                self.shortcut_hits += 1;
                Ok(index as usize)
            }
            None => self.add(word, states, overrides),
        }
    }

    #[cold]
    fn add(
        &mut self,
        word: u64,
        states: &States,
        overrides: PipelineOverrides,
    ) -> Result<usize, PipelineError> {
        let mut variant = self.plan_variant(states, overrides, self.targets);
        let stand_ins = self.targets.map(|target| target?.stand_in(self.stand_in_views).or(target));
        let on_stand_in = self.plan_variant(states, overrides, stand_ins);
        let uses_stand_in = |variant: &Variant| variant.views != StandInViews::default();
        let differs =
            uses_stand_in(&on_stand_in) || on_stand_in.native.as_deref().is_some_and(uses_stand_in);
        // A state that wgpu blends on the host's target does not move to where the shader would.
        if differs && (variant.reason.is_some() || on_stand_in.reason.is_none()) {
            variant.on_stand_in = Some(on_stand_in.into());
        }
        if !variant.output.reads_copy() {
            variant.pipeline(Winding::AsDescribed)?;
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

    /// The variant that draws `states` to `targets`, with the native one that may take its place.
    fn plan_variant(
        &self,
        states: &States,
        overrides: PipelineOverrides,
        targets: Targets,
    ) -> Variant {
        let saved = SavedPipeline::new(states, overrides);
        let with_overrides = |overrides| {
            let (output, reason) = self.plan(states, overrides, targets);
            let mut variant = Variant::new(
                &self.store,
                output,
                reason,
                SavedPipeline { overrides, ..saved.clone() },
            );
            variant.views = std::array::from_fn(|index| {
                let (key, target) = output.keys[index].zip(self.targets[index])?;
                let view = StandInView {
                    storage: key.storage,
                    is_srgb: key.srgb_view,
                    color_space: target.color_space,
                };
                let format = version::conversions::texture_format(view.storage, view.is_srgb);
                (variant.host_format(index) != Some(format)).then_some(view)
            });
            variant
        };
        let mut variant = with_overrides(overrides);
        if variant.output.reads_copy() && self.planner.policy != Policy::Shader {
            let native = with_overrides(overrides | PipelineOverrides::NATIVE);
            variant.native = (!native.output.reads_copy()).then(|| native.into());
        }
        variant
    }

    fn plan(
        &self,
        states: &States,
        overrides: PipelineOverrides,
        targets: Targets,
    ) -> (OutputMergerKey, Option<Reason>) {
        let (template, mut planner) = (&self.store.template, self.planner);
        if overrides.contains(PipelineOverrides::NATIVE) {
            planner.policy = Policy::Native;
        }
        let written = template.output_floats().map(|floats| floats.is_some());
        let others = template.targets.iter().skip(1).any(Option::is_some);
        let (mut output, reason) = OutputMergerKey::new(&planner, states, targets, written, others);
        output.first_primitive = self.first_primitive.filter(|_| output.reads_copy());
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
