//! The pipelines that copy, resolve and present by drawing.

use wgpu::TextureViewDimension;

use super::cache::Cache;
use super::error_scope::with_error_scope;
use super::objects::{LABEL, fragment_layout, pipeline_layout, shader_module};
use super::version::is_srgb;
use crate::shader::{COPY, PRESENT};

const MAX_PIPELINES: usize = 256;

/// What a blit's fragment shader does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Blit {
    /// The fields are the overrides of `copy.wgsl`.
    Copy {
        source_is_linear: bool,
        target_is_linear: bool,
        only_changes: bool,
    },
    Resolve,
    Present {
        channels: [u8; 4],
        source_is_srgb: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct BlitKey {
    pub blit: Blit,
    pub source_dimension: TextureViewDimension,
    pub source_is_multisampled: bool,
    pub format: wgpu::TextureFormat,
    pub samples: u32,
    pub write_mask: wgpu::ColorWrites,
}

impl BlitKey {
    /// The bindings of the source and, for a copy, of what the source held before.
    pub fn bindings(&self) -> &'static [u32] {
        match self.blit {
            Blit::Copy { .. } => &[0, 1],
            Blit::Present { .. } => &[0],
            Blit::Resolve => &[1],
        }
    }

    /// `copy.wgsl`, with the declarations and the entry point for this kind of source.
    fn copy_shader(&self) -> String {
        let (kind, arguments) = match self.source_dimension {
            _ if self.source_is_multisampled => ("multisampled_2d", "at, index"),
            TextureViewDimension::D2Array => ("2d_array", "at, index, 0"),
            TextureViewDimension::D3 => ("3d", "vec3(at, index), 0"),
            _ => ("2d", "at, 0"),
        };
        let (parameter, index) = match self.source_is_multisampled {
            true => ("@builtin(sample_index) sample: u32", "sample"),
            false => ("", "corner.layer"),
        };
        format!(
            "{COPY}alias Source = texture_{kind}<f32>;
fn load(image: Source, at: vec2i, index: i32) -> vec4f {{ return textureLoad(image, {arguments}); }}
@fragment fn copy(corner: Corner, {parameter}) -> @location(0) vec4f {{ return copied(corner.position, {index}); }}\n"
        )
    }

    fn create(&self, device: &wgpu::Device) -> wgpu::RenderPipeline {
        let (wgsl, entry_point, constants) = match self.blit {
            Blit::Copy { source_is_linear, target_is_linear, only_changes } => {
                let constants = vec![
                    ("source_is_linear", source_is_linear.into()),
                    ("target_is_linear", target_is_linear.into()),
                    ("only_changes", only_changes.into()),
                ];
                (self.copy_shader(), "copy", constants)
            }
            Blit::Resolve => (PRESENT.into(), "resolve", Vec::new()),
            Blit::Present { channels, source_is_srgb } => {
                let packed = channels
                    .iter()
                    .rev()
                    .fold(0, |packed, channel| packed << 3 | u32::from(*channel));
                let constants = vec![
                    ("channels", packed.into()),
                    ("source_is_srgb", source_is_srgb.into()),
                    ("view_is_srgb", is_srgb(self.format).into()),
                ];
                (PRESENT.into(), "present", constants)
            }
        };
        let source = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: false },
            view_dimension: self.source_dimension,
            multisampled: self.source_is_multisampled,
        };
        let group =
            fragment_layout(device, self.bindings().iter().map(|binding| (*binding, source)));
        let module = &shader_module(device, &wgsl);
        let target = wgpu::ColorTargetState { write_mask: self.write_mask, ..self.format.into() };
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: LABEL,
            layout: Some(&pipeline_layout(device, &[Some(group)], 0)),
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(entry_point),
                compilation_options: wgpu::PipelineCompilationOptions {
                    constants: &constants,
                    ..Default::default()
                },
                targets: &[Some(target)],
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: wgpu::MultisampleState { count: self.samples, ..Default::default() },
            multiview_mask: None,
            cache: None,
        })
    }
}

#[derive(Debug)]
pub(super) struct BlitPipelines(Cache<BlitKey, wgpu::RenderPipeline>);

impl BlitPipelines {
    pub fn new() -> Self {
        Self(Cache::new(MAX_PIPELINES))
    }

    pub fn get(
        &mut self,
        device: &wgpu::Device,
        key: BlitKey,
    ) -> Result<wgpu::RenderPipeline, wgpu::Error> {
        self.0.get_or_create(key, |key| with_error_scope(device, || key.create(device)))
    }
}
