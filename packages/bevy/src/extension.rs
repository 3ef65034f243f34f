//! D3D9's blend for a material that has a shader of its own.

use bevy::asset::uuid_handle;
use bevy::mesh::MeshVertexBufferLayoutRef;
use bevy::pbr::{MaterialExtension, MaterialExtensionKey, MaterialExtensionPipeline};
use bevy::prelude::*;
use bevy::render::render_resource::*;
use bevy::render::renderer::RenderDevice;
use d3d9_blend::{States, d3d9::Format};

use crate::pipeline_key::{
    PipelineKey, add_shader, alpha_reference_binding, alpha_reference_entry,
};

const STANDARD_SHADER: Handle<Shader> = uuid_handle!("6f1d3d09-b1e4-4d00-8a11-0000d3d90002");

pub fn plugin(app: &mut App) {
    add_shader(
        &mut app.world_mut().resource_mut(),
        &STANDARD_SHADER,
        include_str!("standard.wgsl").into(),
    );
}

/// Gives the base of an `ExtendedMaterial` the blend, write masks, alpha test, depth test and
/// culling of D3D9's states. The mesh is drawn in Bevy's sorted phase.
///
/// A `StandardMaterial` needs nothing more. A material of your own needs a
/// [`D3d9ExtensionPlugin`](crate::D3d9ExtensionPlugin), and ends its shader as the README shows.
#[derive(Asset, TypePath, Clone, Debug)]
#[non_exhaustive]
pub struct D3d9Extension {
    /// Only the render states count.
    pub states: States,
    /// What the game takes its back buffer for.
    pub format: Format,
}

impl D3d9Extension {
    /// For a back buffer of `A8R8G8B8`.
    pub fn new(states: States) -> Self {
        Self { states, format: Format::A8R8G8B8 }
    }

    /// The same for a back buffer of `format`. With `X8R8G8B8`, the destination's alpha reads as 1.
    #[must_use]
    pub fn with_format(self, format: Format) -> Self {
        Self { format, ..self }
    }
}

impl AsBindGroup for D3d9Extension {
    type Data = PipelineKey;
    type Param = ();

    fn label() -> &'static str {
        "d3d9_extension"
    }

    fn bind_group_data(&self) -> PipelineKey {
        PipelineKey::new(&self.states, self.format)
    }

    fn unprepared_bind_group(
        &self,
        _: &BindGroupLayout,
        device: &RenderDevice,
        (): &mut (),
        _: bool,
    ) -> Result<UnpreparedBindGroup, AsBindGroupError> {
        Ok(UnpreparedBindGroup {
            bindings: BindingResources(vec![alpha_reference_binding(device, &self.states)]),
        })
    }

    fn bind_group_layout_entries(_: &RenderDevice, _: bool) -> Vec<BindGroupLayoutEntry> {
        vec![alpha_reference_entry()]
    }
}

impl MaterialExtension for D3d9Extension {
    /// An extension's mode cannot depend on its states, and the sorted phase serves them all.
    fn alpha_mode() -> Option<AlphaMode> {
        Some(AlphaMode::Premultiplied)
    }

    fn specialize(
        _: &MaterialExtensionPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        _: &MeshVertexBufferLayoutRef,
        key: MaterialExtensionKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        key.bind_group_data.specialize(descriptor, key.mesh_key);
        if let Some(fragment) =
            descriptor.fragment.as_mut().filter(|fragment| is_standard(&fragment.shader))
        {
            fragment.shader = STANDARD_SHADER;
        }
        Ok(())
    }
}

/// Whether `shader` is one of `StandardMaterial`'s. An extension is not told what its base is.
fn is_standard(shader: &Handle<Shader>) -> bool {
    let names = ["bevy_pbr/render/pbr.wgsl", "bevy_pbr/render/pbr_prepass.wgsl"];
    shader.path().is_some_and(|asset| names.iter().any(|name| asset.path().ends_with(name)))
}
