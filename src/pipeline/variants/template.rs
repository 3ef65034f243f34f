//! A host's pipeline descriptor, kept so that it can be built again for each state.

use super::error::PipelineError;
use crate::d3d9::MAX_TARGETS;
use crate::output_merger::PipelineOverrides;
use crate::plan::{OutputMergerKey, Planner, Reason};
use crate::shader::{HostShader, with_invariant_position};
use crate::wgpu_util::objects::without_trailing_none;
use crate::wgpu_util::version;

/// What a host's fragment module was made from.
#[derive(Clone, Copy)]
pub(super) enum FragmentSource<'a> {
    Wgsl(&'a str),
    Module(&'a naga::Module),
}

#[derive(Clone, Debug)]
pub(super) struct ShaderStage {
    pub module: wgpu::ShaderModule,
    pub entry_point: Option<String>,
    pub constants: Vec<(String, f64)>,
}

impl ShaderStage {
    fn new(
        module: &wgpu::ShaderModule,
        entry_point: Option<&str>,
        options: &wgpu::PipelineCompilationOptions<'_>,
    ) -> Self {
        let constants = options.constants.iter().map(|(key, value)| (key.to_string(), *value));
        let entry_point = entry_point.map(String::from);
        Self { module: module.clone(), entry_point, constants: constants.collect() }
    }

    pub fn constants(&self) -> Vec<(&str, f64)> {
        self.constants.iter().map(|(key, value)| (key.as_str(), *value)).collect()
    }
}

#[derive(Debug)]
pub(super) struct OwnedVertexLayout {
    pub array_stride: wgpu::BufferAddress,
    pub step_mode: wgpu::VertexStepMode,
    pub attributes: Vec<wgpu::VertexAttribute>,
}

#[derive(Debug)]
pub(super) struct Template {
    pub device: wgpu::Device,
    pub label: String,
    pub groups: Vec<Option<wgpu::BindGroupLayout>>,
    pub immediate_size: u32,
    pub vertex: ShaderStage,
    /// The text of the vertex module with an invariant position, if we have it and it lacks that.
    pub invariant_wgsl: Option<String>,
    pub buffers: Vec<Option<OwnedVertexLayout>>,
    pub fragment: ShaderStage,
    /// A shader that cannot be wrapped still serves the states that leave it alone.
    pub shader: Result<HostShader, String>,
    pub targets: Vec<Option<wgpu::ColorTargetState>>,
    pub primitive: wgpu::PrimitiveState,
    pub depth_stencil: Option<wgpu::DepthStencilState>,
    pub multisample: wgpu::MultisampleState,
    pub multiview_mask: Option<std::num::NonZeroU32>,
    pub cache: Option<wgpu::PipelineCache>,
}

impl Template {
    pub fn new(
        device: &wgpu::Device,
        descriptor: &wgpu::RenderPipelineDescriptor<'_>,
        layout: &wgpu::PipelineLayoutDescriptor<'_>,
        source: FragmentSource<'_>,
        cache: Option<wgpu::PipelineCache>,
    ) -> Result<Self, PipelineError> {
        let vertex = &descriptor.vertex;
        let fragment = descriptor.fragment.as_ref().ok_or(PipelineError::NoFragmentStage)?;
        let buffer = |layout: &wgpu::VertexBufferLayout<'_>| OwnedVertexLayout {
            array_stride: layout.array_stride,
            step_mode: layout.step_mode,
            attributes: layout.attributes.to_vec(),
        };
        let (entry_point, constants) =
            (fragment.entry_point, fragment.compilation_options.constants);
        Ok(Self {
            invariant_wgsl: match source {
                FragmentSource::Wgsl(wgsl) if vertex.module == fragment.module => {
                    with_invariant_position(wgsl)
                }
                _ => None,
            },
            device: device.clone(),
            label: descriptor.label.unwrap_or_default().into(),
            groups: layout.bind_group_layouts.iter().map(|group| group.cloned()).collect(),
            immediate_size: layout.immediate_size,
            vertex: ShaderStage::new(
                vertex.module,
                vertex.entry_point,
                &vertex.compilation_options,
            ),
            buffers: version::vertex_layouts(vertex)
                .iter()
                .map(|slot| slot.as_ref().map(buffer))
                .collect(),
            fragment: ShaderStage::new(
                fragment.module,
                fragment.entry_point,
                &fragment.compilation_options,
            ),
            shader: match source {
                FragmentSource::Wgsl(wgsl) => HostShader::new(wgsl, entry_point, constants),
                FragmentSource::Module(module) => {
                    HostShader::of_module(module, entry_point, constants)
                }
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
        if version::A_GAP_LOSES_LATER_GROUPS {
            return without_trailing_none(&self.groups).len() as u32;
        }
        self.groups.iter().position(Option::is_none).unwrap_or(self.groups.len()) as u32
    }

    /// How many floats the shader writes to each target. An unreadable shader is trusted.
    pub fn output_floats(&self) -> [Option<u8>; MAX_TARGETS] {
        std::array::from_fn(|index| {
            self.shader.as_ref().map_or(Some(4), |shader| shader.floats_at(index as u32))
        })
    }

    /// The primitive and depth states under `overrides`. The cache is keyed by these, so that
    /// overrides which change nothing share a pipeline.
    pub fn overridden(
        &self,
        overrides: PipelineOverrides,
    ) -> (wgpu::PrimitiveState, Option<wgpu::DepthStencilState>) {
        let (mut primitive, mut depth_stencil) = (self.primitive, self.depth_stencil.clone());
        overrides.apply(&mut primitive, depth_stencil.as_mut());
        (primitive, depth_stencil)
    }

    /// Whether a draw with this variation has to meet, or be met at, the depth of another.
    pub fn needs_invariance(&self, overrides: PipelineOverrides) -> bool {
        overrides.intersects(PipelineOverrides::AFTER_A_PASS | PipelineOverrides::BEFORE_A_PASS)
            && self
                .depth_stencil
                .as_ref()
                .is_some_and(|depth| depth.depth_write_enabled == Some(true))
            && self.invariant_wgsl.is_some()
    }

    /// Fails if the pipeline has something that would change its meaning where the shader blends.
    pub fn check(&self, output: &OutputMergerKey, reason: Reason) -> Result<(), PipelineError> {
        let planner = Planner::default().with_support((&self.device).into());
        planner.check_readable(output, Some(reason)).map_err(PipelineError::Unreadable)?;
        let alters_alpha =
            output.keys[0].is_some_and(|key| key.programmable && key.write_mask != 0);
        let is_early = self.shader.as_ref().is_ok_and(HostShader::forces_early_tests);
        let has_side_effects = self.shader.as_ref().is_ok_and(|shader| shader.has_side_effects);
        let what = if self.multisample.alpha_to_coverage_enabled && alters_alpha {
            "alpha-to-coverage"
        } else if output.draws_each_sample() && is_early && self.depth_stencil.is_some() {
            "@early_depth_test(force) on a multisampled target"
        } else if output.draws_each_sample() && has_side_effects {
            "on a multisampled target, a fragment shader that writes to storage (it would run once for each sample)"
        } else {
            return Ok(());
        };
        Err(PipelineError::NeedsBlender { what, reason })
    }
}
