//! A host's pipeline descriptor, kept so that it can be built again for each state.

use std::collections::HashMap;

use super::bindings::OutputBindings;
use super::capture::{capture, host_module, is_refused};
use super::error::PipelineError;
use super::objects::{pipeline_layout, shader_module, without_trailing_none};
use super::variation::Variation;
use super::version::{self, conversions};
use crate::d3d9::{Compare, MAX_TARGETS};
use crate::plan::{AlphaTest, Output, Precision, Reason};
use crate::shader::{ENTRY_POINT, HostShader, with_invariant_position};

/// What a host's fragment module was made from.
#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    Wgsl(&'a str),
    Module(&'a naga::Module),
}

#[derive(Clone, Debug)]
struct Stage {
    module: wgpu::ShaderModule,
    entry_point: Option<String>,
    constants: Vec<(String, f64)>,
}

impl Stage {
    fn new(
        module: &wgpu::ShaderModule,
        entry_point: Option<&str>,
        options: &wgpu::PipelineCompilationOptions<'_>,
    ) -> Self {
        let constants = options.constants.iter().map(|(key, value)| (key.to_string(), *value));
        let entry_point = entry_point.map(String::from);
        Self { module: module.clone(), entry_point, constants: constants.collect() }
    }

    fn constants(&self) -> Vec<(&str, f64)> {
        self.constants.iter().map(|(key, value)| (key.as_str(), *value)).collect()
    }
}

type VertexBuffer = (wgpu::BufferAddress, wgpu::VertexStepMode, Vec<wgpu::VertexAttribute>);

#[derive(Debug)]
pub(super) struct Template {
    pub device: wgpu::Device,
    label: String,
    groups: Vec<Option<wgpu::BindGroupLayout>>,
    pub immediate_size: u32,
    vertex: Stage,
    /// The text of the vertex module with an invariant position, if we have it and it lacks that.
    invariant_wgsl: Option<String>,
    buffers: Vec<Option<VertexBuffer>>,
    fragment: Stage,
    /// A shader that cannot be wrapped still serves the states that leave it alone.
    pub shader: Result<HostShader, String>,
    pub targets: Vec<Option<wgpu::ColorTargetState>>,
    pub primitive: wgpu::PrimitiveState,
    depth_stencil: Option<wgpu::DepthStencilState>,
    pub multisample: wgpu::MultisampleState,
    multiview_mask: Option<std::num::NonZeroU32>,
    cache: Option<wgpu::PipelineCache>,
}

impl Template {
    pub fn new(
        device: &wgpu::Device,
        descriptor: &wgpu::RenderPipelineDescriptor<'_>,
        layout: &wgpu::PipelineLayoutDescriptor<'_>,
        source: Source<'_>,
        cache: Option<wgpu::PipelineCache>,
    ) -> Result<Self, PipelineError> {
        let vertex = &descriptor.vertex;
        let fragment = descriptor.fragment.as_ref().ok_or(PipelineError::NoFragmentStage)?;
        let buffer = |it: &wgpu::VertexBufferLayout<'_>| {
            (it.array_stride, it.step_mode, it.attributes.to_vec())
        };
        let (entry_point, constants) =
            (fragment.entry_point, fragment.compilation_options.constants);
        Ok(Self {
            invariant_wgsl: match source {
                Source::Wgsl(wgsl) if vertex.module == fragment.module => {
                    with_invariant_position(wgsl)
                }
                _ => None,
            },
            device: device.clone(),
            label: descriptor.label.unwrap_or_default().into(),
            groups: layout.bind_group_layouts.iter().map(|group| group.cloned()).collect(),
            immediate_size: layout.immediate_size,
            vertex: Stage::new(vertex.module, vertex.entry_point, &vertex.compilation_options),
            buffers: version::vertex_layouts(vertex)
                .iter()
                .map(|it| it.as_ref().map(buffer))
                .collect(),
            fragment: Stage::new(
                fragment.module,
                fragment.entry_point,
                &fragment.compilation_options,
            ),
            shader: match source {
                Source::Wgsl(wgsl) => HostShader::new(wgsl, entry_point, constants),
                Source::Module(module) => HostShader::of_module(module, entry_point, constants),
            },
            targets: fragment.targets.to_vec(),
            primitive: descriptor.primitive,
            depth_stencil: descriptor.depth_stencil.clone(),
            multisample: descriptor.multisample,
            multiview_mask: descriptor.multiview_mask,
            cache: cache.or_else(|| descriptor.cache.cloned()),
        })
    }

    /// The first bind group that the host does not use, and that we can take and leave again.
    pub fn free_group(&self) -> u32 {
        if super::version::A_GAP_LOSES_LATER_GROUPS {
            return without_trailing_none(&self.groups).len() as u32;
        }
        self.groups.iter().position(Option::is_none).unwrap_or(self.groups.len()) as u32
    }

    /// How many floats the shader writes to each target. An unreadable shader is trusted.
    pub fn output_floats(&self) -> [Option<u8>; MAX_TARGETS] {
        std::array::from_fn(|index| {
            self.shader.as_ref().map_or(Some(4), |it| it.floats_at(index as u32))
        })
    }

    /// wgpu would ignore variations that change nothing, but each would be another pipeline.
    pub fn varied(
        &self,
        variation: Variation,
    ) -> (wgpu::PrimitiveState, Option<wgpu::DepthStencilState>) {
        let (mut primitive, mut depth_stencil) = (self.primitive, self.depth_stencil.clone());
        variation.apply(&mut primitive, depth_stencil.as_mut());
        (primitive, depth_stencil)
    }

    /// Whether the layout has neither a free group nor a free uniform binding in it.
    pub fn lacks_room(&self, layouts: &mut Layouts) -> bool {
        let limits = self.device.limits();
        let uniforms = self.shader.as_ref().map_or(0, |shader| shader.uniforms);
        let alpha_test = Some(AlphaTest {
            compare: Compare::Less,
            precision: Precision::Float32,
            reference: None,
        });
        // A layout does not tell what it holds, so wgpu is asked. A browser answers too late.
        let ours = layouts.bindings.layout(&Output { alpha_test, ..Output::default() });
        self.free_group() >= limits.max_bind_groups
            || cfg!(target_family = "wasm")
                && uniforms >= limits.max_uniform_buffers_per_shader_stage as usize
            || is_refused(&self.device, || drop(self.layout(ours)))
    }

    /// Whether a draw with this variation has to meet, or be met at, the depth of another.
    pub fn needs_invariance(&self, variation: Variation) -> bool {
        variation.intersects(Variation::AFTER_A_PASS | Variation::BEFORE_A_PASS)
            && self.depth_stencil.as_ref().is_some_and(|it| it.depth_write_enabled == Some(true))
            && self.invariant_wgsl.is_some()
    }

    /// Fails if the pipeline has something that would change its meaning under `output`.
    pub fn check(&self, output: &Output, reason: Option<Reason>) -> Result<(), PipelineError> {
        let Some(reason) = reason else { return Ok(()) };
        let alters_alpha =
            output.keys[0].is_some_and(|key| key.programmable && key.write_mask != 0);
        let is_early = self.shader.as_ref().is_ok_and(HostShader::forces_early_tests);
        let what = if self.multisample.alpha_to_coverage_enabled && alters_alpha {
            "alpha-to-coverage"
        } else if output.draws_each_sample() && is_early && self.depth_stencil.is_some() {
            "@early_depth_test(force) on a multisampled target"
        } else {
            return Ok(());
        };
        Err(PipelineError::NeedsBlender { what, reason })
    }

    pub fn build(
        &self,
        output: &Output,
        variation: Variation,
        layouts: &mut Layouts,
    ) -> Result<wgpu::RenderPipeline, PipelineError> {
        let limit = self.device.limits().max_bind_groups;
        if output.needs_bind_group() && self.free_group() >= limit {
            return Err(PipelineError::NoFreeBindGroup { label: self.label.clone(), limit });
        }
        let cannot_wrap =
            |problem| PipelineError::CannotWrap { label: self.label.clone(), problem };
        let fragment = self.wrapped(output).map_err(cannot_wrap)?;
        let ours = layouts.bindings.layout(output);
        let layout = match layouts.made.get(&ours) {
            Some(layout) => layout.clone(),
            None => capture(&self.device, || self.layout(ours.clone()))?,
        };
        layouts.made.insert(ours, layout.clone());
        Ok(capture(&self.device, || {
            let mut vertex = self.vertex.clone();
            if let Some(wgsl) =
                self.invariant_wgsl.as_ref().filter(|_| self.needs_invariance(variation))
            {
                vertex.module = shader_module(&self.device, wgsl);
            }
            self.create(&layout, [&vertex, &fragment], output, variation)
        })?)
    }

    fn layout(&self, ours: Option<wgpu::BindGroupLayout>) -> wgpu::PipelineLayout {
        let mut groups = self.groups.clone();
        groups.push(None);
        groups[self.free_group() as usize] = ours;
        pipeline_layout(&self.device, &groups, self.immediate_size)
    }

    /// The fragment stage: the host's own, if that will do.
    fn wrapped(&self, output: &Output) -> Result<Stage, String> {
        let mut outputs = output.keys.into_iter().zip(self.output_floats());
        let lacks_alpha =
            outputs.any(|(key, floats)| key.is_some() && matches!(floats, Some(1..4)));
        if output.leaves_shader_alone() && !lacks_alpha {
            return Ok(self.fragment.clone());
        }
        if output.reads_copy() && self.multiview_mask.is_some() {
            return Err("programmable blending does not work with multiview".into());
        }
        let shader = self.shader.as_ref().map_err(String::clone)?;
        let wgsl = shader.wrap(output, self.free_group())?;
        Ok(Stage {
            module: host_module(&self.device, &wgsl)?,
            entry_point: Some(ENTRY_POINT.into()),
            constants: shader.constants.clone(),
        })
    }

    fn create(
        &self,
        layout: &wgpu::PipelineLayout,
        [vertex, fragment]: [&Stage; 2],
        output: &Output,
        variation: Variation,
    ) -> wgpu::RenderPipeline {
        let mut targets = self.targets.clone();
        for (target, key) in targets.iter_mut().zip(output.keys) {
            *target = key.map(conversions::color_target_of).or(target.take());
        }
        let buffers = Vec::from_iter(self.buffers.iter().map(|buffer| {
            let &(array_stride, step_mode, ref attributes) = buffer.as_ref()?;
            Some(wgpu::VertexBufferLayout { array_stride, step_mode, attributes })
        }));
        let (vertex_constants, fragment_constants) = (vertex.constants(), fragment.constants());
        let options =
            |constants| wgpu::PipelineCompilationOptions { constants, ..Default::default() };
        let (primitive, depth_stencil) = self.varied(variation);
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(&self.label),
            layout: Some(layout),
            vertex: wgpu::VertexState {
                module: &vertex.module,
                entry_point: vertex.entry_point.as_deref(),
                compilation_options: options(&vertex_constants),
                buffers: &version::vertex_slots(buffers),
            },
            fragment: Some(wgpu::FragmentState {
                module: &fragment.module,
                entry_point: fragment.entry_point.as_deref(),
                compilation_options: options(&fragment_constants),
                targets: &targets,
            }),
            primitive,
            depth_stencil,
            multisample: self.multisample,
            multiview_mask: self.multiview_mask,
            cache: self.cache.as_ref(),
        })
    }
}

/// Variants share their layout where they can, so that going from one to another disturbs least.
#[derive(Debug)]
pub(super) struct Layouts {
    bindings: OutputBindings,
    /// By the layout of our own group.
    made: HashMap<Option<wgpu::BindGroupLayout>, wgpu::PipelineLayout>,
}

impl Layouts {
    pub fn new(device: &wgpu::Device) -> Self {
        Self { bindings: OutputBindings::new(device), made: HashMap::new() }
    }
}
