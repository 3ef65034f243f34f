//! Turns D3D9's blend, alpha test, depth and cull states into changes to one of Bevy's pipelines.

use bevy::asset::uuid_handle;
use bevy::pbr::MeshPipelineKey;
use bevy::prelude::*;
use bevy::render::render_resource::*;
use bevy::render::renderer::RenderDevice;
use bevy::shader::ShaderDefVal;

use d3d9_blend::plan::Views;
use d3d9_blend::{Plan, Planner, Policy, States, Target, d3d9::*, shader};

use crate::report::inexact;

/// The label of each pipeline that draws D3D9 states in the sorted phase. `pass` looks for it.
pub const SORTED_LABEL: &str = "d3d9_sorted_pipeline";
/// In the material's bind group, clear of those that a base material uses.
const ALPHA_REFERENCE_BINDING: u32 = 100;
const OUTPUT_SHADER: Handle<Shader> = uuid_handle!("6f1d3d09-b1e4-4d00-8a11-0000d3d90001");

pub fn plugin(app: &mut App) {
    let wgsl = [include_str!("output.wgsl"), shader::ALPHA_TEST, shader::BLEND].concat();
    add_shader(&mut app.world_mut().resource_mut(), &OUTPUT_SHADER, wgsl);
}

pub fn add_shader(shaders: &mut Assets<Shader>, handle: &Handle<Shader>, wgsl: String) {
    let shader = Shader::from_wgsl(wgsl, format!("bevy_d3d9_blend/{}.wgsl", handle.id()));
    // Only a handle that is not a UUID can be out of date.
    let _ = shaders.insert(handle, shader);
}

/// The plain 8-bit format that D3D9's draws blend on, for a view of `format`.
pub fn stand_in_format(format: TextureFormat) -> TextureFormat {
    match format.remove_srgb_suffix() {
        TextureFormat::Bgra8Unorm => TextureFormat::Bgra8Unorm,
        _ => TextureFormat::Rgba8Unorm,
    }
}

/// Whether a view of `format` is drawn to in linear light. A plain 8-bit one holds D3D9's bytes.
pub fn holds_light(format: TextureFormat) -> bool {
    format != stand_in_format(format)
}

/// Whether the pipeline that is being specialised draws a prepass or a shadow map.
pub fn is_prepass(descriptor: &RenderPipelineDescriptor) -> bool {
    descriptor.vertex.shader_defs.contains(&"PREPASS_PIPELINE".into())
}

pub fn alpha_reference_entry() -> BindGroupLayoutEntry {
    binding_types::uniform_buffer_sized(false, None)
        .build(ALPHA_REFERENCE_BINDING, ShaderStages::FRAGMENT)
}

pub fn alpha_reference_binding(
    device: &RenderDevice,
    states: &States,
) -> (u32, OwnedBindingResource) {
    let reference = (states.render_state(D3DRS_ALPHAREF) & 0xff) as f32 / 255.0;
    (ALPHA_REFERENCE_BINDING, uniform_buffer(device, &[[reference; 4]]))
}

pub fn uniform_buffer(device: &RenderDevice, vectors: &[[f32; 4]]) -> OwnedBindingResource {
    let contents = bytemuck::cast_slice(vectors);
    let descriptor = BufferInitDescriptor {
        label: Some("d3d9_material"),
        contents,
        usage: BufferUsages::UNIFORM,
    };
    OwnedBindingResource::Buffer(device.create_buffer_with_data(&descriptor))
}

/// The render states that a pipeline is built for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PipelineKey {
    blend: Option<BlendState>,
    write_mask: ColorWrites,
    writes_srgb: bool,
    /// `None` if no pixel is rejected.
    alpha_test: Option<Compare>,
    writes_depth: bool,
    depth_compare: CompareFunction,
    cull: Option<Face>,
}

impl PipelineKey {
    pub fn new(states: &States, format: Format) -> Self {
        let state = |state: u32| states.render_state(state);
        let (target, tests_depth) = (color_target(states, format), state(D3DRS_ZENABLE) != 0);
        for (state, cause) in UNSUPPORTED {
            if states.render_state(state) != 0 {
                inexact(cause);
            }
        }
        Self {
            blend: target.blend,
            write_mask: target.write_mask,
            writes_srgb: target.format.is_srgb(),
            alpha_test: Compare::from_raw(state(D3DRS_ALPHAFUNC))
                .filter(|compare| state(D3DRS_ALPHATESTENABLE) != 0 && *compare != Compare::Always),
            writes_depth: tests_depth && state(D3DRS_ZWRITEENABLE) != 0,
            // Bevy's depth is reversed: nearer is greater.
            depth_compare: match Compare::from_raw(state(D3DRS_ZFUNC)).filter(|_| tests_depth) {
                Some(Compare::Never) => CompareFunction::Never,
                Some(Compare::Less) => CompareFunction::Greater,
                Some(Compare::Equal) => CompareFunction::Equal,
                Some(Compare::LessEqual) => CompareFunction::GreaterEqual,
                Some(Compare::Greater) => CompareFunction::Less,
                Some(Compare::NotEqual) => CompareFunction::NotEqual,
                Some(Compare::GreaterEqual) => CompareFunction::LessEqual,
                Some(Compare::Always) | None => CompareFunction::Always,
            },
            // D3D9's default culls back faces, and the mesh is in Bevy's winding.
            cull: match state(D3DRS_CULLMODE) {
                D3DCULL_CCW => Some(Face::Back),
                D3DCULL_CW => Some(Face::Front),
                _ => None,
            },
        }
    }

    /// The mode that puts a draw in the right phase. It has no say in the blend.
    ///
    /// Bevy draws opaque meshes in any order, and in its prepass. So only a draw whose result does
    /// not depend on the order goes there.
    pub fn alpha_mode(&self) -> AlphaMode {
        let hides_what_is_behind = self.blend.is_none()
            && self.write_mask.contains(ColorWrites::COLOR)
            && self.writes_depth
            && matches!(
                self.depth_compare,
                CompareFunction::Greater | CompareFunction::GreaterEqual
            );
        match self.alpha_test {
            // `Blend` would be taken over by order-independent transparency.
            _ if !hides_what_is_behind => AlphaMode::Premultiplied,
            Some(_) => AlphaMode::Mask(0.0),
            None => AlphaMode::Opaque,
        }
    }

    pub fn specialize(&self, descriptor: &mut RenderPipelineDescriptor, mesh_key: MeshPipelineKey) {
        let is_mirrored = mesh_key.contains(MeshPipelineKey::INVERT_CULLING);
        descriptor.primitive.cull_mode = match self.cull {
            Some(Face::Back) if is_mirrored => Some(Face::Front),
            Some(Face::Front) if is_mirrored => Some(Face::Back),
            cull => cull,
        };
        let is_prepass = is_prepass(descriptor);
        let Some(depth) = &mut descriptor.depth_stencil else { return };
        if is_prepass && self.blend.is_some() && self.alpha_test.is_none() {
            // A glow or a pane of glass casts no shadow.
            depth.depth_compare = Some(CompareFunction::Never);
        }
        let Some(fragment) = &mut descriptor.fragment else { return };
        let defines = &mut fragment.shader_defs;
        defines.extend(
            self.alpha_test
                .map(|compare| ShaderDefVal::UInt("D3D9_ALPHA_FUNC".into(), compare.raw())),
        );
        defines.extend(self.writes_srgb.then(|| "D3D9_SRGB_WRITE".into()));
        if is_prepass {
            return;
        }

        let view = mesh_key.target_format();
        let is_sorted = mesh_key.intersection(MeshPipelineKey::BLEND_RESERVED_BITS)
            != MeshPipelineKey::BLEND_OPAQUE;
        // The format of a sorted pipeline tells `pass` which view of the stand-in it draws through.
        let format = match (is_sorted, self.writes_srgb) {
            (false, _) => view,
            (true, false) => stand_in_format(view),
            (true, true) => stand_in_format(view).add_srgb_suffix(),
        };
        match (holds_light(format), self.writes_srgb) {
            (true, false) => defines.push("D3D9_DECODE_OUTPUT".into()),
            (false, true) => defines.push("D3D9_ENCODE_OUTPUT".into()),
            _ => {}
        }
        fragment.set_target(
            0,
            ColorTargetState { format, blend: self.blend, write_mask: self.write_mask },
        );
        depth.depth_write_enabled = Some(self.writes_depth);
        // After a prepass, an opaque mesh has to pass against its own depth.
        if is_sorted || !mesh_key.intersects(MeshPipelineKey::ALL_PREPASS_BITS) {
            depth.depth_compare = Some(self.depth_compare);
        }
        if is_sorted {
            descriptor.label = Some(SORTED_LABEL.into());
        }
    }
}

const UNSUPPORTED: [(u32, &str); 4] = [
    (D3DRS_FOGENABLE, "D3DRS_FOGENABLE has no effect in Bevy"),
    (
        D3DRS_STENCILENABLE,
        "D3DRS_STENCILENABLE has no effect, since Bevy's depth buffer has no stencil",
    ),
    (D3DRS_DEPTHBIAS, "D3DRS_DEPTHBIAS has no effect, since Bevy's depth has another scale"),
    (
        D3DRS_SLOPESCALEDEPTHBIAS,
        "D3DRS_SLOPESCALEDEPTHBIAS has no effect, since Bevy's depth has another scale",
    ),
];

/// The blend of `states` on 8 bits a channel, where wgpu's blender can do every one.
fn color_target(states: &States, format: Format) -> ColorTargetState {
    use Format::*;
    let nearest = match format {
        A8R8G8B8 | X8R8G8B8 | A8B8G8R8 | X8B8G8R8 | A8 | L8 | Null => format,
        _ => {
            inexact("a format that does not have 8 bits a channel is blended as if it had");
            if matches!(format, R5G6B5 | X1R5G5B5) { X8R8G8B8 } else { A8R8G8B8 }
        }
    };
    // The stages write no second output, so that is 0.
    let mut states = states.clone();
    for state in [D3DRS_SRCBLEND, D3DRS_DESTBLEND, D3DRS_SRCBLENDALPHA, D3DRS_DESTBLENDALPHA] {
        match states.render_state(state) {
            D3DBLEND_SRCCOLOR2 => states.set_render_state(state, D3DBLEND_ZERO),
            D3DBLEND_INVSRCCOLOR2 => states.set_render_state(state, D3DBLEND_ONE),
            _ => {}
        }
    }
    let target =
        Target::try_from(TextureFormat::Rgba8Unorm).and_then(|target| target.with_format(nearest));
    match target
        .map(|target| Planner::new(Policy::Native).plan(&states, target.with_views(Views::Both)))
    {
        Ok(Plan::Native(plan)) => plan.into(),
        _ => {
            inexact("a state that wgpu's blender cannot do is not drawn");
            ColorTargetState {
                write_mask: ColorWrites::empty(),
                ..TextureFormat::Rgba8Unorm.into()
            }
        }
    }
}
