//! What this crate can do, in the words of `D3DCAPS9`.

use std::fmt;

use super::Planner;
use crate::d3d9::*;

/// The members of `D3DCAPS9` that concern what this crate draws. Test them with the `D3D*CAPS_*` constants.
///
/// What an adapter lacks is emulated, so these do not depend on it. `Display` names each bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Caps {
    /// `SrcBlendCaps`.
    pub src_blend_caps: u32,
    /// `DestBlendCaps`.
    pub dest_blend_caps: u32,
    /// `AlphaCmpCaps`.
    pub alpha_cmp_caps: u32,
    /// `TextureOpCaps`.
    pub texture_op_caps: u32,
    /// `PrimitiveMiscCaps`.
    pub primitive_misc_caps: u32,
    /// `MaxTextureBlendStages`.
    pub max_texture_blend_stages: u32,
    /// `MaxSimultaneousTextures`.
    pub max_simultaneous_textures: u32,
    /// `NumSimultaneousRTs`.
    pub num_simultaneous_rts: u32,
    /// `VertexProcessingCaps`.
    pub vertex_processing_caps: u32,
    /// `RasterCaps`.
    pub raster_caps: u32,
    /// `FVFCaps`, whose low bits count the sets of coordinates.
    pub fvf_caps: u32,
    /// `MaxActiveLights`.
    pub max_active_lights: u32,
    /// `MaxUserClipPlanes`.
    pub max_user_clip_planes: u32,
    /// `MaxPointSize`, in whole pixels.
    pub max_point_size: u32,
    /// `MaxStreams`.
    pub max_streams: u32,
    /// `MaxVertexIndex`.
    pub max_vertex_index: u32,
    /// `TextureCaps`.
    pub texture_caps: u32,
    /// `DeclTypes`.
    pub decl_types: u32,
    /// `Caps2`.
    pub caps2: u32,
    /// `DevCaps2`.
    pub dev_caps2: u32,
    /// `MaxVertexBlendMatrices`.
    pub max_vertex_blend_matrices: u32,
    /// `MaxVertexBlendMatrixIndex`.
    pub max_vertex_blend_matrix_index: u32,
}

impl Planner {
    /// The caps of a device that draws by this planner.
    pub fn caps(&self) -> Caps {
        let all = |bits: &[(&str, u32)]| bits.iter().fold(0, |all, (_, bit)| all | bit);
        let pairs = D3DPBLENDCAPS_BOTHSRCALPHA | D3DPBLENDCAPS_BOTHINVSRCALPHA;
        let unclaimed = match self.srgb_write {
            SrgbWrite::Linear => 0,
            SrgbWrite::Gamma => D3DPMISCCAPS_POSTBLENDSRGBCONVERT,
        };
        Caps {
            src_blend_caps: all(BLEND_CAPS),
            dest_blend_caps: all(BLEND_CAPS) & !pairs,
            alpha_cmp_caps: all(COMPARE_CAPS),
            texture_op_caps: all(TEXTURE_OP_CAPS),
            primitive_misc_caps: all(MISC_CAPS) & !unclaimed,
            max_texture_blend_stages: MAX_STAGES as u32,
            max_simultaneous_textures: MAX_STAGES as u32,
            num_simultaneous_rts: MAX_TARGETS as u32,
            vertex_processing_caps: all(VERTEX_CAPS),
            raster_caps: all(RASTER_CAPS),
            fvf_caps: all(FVF_CAPS) | MAX_STAGES as u32,
            max_active_lights: MAX_LIGHTS as u32,
            max_user_clip_planes: MAX_CLIP_PLANES as u32,
            max_point_size: super::vertex::MAX_POINT_SIZE,
            max_streams: MAX_STREAMS as u32,
            texture_caps: all(TEXTURE_CAPS),
            decl_types: all(DECL_TYPE_CAPS),
            caps2: all(CAPS_2),
            dev_caps2: all(DEVICE_CAPS_2),
            max_vertex_blend_matrices: 4,
            max_vertex_blend_matrix_index: u8::MAX.into(),
            max_vertex_index: 0xff_ffff,
        }
    }
}

impl fmt::Display for Caps {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (member, value, bits) in [
            ("SrcBlendCaps", self.src_blend_caps, BLEND_CAPS),
            ("DestBlendCaps", self.dest_blend_caps, BLEND_CAPS),
            ("AlphaCmpCaps", self.alpha_cmp_caps, COMPARE_CAPS),
            ("TextureOpCaps", self.texture_op_caps, TEXTURE_OP_CAPS),
            ("PrimitiveMiscCaps", self.primitive_misc_caps, MISC_CAPS),
            ("VertexProcessingCaps", self.vertex_processing_caps, VERTEX_CAPS),
            ("RasterCaps", self.raster_caps, RASTER_CAPS),
            ("FVFCaps", self.fvf_caps, FVF_CAPS),
            ("TextureCaps", self.texture_caps, TEXTURE_CAPS),
            ("DeclTypes", self.decl_types, DECL_TYPE_CAPS),
            ("Caps2", self.caps2, CAPS_2),
            ("DevCaps2", self.dev_caps2, DEVICE_CAPS_2),
        ] {
            writeln!(f, "{member}: {value:#010x}")?;
            let names: Vec<_> =
                bits.iter().filter(|(_, bit)| value & bit != 0).map(|(name, _)| *name).collect();
            names.chunks(3).try_for_each(|row| writeln!(f, "  {}", row.join(" ")))?;
        }
        writeln!(f, "MaxActiveLights: {}", self.max_active_lights)?;
        writeln!(f, "MaxUserClipPlanes: {}", self.max_user_clip_planes)?;
        writeln!(f, "MaxPointSize: {}", self.max_point_size)?;
        writeln!(f, "MaxStreams: {}", self.max_streams)?;
        writeln!(f, "MaxVertexBlendMatrices: {}", self.max_vertex_blend_matrices)?;
        writeln!(f, "MaxVertexBlendMatrixIndex: {}", self.max_vertex_blend_matrix_index)?;
        writeln!(f, "MaxVertexIndex: {}", self.max_vertex_index)?;
        writeln!(f, "MaxTextureBlendStages: {}", self.max_texture_blend_stages)?;
        writeln!(f, "MaxSimultaneousTextures: {}", self.max_simultaneous_textures)?;
        write!(f, "NumSimultaneousRTs: {}", self.num_simultaneous_rts)
    }
}
