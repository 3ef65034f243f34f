//! The material that does D3D9's whole pixel pipeline: texture stages, alpha test and blend.
//!
//! For a draw, `stage_shader` writes a fragment shader of the material's stages, `bindings` fills its
//! bind group, and `textures` finds each texture in the colour space that D3D9 would sample it in.

mod bindings;
mod stage_shader;
mod textures;

use bevy::mesh::MeshVertexBufferLayoutRef;
use bevy::pbr::{MaterialPipeline, MaterialPipelineKey};
use bevy::prelude::*;
use bevy::render::render_resource::{RenderPipelineDescriptor, SpecializedMeshPipelineError};
use bevy::shader::ShaderRef;
use d3d9_blend::States;
use d3d9_blend::d3d9::{Format, MAX_STAGES};

use crate::pipeline_key::PipelineKey;
use crate::report::inexact;

pub fn plugin(app: &mut App) {
    app.add_plugins((
        MaterialPlugin::<D3d9Material>::default(),
        stage_shader::plugin,
        textures::plugin,
    ));
    crate::blend_factors::track(app, |material: &D3d9Material| &material.states);
}

/// Draws a mesh as D3D9's fixed-function pipeline would, with lighting off.
///
/// The mesh's vertex colour is the diffuse colour as it is, with no conversion, and white if there is
/// none. Its two UV sets are coordinate sets 0 and 1.
#[derive(Asset, TypePath, Clone, Debug)]
#[non_exhaustive]
pub struct D3d9Material {
    /// The render, stage and sampler states, and the texture matrices.
    pub states: States,
    /// The texture of each stage. Any four of them can be read.
    pub textures: [Option<Handle<Image>>; MAX_STAGES],
    /// What the game takes its back buffer for.
    pub format: Format,
}

impl D3d9Material {
    /// With no textures, for a back buffer of `A8R8G8B8`.
    ///
    /// `States::default()` has `D3DRS_ZENABLE` off. Turn it on, as a game with a depth buffer has it.
    pub fn new(states: States) -> Self {
        Self { states, textures: Default::default(), format: Format::A8R8G8B8 }
    }

    /// The same with `texture` in `stage`. It may have been loaded as sRGB or not.
    #[must_use]
    pub fn with_texture(mut self, stage: u32, texture: Handle<Image>) -> Self {
        match self.textures.get_mut(stage as usize) {
            Some(slot) => *slot = Some(texture),
            None => inexact("a texture was given for a stage above 7, and is left out"),
        }
        self
    }

    /// The same for a back buffer of `format`. With `X8R8G8B8`, the destination's alpha reads as 1.
    #[must_use]
    pub fn with_format(self, format: Format) -> Self {
        Self { format, ..self }
    }
}

impl Material for D3d9Material {
    /// Without one, Bevy leaves the fragment stage out of a shadow pipeline. `specialize` replaces it.
    fn prepass_fragment_shader() -> ShaderRef {
        Handle::default().into()
    }

    fn alpha_mode(&self) -> AlphaMode {
        PipelineKey::new(&self.states, self.format).alpha_mode()
    }

    fn specialize(
        _: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        _: &MeshVertexBufferLayoutRef,
        key: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        key.bind_group_data.pipeline.specialize(descriptor, key.mesh_key);
        if let Some(fragment) = &mut descriptor.fragment {
            fragment.shader = key.bind_group_data.shader.into();
        }
        Ok(())
    }
}
