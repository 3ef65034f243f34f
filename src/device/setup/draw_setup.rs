//! What the bound state works out to.

use glam::{Mat4, Vec4};

use super::attachments::Attachments;
use super::pipelines::DevicePipelineKey;
use super::uniform_store::UniformBlocks;
use super::uniforms::Uniforms;
use super::{raster, transforms};
use crate::d3d9::*;
use crate::device::resource::Texture;
use crate::device::vertex::{Projector, VertexPacker};
use crate::output_merger::{OutputBindGroups, OutputConstants};
use crate::plan::{FixedFunctionBindings, FixedFunctionKey, OutputMergerKey};
use crate::shader::SampleCoverage;
use crate::state::{Changes, States};
use crate::wgpu_util::Image;

/// What is cleared, and to what.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Clears {
    pub colors: Option<[[f32; 4]; MAX_TARGETS]>,
    pub depth: Option<f32>,
    pub stencil: Option<u32>,
}

/// All that does not depend on the blend states.
pub(crate) struct DrawSetup {
    pub attachments: Attachments,
    /// Its output is yet to be filled in.
    pub(super) key: DevicePipelineKey,
    pub packer: VertexPacker,
    pub blocks: UniformBlocks,
    pub projector: Projector,
    pub(super) textures: Option<wgpu::BindGroup>,
    /// Targets that are sampled too, and the copies that are sampled in their place.
    pub snapshots: Vec<(Texture, Image)>,
    pub(super) outputs: usize,
    pub(super) corners: u8,
    pub(super) cull: Cull,
    pub area: Rect,
    pub(super) depth_range: [f32; 2],
    pub(super) stencil_reference: u32,
}

impl DrawSetup {
    /// Takes in `changes` that leave the pipeline as it is.
    pub fn follow(&mut self, states: &States, changes: Changes) {
        let shading = &self.key.shading;
        if changes.contains(Changes::VERTICES) {
            self.projector =
                transforms::object(states, shading, self.attachments.rect, &mut self.blocks.object);
        }
        if changes.contains(Changes::LIGHTS) && shading.has_lights() {
            transforms::lights(states, &mut self.blocks.lights);
        }
    }

    /// For a quad in clip space that stores `clears` in `area`.
    pub fn of_clear(attachments: Attachments, clears: Clears, area: Rect) -> Self {
        let (shading, written) =
            (FixedFunctionKey::of_clear(), [clears.depth.is_some(), clears.stencil.is_some()]);
        let packer = VertexPacker::new(
            &shading,
            &FixedFunctionBindings::default(),
            &Fvf { words: 3, ..Fvf::default() },
        );
        Self {
            key: DevicePipelineKey {
                shading,
                output: OutputMergerKey::default(),
                primitive: wgpu::PrimitiveState::default(),
                depth_stencil: attachments
                    .depth
                    .as_ref()
                    .map(|it| raster::clearing(it.raw().format(), written)),
                layout: packer.packed,
                sample_count: attachments.samples,
                samples: SampleCoverage::default(),
            },
            packer,
            blocks: UniformBlocks {
                pixel: Uniforms::of_outputs(&clears.colors.unwrap_or_default()).bytes(0).to_vec(),
                object: Vec4::AXES.to_vec(),
                lights: Vec::new(),
            },
            projector: Projector::new(Mat4::IDENTITY, attachments.rect, false, None),
            attachments,
            textures: None,
            snapshots: Vec::new(),
            outputs: if clears.colors.is_some() { MAX_TARGETS } else { 0 },
            corners: 3,
            cull: Cull::None,
            area,
            depth_range: [0.0, 1.0],
            stencil_reference: clears.stencil.unwrap_or(0),
        }
    }
}

/// All that is set on a render pass for a draw, but for its uniforms and its vertices.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DrawState {
    pub pipeline: wgpu::RenderPipeline,
    pub textures: Option<wgpu::BindGroup>,
    pub output: Option<OutputBindGroups>,
    pub constants: OutputConstants,
    pub stencil_reference: u32,
    pub area: Rect,
    /// The bits of two floats.
    pub depth_range: [u32; 2],
    pub corners: u8,
    pub cull: Cull,
    /// A bit for each target of which the shader reads a copy.
    pub copies: u8,
}
