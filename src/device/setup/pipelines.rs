//! Builds and caches the device's pipelines.

use std::sync::Arc;

use super::textures;
use super::uniform_store::UniformLayouts;
use crate::device::vertex::Layout;
use crate::pipeline::objects::{LABEL, pipeline_layout, shader_module, without_trailing_none};
use crate::pipeline::version::{self, conversions};
use crate::pipeline::*;
use crate::plan::{Output, Shading};
use crate::shader::{Samples, fixed_function};

const MAX_CLEAR_PIPELINES: usize = 256;
/// Blend states that differ only for wgpu's blender share a module.
const MAX_MODULES: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PipelineKey {
    pub shading: Shading,
    pub output: Output,
    pub primitive: wgpu::PrimitiveState,
    pub depth_stencil: Option<wgpu::DepthStencilState>,
    pub layout: Layout,
    pub sample_count: u32,
    pub samples: Samples,
}

type Built = Arc<(wgpu::RenderPipeline, Recipe)>;

pub(crate) struct DevicePipelines {
    device: wgpu::Device,
    uniforms: UniformLayouts,
    driver_cache: Option<wgpu::PipelineCache>,
    draws: Cache<PipelineKey, Built>,
    clears: Cache<PipelineKey, Built>,
    modules: Cache<String, wgpu::ShaderModule>,
    pub bindings: OutputBindings,
}

impl DevicePipelines {
    pub fn new(device: &wgpu::Device, uniforms: &UniformLayouts, options: Options) -> Self {
        Self {
            device: device.clone(),
            uniforms: uniforms.clone(),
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
        // A depth surface that is cleared alone cannot be told in a recipe.
        let recipes = self.draws.values().chain(self.clears.values()).map(|it| &it.1);
        PipelineList::new(recipes.filter(|recipe| recipe.targets[0].is_some()).cloned())
    }

    pub fn get(
        &mut self,
        key: PipelineKey,
        is_clear: bool,
        recipe: impl FnOnce() -> Recipe,
    ) -> Result<wgpu::RenderPipeline, wgpu::Error> {
        let Self { device, uniforms, driver_cache, draws, clears, modules, bindings } = self;
        let built = if is_clear { clears } else { draws }.get_or_create(key, |key| {
            let wgsl = fixed_function(&key.shading, key.layout.present(), &key.output, key.samples);
            let module = modules
                .get_or_create(wgsl, |wgsl| capture(device, || shader_module(device, wgsl)))?;
            let pipeline = capture(device, || {
                let has_pixel_block = key.shading.uniform_stages().is_some();
                let mut groups = vec![
                    textures::layout(device, &key.shading),
                    bindings.layout(&key.output),
                    Some(uniforms[usize::from(has_pixel_block)].clone()),
                ];
                groups.retain(Option::is_some);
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
    let attributes = key.layout.attributes(&key.shading);
    let buffers = &version::vertex_slots(vec![Some(wgpu::VertexBufferLayout {
        array_stride: key.layout.stride.into(),
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &attributes,
    })]);
    let targets = key.output.keys.map(|key| key.map(conversions::color_target_of));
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
        multisample: wgpu::MultisampleState { count: key.sample_count, ..Default::default() },
        multiview_mask: None,
        cache,
    })
}
