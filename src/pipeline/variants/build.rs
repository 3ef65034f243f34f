//! Builds a template into the pipeline of one state.

use std::collections::HashMap;

use super::error::PipelineError;
use super::template::{OwnedVertexLayout, ShaderStage, Template};
use crate::d3d9::Compare;
use crate::output_merger::{OutputBindings, PipelineOverrides};
use crate::plan::{AlphaTest, FirstPrimitive, OutputMergerKey, Precision};
use crate::shader::ENTRY_POINT;
use crate::wgpu_util::objects::{pipeline_layout, shader_module};
use crate::wgpu_util::version::{self, conversions};
use crate::wgpu_util::{checked_shader_module, is_refused, with_error_scope};

impl Template {
    /// The best way that the layout and the shader allow. `None` if it does not read `primitive_index`.
    pub fn first_primitive(&self, layouts: &mut LayoutCache) -> Option<FirstPrimitive> {
        let shader = self.shader.as_ref().ok().filter(|shader| shader.reads_primitive_index())?;
        Some(if self.lacks_room(Some(FirstPrimitive::Table), layouts) {
            FirstPrimitive::OwnGroup
        } else if shader.forces_early_tests() {
            FirstPrimitive::Table
        } else {
            FirstPrimitive::TableWithGaps
        })
    }

    /// Whether the layout lacks a free group for our constants, or the uniform bindings that they take.
    pub fn lacks_room(
        &self,
        first_primitive: Option<FirstPrimitive>,
        layouts: &mut LayoutCache,
    ) -> bool {
        let limits = self.device.limits();
        let uniforms = self.shader.as_ref().map_or(0, |shader| shader.uniforms);
        let alpha_test = Some(AlphaTest {
            compare: Compare::Less,
            precision: Precision::Float32,
            reference: None,
        });
        let output = OutputMergerKey { alpha_test, first_primitive, ..OutputMergerKey::default() };
        let needed = uniforms + 1 + usize::from(output.has_primitive_table());
        // A layout does not tell what it holds, so wgpu is asked. A browser answers too late.
        let ours = layouts.bindings.layout(&output);
        self.free_group() >= limits.max_bind_groups
            || cfg!(target_family = "wasm")
                && needed > limits.max_uniform_buffers_per_shader_stage as usize
            || is_refused(&self.device, |_| drop(self.layout(ours)))
    }

    pub fn build(
        &self,
        output: &OutputMergerKey,
        overrides: PipelineOverrides,
        layouts: &mut LayoutCache,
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
            None => with_error_scope(&self.device, || self.layout(ours.clone()))?,
        };
        layouts.made.insert(ours, layout.clone());
        Ok(with_error_scope(&self.device, || {
            let mut vertex = self.vertex.clone();
            if let Some(wgsl) =
                self.invariant_wgsl.as_ref().filter(|_| self.needs_invariance(overrides))
            {
                vertex.module = shader_module(&self.device, wgsl);
            }
            self.create(&layout, [&vertex, &fragment], output, overrides)
        })?)
    }

    fn layout(&self, ours: Option<wgpu::BindGroupLayout>) -> wgpu::PipelineLayout {
        let mut groups = self.groups.clone();
        groups.push(None);
        groups[self.free_group() as usize] = ours;
        pipeline_layout(&self.device, &groups, self.immediate_size)
    }

    /// The fragment stage: the host's own, if that will do.
    fn wrapped(&self, output: &OutputMergerKey) -> Result<ShaderStage, String> {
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
        Ok(ShaderStage {
            module: checked_shader_module(&self.device, &wgsl)?,
            entry_point: Some(ENTRY_POINT.into()),
            constants: shader.constants.clone(),
        })
    }

    fn create(
        &self,
        layout: &wgpu::PipelineLayout,
        [vertex, fragment]: [&ShaderStage; 2],
        output: &OutputMergerKey,
        overrides: PipelineOverrides,
    ) -> wgpu::RenderPipeline {
        let mut targets = self.targets.clone();
        for (target, key) in targets.iter_mut().zip(output.keys) {
            *target = key.map(conversions::color_target_of).or(target.take());
        }
        let buffers = Vec::from_iter(self.buffers.iter().map(|buffer| {
            let &OwnedVertexLayout { array_stride, step_mode, ref attributes } = buffer.as_ref()?;
            Some(wgpu::VertexBufferLayout { array_stride, step_mode, attributes })
        }));
        let (vertex_constants, fragment_constants) = (vertex.constants(), fragment.constants());
        let options =
            |constants| wgpu::PipelineCompilationOptions { constants, ..Default::default() };
        let (primitive, depth_stencil) = self.overridden(overrides);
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
pub(super) struct LayoutCache {
    bindings: OutputBindings,
    /// By the layout of our own group.
    made: HashMap<Option<wgpu::BindGroupLayout>, wgpu::PipelineLayout>,
}

impl LayoutCache {
    pub fn new(device: &wgpu::Device) -> Self {
        Self { bindings: OutputBindings::new(device), made: HashMap::new() }
    }
}
