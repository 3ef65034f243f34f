//! Builds and caches the device's pipelines.

use std::sync::Arc;

use super::saved_pipeline::PipelineUse;
use super::textures;
use super::uniform_store::{UniformLayouts, layout_index};
use crate::device::vertex::AttributeLayout;
use crate::output_merger::{Options, OutputBindings};
use crate::pipeline::warmup::{BuiltPipeline, PipelineList, SavedPipeline};
use crate::plan::{FixedFunctionKey, OutputMergerKey};
use crate::shader::{SampleCoverage, fixed_function};
use crate::wgpu_util::objects::{LABEL, pipeline_layout, shader_module, without_trailing_none};
use crate::wgpu_util::version::{self, conversions};
use crate::wgpu_util::{Cache, CacheStats, with_error_scope};

const MAX_CLEAR_PIPELINES: usize = 256;
/// Blend states that differ only for wgpu's blender share a module.
const MAX_MODULES: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DevicePipelineKey {
    pub shading: FixedFunctionKey,
    pub output: OutputMergerKey,
    pub primitive: wgpu::PrimitiveState,
    pub depth_stencil: Option<wgpu::DepthStencilState>,
    pub layout: AttributeLayout,
    pub sample_count: u32,
    pub samples: SampleCoverage,
}

pub(crate) struct DevicePipelines {
    device: wgpu::Device,
    uniforms: UniformLayouts,
    driver_cache: Option<wgpu::PipelineCache>,
    draws: Cache<DevicePipelineKey, Arc<BuiltPipeline>>,
    clears: Cache<DevicePipelineKey, Arc<BuiltPipeline>>,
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
        // A depth surface that is cleared alone has no words in a list.
        let entries = self.draws.values().chain(self.clears.values()).map(|built| &built.saved);
        PipelineList::new(entries.filter(|saved| saved.targets[0].is_some()).cloned())
    }

    pub fn get(
        &mut self,
        key: DevicePipelineKey,
        pipeline_use: PipelineUse<'_>,
        saved: impl FnOnce() -> SavedPipeline,
    ) -> Result<wgpu::RenderPipeline, wgpu::Error> {
        let Self { device, uniforms, driver_cache, draws, clears, modules, bindings } = self;
        let built = if let PipelineUse::Draw { .. } = pipeline_use { draws } else { clears }
            .get_or_create(key, |key| {
                let wgsl =
                    fixed_function(&key.shading, &key.layout.types(), &key.output, key.samples);
                let module = modules.get_or_create(wgsl, |wgsl| {
                    with_error_scope(device, || shader_module(device, wgsl))
                })?;
                let pipeline = with_error_scope(device, || {
                    let index = layout_index(
                        key.shading.uniform_stages().is_some(),
                        key.shading.skinning.is_some(),
                    );
                    let mut groups = vec![
                        textures::layout(device, &key.shading),
                        bindings.layout(&key.output),
                        Some(uniforms[index].clone()),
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
                Ok::<_, wgpu::Error>(Arc::new(BuiltPipeline { pipeline, saved: saved() }))
            })?;
        Ok(built.pipeline.clone())
    }
}

fn create(
    device: &wgpu::Device,
    layout: &wgpu::PipelineLayout,
    module: &wgpu::ShaderModule,
    key: &DevicePipelineKey,
    cache: Option<&wgpu::PipelineCache>,
) -> wgpu::RenderPipeline {
    let slots = key.layout.buffers();
    let buffers = slots.iter().map(|(stride, attributes)| {
        Some(wgpu::VertexBufferLayout {
            array_stride: (*stride).into(),
            step_mode: key.layout.step_mode,
            attributes,
        })
    });
    let buffers = &version::vertex_slots(buffers.collect());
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
