//! A host's pipeline descriptor, kept so that it can be built again for each state.

use super::objects::{pipeline_layout, shader_module};
use super::{OutputBindings, PipelineError, Variation, capture, wgpu_31};
use crate::d3d9::MAX_TARGETS;
use crate::plan::Output;
use crate::shader::{ENTRY_POINT, HostShader};

#[derive(Debug)]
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
    device: wgpu::Device,
    label: String,
    groups: Vec<Option<wgpu::BindGroupLayout>>,
    immediate_size: u32,
    vertex: Stage,
    buffers: Vec<Option<VertexBuffer>>,
    fragment: Stage,
    /// A shader that cannot be wrapped still serves the states that leave it alone.
    shader: Result<HostShader, String>,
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
        wgsl: &str,
        cache: Option<wgpu::PipelineCache>,
    ) -> Result<Self, PipelineError> {
        let vertex = &descriptor.vertex;
        let fragment = descriptor.fragment.as_ref().ok_or(PipelineError::NoFragmentStage)?;
        let buffer = |it: &wgpu::VertexBufferLayout<'_>| {
            (it.array_stride, it.step_mode, it.attributes.to_vec())
        };
        Ok(Self {
            device: device.clone(),
            label: descriptor.label.unwrap_or_default().into(),
            groups: layout.bind_group_layouts.iter().map(|group| group.cloned()).collect(),
            immediate_size: layout.immediate_size,
            vertex: Stage::new(vertex.module, vertex.entry_point, &vertex.compilation_options),
            buffers: vertex.buffers.iter().map(|it| it.as_ref().map(buffer)).collect(),
            fragment: Stage::new(
                fragment.module,
                fragment.entry_point,
                &fragment.compilation_options,
            ),
            shader: HostShader::new(
                wgsl,
                fragment.entry_point,
                fragment.compilation_options.constants,
            ),
            targets: fragment.targets.to_vec(),
            primitive: descriptor.primitive,
            depth_stencil: descriptor.depth_stencil.clone(),
            multisample: descriptor.multisample,
            multiview_mask: descriptor.multiview_mask,
            cache: cache.or_else(|| descriptor.cache.cloned()),
        })
    }

    /// The first bind group that the host does not use.
    pub fn free_group(&self) -> u32 {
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

    pub fn build(
        &self,
        output: &Output,
        variation: Variation,
        bindings: &mut OutputBindings,
    ) -> Result<wgpu::RenderPipeline, PipelineError> {
        let (group, limit) = (self.free_group(), self.device.limits().max_bind_groups);
        if output.needs_bind_group() && group >= limit {
            return Err(PipelineError::NoFreeBindGroup { label: self.label.clone(), limit });
        }
        let wrapped = self
            .wrapped(output)
            .map_err(|problem| PipelineError::CannotWrap { label: self.label.clone(), problem })?;
        Ok(capture(&self.device, || {
            let mut groups = self.groups.clone();
            groups.push(None);
            groups[group as usize] = bindings.layout(output);
            let layout = pipeline_layout(&self.device, &groups, self.immediate_size);
            let wrapped = wrapped.map(|wgsl| Stage {
                module: shader_module(&self.device, &wgsl),
                entry_point: Some(ENTRY_POINT.into()),
                constants: Vec::new(),
            });
            self.create(&layout, wrapped.as_ref().unwrap_or(&self.fragment), output, variation)
        })?)
    }

    /// The wrapped WGSL, unless the host's own module will do.
    fn wrapped(&self, output: &Output) -> Result<Option<String>, String> {
        let mut outputs = output.keys.into_iter().zip(self.output_floats());
        let lacks_alpha =
            outputs.any(|(key, floats)| key.is_some() && matches!(floats, Some(1..4)));
        if output.leaves_shader_alone() && !lacks_alpha {
            return Ok(None);
        }
        if output.reads_copy() && self.multiview_mask.is_some() {
            return Err("programmable blending does not work with multiview".into());
        }
        let shader = self.shader.as_ref().map_err(String::clone)?;
        shader.wrap(output, self.free_group()).map(Some)
    }

    fn create(
        &self,
        layout: &wgpu::PipelineLayout,
        fragment: &Stage,
        output: &Output,
        variation: Variation,
    ) -> wgpu::RenderPipeline {
        let mut targets = self.targets.clone();
        for (target, key) in targets.iter_mut().zip(output.keys) {
            *target = key.map(wgpu_31::color_target).or(target.take());
        }
        let buffers = Vec::from_iter(self.buffers.iter().map(|buffer| {
            let &(array_stride, step_mode, ref attributes) = buffer.as_ref()?;
            Some(wgpu::VertexBufferLayout { array_stride, step_mode, attributes })
        }));
        let (vertex_constants, fragment_constants) =
            (self.vertex.constants(), fragment.constants());
        let options =
            |constants| wgpu::PipelineCompilationOptions { constants, ..Default::default() };
        let (primitive, depth_stencil) = self.varied(variation);
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(&self.label),
            layout: Some(layout),
            vertex: wgpu::VertexState {
                module: &self.vertex.module,
                entry_point: self.vertex.entry_point.as_deref(),
                compilation_options: options(&vertex_constants),
                buffers: &buffers,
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
