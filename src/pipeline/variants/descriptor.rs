//! A pipeline's description without its shader modules.

/// What a `wgpu::RenderPipelineDescriptor` says beside its modules, for
/// [`Pipelines::from_wgsl`](super::Pipelines::from_wgsl). What is not given has wgpu's default.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Descriptor<'a> {
    pub(super) label: Option<&'a str>,
    pub(super) layout: wgpu::PipelineLayoutDescriptor<'a>,
    pub(super) entry_points: [Option<&'a str>; 2],
    pub(super) constants: &'a [(&'a str, f64)],
    pub(super) buffers: &'a [wgpu::VertexBufferLayout<'a>],
    pub(super) targets: &'a [Option<wgpu::ColorTargetState>],
    pub(super) primitive: wgpu::PrimitiveState,
    pub(super) depth_stencil: Option<wgpu::DepthStencilState>,
    pub(super) multisample: wgpu::MultisampleState,
}

impl<'a> Descriptor<'a> {
    /// A pipeline that draws to these targets, with no buffer and no bind group.
    pub fn new(targets: &'a [Option<wgpu::ColorTargetState>]) -> Self {
        Self { targets, ..Self::default() }
    }

    /// The same with a label, which errors quote.
    pub fn with_label(self, label: &'a str) -> Self {
        Self { label: Some(label), ..self }
    }

    /// The same with these bind groups and immediates.
    pub fn with_layout(self, layout: &wgpu::PipelineLayoutDescriptor<'a>) -> Self {
        Self { layout: layout.clone(), ..self }
    }

    /// The same with these entry points, for WGSL that has several of a stage.
    pub fn with_entry_points(self, vertex: &'a str, fragment: &'a str) -> Self {
        Self { entry_points: [Some(vertex), Some(fragment)], ..self }
    }

    /// The same with these values of overrides, in both stages.
    pub fn with_constants(self, constants: &'a [(&'a str, f64)]) -> Self {
        Self { constants, ..self }
    }

    /// The same with these vertex buffers.
    pub fn with_buffers(self, buffers: &'a [wgpu::VertexBufferLayout<'a>]) -> Self {
        Self { buffers, ..self }
    }

    /// The same with this topology and culling.
    pub fn with_primitive(self, primitive: wgpu::PrimitiveState) -> Self {
        Self { primitive, ..self }
    }

    /// The same with a depth and stencil attachment.
    pub fn with_depth_stencil(self, depth_stencil: wgpu::DepthStencilState) -> Self {
        Self { depth_stencil: Some(depth_stencil), ..self }
    }

    /// The same with these samples.
    pub fn with_multisample(self, multisample: wgpu::MultisampleState) -> Self {
        Self { multisample, ..self }
    }
}
