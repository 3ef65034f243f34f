//! The material's bind group: its constants, and four textures with their samplers.

use bevy::asset::uuid::Uuid;
use bevy::ecs::system::SystemParamItem;
use bevy::ecs::system::lifetimeless::{SRes, SResMut};
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::binding_types::{sampler, texture_2d, uniform_buffer_sized};
use bevy::render::render_resource::*;
use bevy::render::renderer::RenderDevice;
use bevy::render::texture::{FallbackImage, GpuImage};
use d3d9_blend::States;
use d3d9_blend::d3d9::{D3DSAMP_MIPMAPLODBIAS, D3DSAMP_SRGBTEXTURE, D3DTS_TEXTURE0, Transform};
use d3d9_blend::shader::TextureStages;

use super::D3d9Material;
use super::stage_shader::{MAX_TEXTURES, ShaderKey};
use super::textures::TextureViews;
use crate::pipeline_key::{
    PipelineKey, alpha_reference_binding, alpha_reference_entry, uniform_buffer,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MaterialKey {
    pub(super) pipeline: PipelineKey,
    pub(super) shader: Uuid,
}

/// A `TextureRead` of `material.wgsl`.
fn read_constants(states: &States, stage: u32) -> [[f32; 4]; 2] {
    let matrix = Transform::from_raw(D3DTS_TEXTURE0 + stage)
        .map_or([0.0; 16], |which| states.transform(which));
    let bias = f32::from_bits(states.sampler_state(stage, D3DSAMP_MIPMAPLODBIAS).unwrap_or(0));
    // WGSL takes no more than this.
    let bias = if bias.is_nan() { 0.0 } else { bias.clamp(-16.0, 15.99) };
    [0, 1].map(|column| [matrix[column], matrix[4 + column], matrix[8 + column], bias])
}

impl AsBindGroup for D3d9Material {
    type Data = MaterialKey;
    type Param = (SRes<RenderAssets<GpuImage>>, SRes<FallbackImage>, SResMut<TextureViews>);

    fn label() -> &'static str {
        "d3d9_material"
    }

    fn bind_group_data(&self) -> MaterialKey {
        MaterialKey {
            pipeline: PipelineKey::new(&self.states, self.format),
            shader: ShaderKey::new(self).id(),
        }
    }

    fn unprepared_bind_group(
        &self,
        _: &BindGroupLayout,
        device: &RenderDevice,
        (images, fallback, views): &mut SystemParamItem<'_, '_, Self::Param>,
        _: bool,
    ) -> Result<UnpreparedBindGroup, AsBindGroupError> {
        let mut constants = TextureStages::constants(&self.states).to_vec();
        let mut bindings = vec![alpha_reference_binding(device, &self.states)];
        for (binding, read) in (1..).step_by(2).zip(ShaderKey::new(self).reads) {
            let stage = read.map_or(0, |read| read.stage);
            let view = match read.and(self.textures[stage as usize].as_ref()) {
                Some(handle) => {
                    let image = images.get(handle).ok_or(AsBindGroupError::RetryNextUpdate)?;
                    let decodes = self
                        .states
                        .sampler_state(stage, D3DSAMP_SRGBTEXTURE)
                        .is_ok_and(|value| value & 1 == 1);
                    views.view(device, handle.id(), image, decodes)
                }
                None => None,
            };
            let view = view.unwrap_or_else(|| fallback.d2.texture_view.clone());
            let sampler = views.sampler(device, &self.states, stage);
            bindings
                .push((binding, OwnedBindingResource::TextureView(TextureViewDimension::D2, view)));
            bindings.push((
                binding + 1,
                OwnedBindingResource::Sampler(SamplerBindingType::Filtering, sampler),
            ));
            constants.extend(read_constants(&self.states, stage));
        }
        bindings.push((0, uniform_buffer(device, &constants)));
        Ok(UnpreparedBindGroup { bindings: BindingResources(bindings) })
    }

    fn bind_group_layout_entries(_: &RenderDevice, _: bool) -> Vec<BindGroupLayoutEntry> {
        let stage = [
            texture_2d(TextureSampleType::Float { filterable: true }),
            sampler(SamplerBindingType::Filtering),
        ];
        let entries =
            [uniform_buffer_sized(false, None)].into_iter().chain(stage.repeat(MAX_TEXTURES));
        let entries =
            (0..).zip(entries).map(|(binding, entry)| entry.build(binding, ShaderStages::FRAGMENT));
        entries.chain([alpha_reference_entry()]).collect()
    }
}
