//! Finds any constant of `d3d9types.h` that a scene may name.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::*;

/// Constants that pasted code names, and for which the crate has no other use.
const OTHER_NAMES: &[(&str, u32)] = &[
    ("TRUE", 1),
    ("FALSE", 0),
    ("NULL", 0),
    ("NULLPTR", 0),
    ("D3DZB_FALSE", 0),
    ("D3DZB_TRUE", 1),
    ("D3DZB_USEW", 2),
    ("D3DTA_SELECTMASK", 15),
    ("D3DDEGREE_LINEAR", 1),
    ("D3DDEGREE_QUADRATIC", 2),
    ("D3DDEGREE_CUBIC", 3),
    ("D3DDEGREE_QUINTIC", 5),
    ("D3DPATCHEDGE_DISCRETE", 0),
    ("D3DPATCHEDGE_CONTINUOUS", 1),
    ("D3DDMT_ENABLE", 0),
    ("D3DDMT_DISABLE", 1),
    ("D3DFVF_XYZW", 0x4002),
    ("D3DMULTISAMPLE_NONE", 0),
    ("D3DMULTISAMPLE_2_SAMPLES", 2),
    ("D3DMULTISAMPLE_4_SAMPLES", 4),
    ("D3DMULTISAMPLE_8_SAMPLES", 8),
    ("D3DMULTISAMPLE_16_SAMPLES", 16),
    ("D3DFMT_UNKNOWN", 0),
    ("D3DFMT_R3G3B2", 27),
    ("D3DFMT_A8R3G3B2", 29),
    ("D3DFMT_A8P8", 40),
    ("D3DFMT_P8", 41),
    ("D3DFMT_D15S1", 73),
    ("D3DFMT_D24X4S4", 79),
];

const TABLES: &[&[(&str, u32)]] = &[
    RenderState::NAMES,
    StageState::NAMES,
    SamplerState::NAMES,
    Transform::NAMES,
    Blend::NAMES,
    BlendOp::NAMES,
    Compare::NAMES,
    StencilOp::NAMES,
    Cull::NAMES,
    ShadeMode::NAMES,
    FogMode::NAMES,
    MaterialSource::NAMES,
    TextureOp::NAMES,
    TextureArg::NAMES,
    Address::NAMES,
    Filter::NAMES,
    PrimitiveType::NAMES,
    StateBlockType::NAMES,
    Format::NAMES,
    DepthFormat::NAMES,
    IndexFormat::NAMES,
    LightType::NAMES,
    FillMode::NAMES,
    VertexBlend::NAMES,
    CubeFace::NAMES,
    DeclType::NAMES,
    DeclUsage::NAMES,
    FLAG_NAMES,
    OTHER_NAMES,
];

fn all() -> impl Iterator<Item = (&'static str, u32)> {
    TABLES.iter().copied().flatten().copied()
}

/// The constant called `name`, in any letter case, with its usual spelling.
pub(crate) fn constant(name: &str) -> Option<(&'static str, u32)> {
    static BY_NAME: LazyLock<HashMap<&str, u32>> = LazyLock::new(|| all().collect());
    let found = BY_NAME.get_key_value(name);
    let found = found.or_else(|| BY_NAME.get_key_value(names::modernise(name).as_str()));
    found.map(|(name, raw)| (*name, *raw))
}

pub(crate) fn constant_names() -> impl Iterator<Item = &'static str> {
    all().map(|(name, _)| name)
}

pub(crate) fn constants_starting(prefix: &str) -> Vec<(&'static str, u32)> {
    all().filter(|(name, _)| name.starts_with(prefix)).collect()
}
