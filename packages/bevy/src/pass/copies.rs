//! The full-screen draws of `copies.wgsl`.
//!
//! Their pipelines are built at once, and not by Bevy's cache, so that they are never missing when
//! a material's pipeline is ready.

use std::sync::{Mutex, PoisonError};

use bevy::camera::Viewport;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::render::render_resource::binding_types::{texture_2d, texture_2d_multisampled};
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderContext, RenderDevice};

use super::canvas::Surface;

/// A function of `copies.wgsl`, with what it reads beside its source.
#[derive(Clone, Copy)]
pub enum CopyKind<'a> {
    Same,
    ToStandIn,
    FromStandIn { before: &'a Surface },
    Resolve { resolved: [&'a Surface; 3] },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct CopyKey {
    function: &'static str,
    source_samples: u32,
    format: TextureFormat,
    samples: u32,
}

#[derive(Resource, Default)]
pub struct CopyPipelines(Mutex<HashMap<CopyKey, (RenderPipeline, BindGroupLayout)>>);

impl CopyKey {
    fn wgsl(&self) -> String {
        let Self { function, source_samples, .. } = self;
        let (kind, parameter, index) = match (source_samples, *function) {
            (1, _) => ("2d", "", "0u".into()),
            (_, "resolve") => ("multisampled_2d", "", format!("{source_samples}u")),
            _ => ("multisampled_2d", "@builtin(sample_index) sample: u32", "sample".into()),
        };
        format!(
            "{}{}alias Source = texture_{kind}<f32>;
@fragment fn fragment(@builtin(position) at: vec4f, {parameter}) -> @location(0) vec4f {{ return {function}(vec2i(at.xy), {index}); }}",
            include_str!("copies.wgsl"),
            d3d9_blend::shader::BLEND,
        )
    }

    /// `textures` are what it reads, by binding.
    fn create(
        &self,
        device: &RenderDevice,
        textures: &[(u32, &Surface)],
    ) -> (RenderPipeline, BindGroupLayout) {
        let entry = |&(binding, surface): &(u32, &Surface)| {
            let texture = if surface.samples() > 1 { texture_2d_multisampled } else { texture_2d };
            texture(TextureSampleType::Float { filterable: false })
                .build(binding, ShaderStages::FRAGMENT)
        };
        let (label, source) = (Some("d3d9_copy"), ShaderSource::Wgsl(self.wgsl().into()));
        let group =
            device.create_bind_group_layout(label, &Vec::from_iter(textures.iter().map(entry)));
        let layout = device.create_pipeline_layout(&PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&group)],
            ..default()
        });
        let module =
            &device.create_and_validate_shader_module(ShaderModuleDescriptor { label, source });
        let pipeline = device.create_render_pipeline(&RawRenderPipelineDescriptor {
            label,
            layout: Some(&layout),
            vertex: RawVertexState {
                module,
                entry_point: None,
                compilation_options: default(),
                buffers: &[],
            },
            fragment: Some(RawFragmentState {
                module,
                entry_point: None,
                compilation_options: default(),
                targets: &[Some(self.format.into())],
            }),
            primitive: default(),
            depth_stencil: None,
            multisample: MultisampleState { count: self.samples, ..default() },
            multiview_mask: None,
            cache: None,
        });
        (pipeline, group)
    }
}

impl CopyPipelines {
    /// Draws `source` to `target`, a view of `format`, within the camera's viewport.
    pub fn draw(
        &self,
        context: &mut RenderContext,
        copy: CopyKind<'_>,
        source: &Surface,
        target: RenderPassColorAttachment<'_>,
        format: TextureFormat,
        viewport: Option<&Viewport>,
    ) {
        let (function, others) = match copy {
            CopyKind::Same => ("same", Vec::new()),
            CopyKind::ToStandIn => ("to_stand_in", Vec::new()),
            CopyKind::FromStandIn { before } => ("from_stand_in", vec![(1, before)]),
            CopyKind::Resolve { resolved } => ("resolve", (2..).zip(resolved).collect()),
        };
        let textures = [&[(0, source)], &others[..]].concat();
        let key = CopyKey {
            function,
            source_samples: source.samples(),
            format,
            samples: target.view.texture().sample_count(),
        };
        let mut pipelines = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (pipeline, layout) =
            pipelines.entry(key).or_insert_with(|| key.create(context.render_device(), &textures));
        let entries = Vec::from_iter(textures.iter().map(|&(binding, surface)| BindGroupEntry {
            binding,
            resource: surface.view.into_binding(),
        }));
        let group = context.render_device().create_bind_group("d3d9_copy", layout, &entries);

        let descriptor = RenderPassDescriptor {
            label: Some("d3d9_copy"),
            color_attachments: &[Some(target)],
            ..default()
        };
        let mut pass = context.command_encoder().begin_render_pass(&descriptor);
        if let Some(Viewport { physical_position: at, physical_size: size, .. }) = viewport {
            pass.set_scissor_rect(at.x, at.y, size.x, size.y);
        }
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &*group, &[]);
        pass.draw(0..3, 0..1);
    }
}
