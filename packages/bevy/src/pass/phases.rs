//! Takes a view's render phases away from Bevy's passes, and gives them back afterwards.

use std::ops::Range;

use bevy::core_pipeline::core_3d::{AlphaMask3d, Opaque3d, Transparent3d};
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::pbr::{ExtractedAtmosphere, Transmissive3d};
use bevy::prelude::*;
use bevy::render::batching::gpu_preprocessing::GpuPreprocessingMode;
use bevy::render::camera::ExtractedCamera;
use bevy::render::render_phase::*;
use bevy::render::render_resource::{CachedRenderPipelineId, PipelineCache, TextureFormat};
use bevy::render::renderer::ViewQuery;
use bevy::render::view::ExtractedView;

use crate::blend_factors::BlendFactors;
use crate::pipeline_key::SORTED_LABEL;
use crate::report::inexact;

/// Neighbouring items of the sorted phase that are drawn in one render pass.
pub struct Run {
    /// The format of their pipelines, if those have D3D9 states.
    pub d3d9_format: Option<TextureFormat>,
    pub items: Range<usize>,
}

/// The phases of the view that is being rendered. With no runs, nothing is borrowed.
#[derive(Resource, Default)]
pub struct BorrowedPhases {
    pub sorted: SortedRenderPhase<Transparent3d>,
    pub runs: Vec<Run>,
    /// Bevy's multisampled texture cannot be read. For each sample to have the right colour under a
    /// blend, the opaque meshes have to be drawn to our texture too.
    pub opaque: Option<(BinnedRenderPhase<Opaque3d>, BinnedRenderPhase<AlphaMask3d>)>,
}

fn d3d9_format(cache: &PipelineCache, pipeline: CachedRenderPipelineId) -> Option<TextureFormat> {
    // A pipeline that is not ready draws nothing, and has no descriptor yet.
    cache.get_render_pipeline(pipeline)?;
    let descriptor = cache.get_render_pipeline_descriptor(pipeline);
    let fragment = descriptor
        .fragment
        .as_ref()
        .filter(|_| descriptor.label.as_deref() == Some(SORTED_LABEL))?;
    Some(fragment.targets.first()?.as_ref()?.format)
}

fn runs(cache: &PipelineCache, phase: &SortedRenderPhase<Transparent3d>) -> Vec<Run> {
    let mut runs = Vec::<Run>::new();
    for (index, item) in phase.items.values().enumerate() {
        let d3d9_format = d3d9_format(cache, item.pipeline);
        match runs.last_mut() {
            Some(last) if last.d3d9_format == d3d9_format => last.items.end = index + 1,
            _ => runs.push(Run { d3d9_format, items: index..index + 1 }),
        }
    }
    runs
}

type View<'a> = (
    &'a ExtractedView,
    &'a ExtractedCamera,
    &'a Msaa,
    Option<&'a Tonemapping>,
    Has<ExtractedAtmosphere>,
);

#[expect(clippy::too_many_arguments, reason = "a system takes its resources as arguments")]
pub fn borrow(
    view: ViewQuery<View<'static>>,
    cache: Res<PipelineCache>,
    materials: Res<BlendFactors>,
    transmissive: Res<ViewSortedRenderPhases<Transmissive3d>>,
    mut borrowed: ResMut<BorrowedPhases>,
    mut sorted: ResMut<ViewSortedRenderPhases<Transparent3d>>,
    mut opaque: ResMut<ViewBinnedRenderPhases<Opaque3d>>,
    mut masked: ResMut<ViewBinnedRenderPhases<AlphaMask3d>>,
) {
    let (view, camera, msaa, tonemapping, has_atmosphere) = view.into_inner();
    let id = view.retained_view_entity;
    let Some(phase) = sorted.get_mut(&id).filter(|_| !materials.0.is_empty()) else { return };
    if camera.hdr && tonemapping.is_some_and(Tonemapping::is_enabled) {
        inexact("an HDR camera tonemaps D3D9's colours too; give it Tonemapping::None");
    }
    let runs = runs(&cache, phase);
    if runs.iter().all(|run| run.d3d9_format.is_none()) {
        return;
    }
    borrowed.runs = runs;
    std::mem::swap(&mut borrowed.sorted.items, &mut phase.items);
    if msaa.samples() == 1 {
        return;
    }
    // These two draw between the opaque and the sorted phase, and read what the opaque one drew.
    if has_atmosphere || transmissive.get(&id).is_some_and(|phase| !phase.items.is_empty()) {
        return inexact(
            "with MSAA and a transmissive material or an atmosphere, edges of opaque meshes are resolved before D3D9 blends on them",
        );
    }
    if opaque.contains_key(&id) && masked.contains_key(&id) {
        borrowed.opaque = opaque.0.remove(&id).zip(masked.0.remove(&id));
        // Bevy's pass needs empty ones, to still clear and draw the skybox.
        opaque.prepare_for_new_frame(id, GpuPreprocessingMode::None);
        masked.prepare_for_new_frame(id, GpuPreprocessingMode::None);
    }
}

pub fn give_back(
    view: ViewQuery<&ExtractedView>,
    mut borrowed: ResMut<BorrowedPhases>,
    mut sorted: ResMut<ViewSortedRenderPhases<Transparent3d>>,
    mut opaque: ResMut<ViewBinnedRenderPhases<Opaque3d>>,
    mut masked: ResMut<ViewBinnedRenderPhases<AlphaMask3d>>,
) {
    let id = view.into_inner().retained_view_entity;
    if let Some(phase) = sorted.get_mut(&id).filter(|_| !borrowed.runs.is_empty()) {
        std::mem::swap(&mut borrowed.sorted.items, &mut phase.items);
    }
    borrowed.runs.clear();
    if let Some((opaque_phase, masked_phase)) = borrowed.opaque.take() {
        opaque.insert(id, opaque_phase);
        masked.insert(id, masked_phase);
    }
}
