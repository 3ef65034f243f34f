//! Builds and caches the device's pipelines.

use std::sync::Arc;

use super::vertices::attribute_format;
use super::{textures, uniforms};
use crate::pipeline::objects::{LABEL, pipeline_layout, shader_module, without_trailing_none};
use crate::pipeline::*;
use crate::plan::{Output, Shading};
use crate::shader::{OUTPUT_GROUP, TEXTURE_GROUP, UNIFORM_GROUP, fixed_function};

const MAX_CLEAR_PIPELINES: usize = 256;
/// Blend states that differ only for wgpu's blender share a module.
const MAX_MODULES: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct PipelineKey {
    pub shading: Shading,
    pub output: Output,
    pub primitive: wgpu::PrimitiveState,
    pub depth_stencil: Option<wgpu::DepthStencilState>,
    pub multisample: wgpu::MultisampleState,
    /// The sample mask, if the shader has to apply it.
    pub shader_mask: Option<u32>,
}

type Built = Arc<(wgpu::RenderPipeline, Recipe)>;

pub(super) struct DevicePipelines {
    device: wgpu::Device,
    driver_cache: Option<wgpu::PipelineCache>,
    draws: Cache<PipelineKey, Built>,
    clears: Cache<PipelineKey, Built>,
    modules: Cache<String, wgpu::ShaderModule>,
    pub bindings: OutputBindings,
}

impl DevicePipelines {
    pub fn new(device: &wgpu::Device, options: Options) -> Self {
        Self {
            device: device.clone(),
            driver_cache: options.cache,
            draws: Cache::new(options.max_pipelines),
            clears: Cache::new(MAX_CLEAR_PIPELINES),
            modules: Cache::new(MAX_MODULES),
            bindings: OutputBindings::new(device),
        }
    }

    pub fn stats(&self) -> CacheStats {
        self.draws.stats
    }

    /// For a draw that found its pipeline without asking the cache.
    pub fn count_hit(&mut self) {
        self.draws.stats.hits += 1;
    }

    pub fn list(&self) -> PipelineList {
        PipelineList::new(self.draws.values().chain(self.clears.values()).map(|it| it.1.clone()))
    }

    pub fn get(
        &mut self,
        key: PipelineKey,
        is_clear: bool,
        recipe: impl FnOnce() -> Recipe,
    ) -> Result<wgpu::RenderPipeline, wgpu::Error> {
        let Self { device, driver_cache, draws, clears, modules, bindings } = self;
        let built = if is_clear { clears } else { draws }.get_or_create(key, |key| {
            let wgsl = fixed_function(&key.shading, &key.output, key.shader_mask);
            let module = modules
                .get_or_create(wgsl, |wgsl| capture(device, || shader_module(device, wgsl)))?;
            let pipeline = capture(device, || {
                let mut groups = [const { None }; 3];
                groups[UNIFORM_GROUP as usize] =
                    key.shading.reads_uniforms().then(|| uniforms::layout(device));
                groups[TEXTURE_GROUP as usize] = textures::layout(device, &key.shading);
                groups[OUTPUT_GROUP as usize] = bindings.layout(&key.output);
                create(
                    device,
                    &pipeline_layout(device, &groups, 0),
                    &module,
                    key,
                    driver_cache.as_ref(),
                )
            })?;
            Ok::<_, wgpu::Error>(Arc::new((pipeline, recipe())))
        })?;
        Ok(built.0.clone())
    }
}

fn create(
    device: &wgpu::Device,
    layout: &wgpu::PipelineLayout,
    module: &wgpu::ShaderModule,
    key: &PipelineKey,
    cache: Option<&wgpu::PipelineCache>,
) -> wgpu::RenderPipeline {
    let (mut attributes, mut offset) = (Vec::new(), 0);
    for (shader_location, format) in (0..).zip(key.shading.attributes().map(attribute_format)) {
        attributes.push(wgpu::VertexAttribute { format, offset, shader_location });
        offset += format.size();
    }
    let step_mode = wgpu::VertexStepMode::Vertex;
    let buffers = &[Some(wgpu::VertexBufferLayout {
        array_stride: offset,
        step_mode,
        attributes: &attributes,
    })];
    let targets = key.output.keys.map(|key| key.map(wgpu_31::color_target));
    let compilation_options = wgpu::PipelineCompilationOptions::default;
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: LABEL,
        layout: Some(layout),
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: compilation_options(),
            buffers,
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: compilation_options(),
            targets: without_trailing_none(&targets),
        }),
        primitive: key.primitive,
        depth_stencil: key.depth_stencil.clone(),
        multisample: key.multisample,
        multiview_mask: None,
        cache,
    })
}
