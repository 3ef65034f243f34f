//! Writes a fragment shader for each cascade of texture stages that a material has.

use std::hash::BuildHasher;

use bevy::asset::AssetEventSystems;
use bevy::asset::uuid::Uuid;
use bevy::platform::hash::FixedHasher;
use bevy::prelude::*;
use d3d9_blend::d3d9::*;
use d3d9_blend::shader::{STAGES, TextureStages};

use super::D3d9Material;
use crate::pipeline_key::add_shader;
use crate::report::inexact;

/// Bevy's own bindings leave room for this many on every adapter.
pub const MAX_TEXTURES: usize = 4;

pub fn plugin(app: &mut App) {
    app.add_systems(
        PostUpdate,
        add_shaders.before(AssetEventSystems).run_if(resource_changed::<Assets<D3d9Material>>),
    );
}

fn add_shaders(materials: Res<Assets<D3d9Material>>, mut shaders: ResMut<Assets<Shader>>) {
    for (_, material) in materials.iter() {
        let key = ShaderKey::new(material);
        if !shaders.contains(key.id()) {
            add_shader(&mut shaders, &key.id().into(), key.wgsl());
        }
    }
}

/// How one stage reads its texture.
#[derive(Clone, Copy, Debug, Hash)]
pub struct TextureRead {
    pub stage: u32,
    set: u32,
    is_transformed: bool,
    /// For each axis, whether it is mirrored once. No sampler does that.
    mirrors_once: [bool; 2],
}

/// All that a material's fragment shader is written from.
#[derive(Clone, Copy, Debug, Hash)]
pub struct ShaderKey {
    stages: TextureStages,
    /// By binding.
    pub reads: [Option<TextureRead>; MAX_TEXTURES],
}

impl TextureRead {
    fn new(states: &d3d9_blend::States, stage: u32) -> Self {
        let state = |state: u32| states.texture_stage_state(stage, state).unwrap_or(0);
        let (index, flags) = (state(D3DTSS_TEXCOORDINDEX), state(D3DTSS_TEXTURETRANSFORMFLAGS));
        if index >> 16 != 0 || flags & D3DTTFF_PROJECTED != 0 {
            inexact("generated and projected texture coordinates are read as the mesh has them");
        }
        let mirrors_once = |axis| states.sampler_state(stage, axis) == Ok(D3DTADDRESS_MIRRORONCE);
        Self {
            stage,
            set: index % MAX_STAGES as u32,
            is_transformed: (D3DTTFF_COUNT2..=D3DTTFF_COUNT4)
                .contains(&(flags & !D3DTTFF_PROJECTED)),
            mirrors_once: [D3DSAMP_ADDRESSU, D3DSAMP_ADDRESSV].map(mirrors_once),
        }
    }
}

impl ShaderKey {
    pub fn new(material: &D3d9Material) -> Self {
        let textured = (0..)
            .zip(&material.textures)
            .filter_map(|(stage, texture)| texture.as_ref().map(|_| stage));
        let mut stages = TextureStages::new(&material.states, textured.clone());
        let first_unread = stages.sampled().nth(MAX_TEXTURES);
        if let Some(first_unread) = first_unread {
            inexact(
                "a material reads only four textures; later stages are drawn as if they had none",
            );
            stages = TextureStages::new(
                &material.states,
                textured.filter(|stage| *stage < first_unread),
            );
        }
        let mut sampled = stages.sampled();
        let reads =
            std::array::from_fn(|_| Some(TextureRead::new(&material.states, sampled.next()?)));
        drop(sampled);
        Self { stages, reads }
    }

    /// The id of its shader. `Material::specialize` cannot add an asset, so both sides work this out.
    pub fn id(&self) -> Uuid {
        Uuid::from_u64_pair(0x6f1d_3d09_b1e4_4d00, FixedHasher.hash_one(self))
    }

    fn wgsl(&self) -> String {
        let (mut declarations, mut coordinates, mut texels) =
            (String::new(), String::new(), String::new());
        for (slot, read) in self.reads.iter().flatten().enumerate() {
            let (TextureRead { stage, set, mirrors_once: [u, v], .. }, binding) =
                (read, 1 + 2 * slot);
            declarations += &format!(
                "@group(#{{MATERIAL_BIND_GROUP}}) @binding({binding}) var texture_{slot}: texture_2d<f32>;
@group(#{{MATERIAL_BIND_GROUP}}) @binding({}) var sampler_{slot}: sampler;\n",
                binding + 1
            );
            let uv = format!("uv_set(in, {set}u)");
            let uv = if read.is_transformed {
                format!("transformed({uv}, {slot}u)")
            } else {
                uv + ".xy"
            };
            coordinates += &format!("    all[{stage}] = {uv};\n");
            texels += &format!(
                "    if stage == {stage}u {{
        return textureSampleBias(texture_{slot}, sampler_{slot}, select(uv, abs(uv), vec2({u}, {v})), constants.reads[{slot}].lod_bias);
    }}\n"
            );
        }
        format!(
            "{}{STAGES}{declarations}{}
fn coordinates(in: VertexOutput) -> array<vec2f, 8> {{\n    var all: array<vec2f, 8>;\n{coordinates}    return all;\n}}
fn stages_texel(stage: u32, uv: vec2f) -> vec4f {{\n{texels}    return vec4f();\n}}\n",
            include_str!("material.wgsl"),
            self.stages.function("stages"),
        )
    }
}
