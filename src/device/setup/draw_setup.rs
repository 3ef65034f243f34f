//! What the bound state works out to.

use glam::{Mat4, Vec4};

use super::attachments::Attachments;
use super::pipelines::DevicePipelineKey;
use super::uniform_store::UniformBlocks;
use super::uniforms::Uniforms;
use super::{raster, transforms};
use crate::d3d9::*;
use crate::device::resource::Snapshot;
use crate::device::vertex::{Projector, VertexPacker};
use crate::output_merger::{OutputBindGroups, OutputConstants};
use crate::plan::{FixedFunctionKey, OutputMergerKey};
use crate::shader::SampleCoverage;
use crate::state::{Changes, States};

/// What is cleared, and to what.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Clears {
    pub colors: Option<[[f32; 4]; MAX_TARGETS]>,
    pub depth: Option<f32>,
    pub stencil: Option<u32>,
}

impl Clears {
    /// The `D3DCLEAR_*` bits.
    pub fn flags(&self) -> u32 {
        let flag = |flag: u32, is_set: bool| if is_set { flag } else { 0 };
        flag(D3DCLEAR_TARGET, self.colors.is_some())
            | flag(D3DCLEAR_ZBUFFER, self.depth.is_some())
            | flag(D3DCLEAR_STENCIL, self.stencil.is_some())
    }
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
    /// Of the targets that are sampled too.
    pub snapshots: Vec<Snapshot>,
    pub(super) outputs: usize,
    /// These two are of the primitives that wgpu draws.
    pub(super) corners: u8,
    pub(super) cull: Cull,
    /// The triangles to leave out before they are made into lines or points.
    pub cpu_cull: Option<Cull>,
    pub area: Rect,
    pub(super) depth_range: [f32; 2],
    pub(super) stencil_reference: u32,
}

impl DrawSetup {
    /// Whether the draw's instances are taken up by its samples.
    pub const fn is_drawn_per_sample(&self) -> bool {
        self.key.shading.aliased_samples.is_some()
    }

    /// Takes in `changes` that leave the pipeline as it is.
    pub fn follow(&mut self, states: &States, changes: Changes) {
        let shading = &self.key.shading;
        if changes.contains(Changes::VERTICES) {
            self.projector =
                transforms::object(states, shading, self.attachments.rect, &mut self.blocks);
        }
        if changes.contains(Changes::LIGHTS) && shading.has_lights() {
            transforms::lights(states, &mut self.blocks.lights);
        }
    }

    /// For a quad in clip space that stores `clears`.
    pub fn of_clear(attachments: Attachments, clears: Clears) -> Self {
        let depth_stencil = attachments
            .depth
            .as_ref()
            .map(|depth| raster::clearing(depth.raw().format(), clears.flags()));
        let mut setup = Self::of_quad(FixedFunctionKey::of_clear(), attachments);
        setup.key.depth_stencil = depth_stencil;
        setup.blocks.pixel =
            Uniforms::of_outputs(&clears.colors.unwrap_or_default()).bytes(0).to_vec();
        setup.outputs = if clears.colors.is_some() { MAX_TARGETS } else { 0 };
        setup.stencil_reference = clears.stencil.unwrap_or(0);
        setup
    }

    /// For a quad in clip space, with no depth and no pixel uniforms.
    pub(super) fn of_quad(shading: FixedFunctionKey, attachments: Attachments) -> Self {
        let packer = VertexPacker::of_quad(&shading);
        Self {
            key: DevicePipelineKey {
                shading,
                output: OutputMergerKey::default(),
                primitive: wgpu::PrimitiveState::default(),
                depth_stencil: None,
                layout: packer.packed,
                sample_count: attachments.samples,
                samples: SampleCoverage::default(),
            },
            packer,
            // The matrix, and an origin of 0.
            blocks: UniformBlocks {
                object: [&Vec4::AXES[..], &[Vec4::ZERO]].concat(),
                ..UniformBlocks::default()
            },
            projector: Projector::new(Mat4::IDENTITY, attachments.rect),
            area: attachments.rect,
            attachments,
            textures: None,
            snapshots: Vec::new(),
            outputs: 1,
            corners: 3,
            cull: Cull::None,
            cpu_cull: None,
            depth_range: [0.0, 1.0],
            stencil_reference: 0,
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
    /// How many times it is drawn, if it is drawn once for each sample.
    pub aliased_samples: Option<u8>,
    /// A bit for each target of which the shader reads a copy.
    pub copies: u8,
}
