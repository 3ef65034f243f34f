//! All that is compiled into the device's vertex shader: lights, coordinates, points and planes.

use super::TextureShape;
use crate::d3d9::*;
use crate::state::States;

pub(crate) const MAX_POINT_SIZE: u32 = 8192;

/// Lights are summed in this order.
pub(crate) const LIGHT_TYPES: [LightType; 3] =
    [LightType::Directional, LightType::Point, LightType::Spot];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Lighting {
    /// How many there are of each of [`LIGHT_TYPES`].
    pub counts: [u8; 3],
    /// Of the diffuse, ambient, specular and emissive colours.
    pub sources: [MaterialSource; 4],
    /// Whether the lights make the specular colour. If not, the vertex's own is passed on.
    pub shines: bool,
}

impl Lighting {
    /// `None` for vertices that are not lit.
    pub(super) fn new(states: &States, layout: &VertexLayout, has_specular: bool) -> Option<Self> {
        use RenderState::*;
        let shines = has_specular && states.is_on(SpecularEnable);
        if !states.is_on(Lighting) || layout.pretransformed {
            return None;
        }
        let source = |state| match MaterialSource::from_raw(states.render_state(state)) {
            _ if !states.is_on(ColorVertex) || state == SpecularMaterialSource && !shines => {
                MaterialSource::Material
            }
            Some(MaterialSource::Color1) if layout.diffuse.is_some() => MaterialSource::Color1,
            Some(MaterialSource::Color2) if layout.specular.is_some() => MaterialSource::Color2,
            _ => MaterialSource::Material,
        };
        let count = |kind| states.shining_lights().filter(|light| light.kind == kind).count() as u8;
        Some(Self {
            counts: LIGHT_TYPES.map(count),
            sources: [
                DiffuseMaterialSource,
                AmbientMaterialSource,
                SpecularMaterialSource,
                EmissiveMaterialSource,
            ]
            .map(source),
            shines,
        })
    }
}

/// Where a stage's coordinates come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum CoordinateSource {
    /// A set of the vertex, of which this many floats are read. With none, the vertex lacks it.
    Set(u8),
    Normal,
    Position,
    Reflection,
    SphereMap,
    /// They run from 0 to 1 across a point.
    Sprite,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Coordinates {
    pub source: CoordinateSource,
    /// The stage whose matrix they go through.
    pub matrix: Option<u8>,
    /// The component that divides the others, at each pixel.
    pub divisor: Option<u8>,
    /// How many the texture takes: 2, or 3 for a cube or a volume.
    pub components: u8,
    /// Whether the third is 0, because only two count.
    pub drops_third: bool,
}

impl Coordinates {
    /// With the vertex's set that they are made from.
    pub(super) fn new(
        states: &States,
        stage: usize,
        layout: &VertexLayout,
        is_point: bool,
        shape: TextureShape,
    ) -> (Self, Option<u8>) {
        let components = shape.coordinates();
        if is_point && states.is_on(RenderState::PointSpriteEnable) {
            return (
                Self {
                    source: CoordinateSource::Sprite,
                    matrix: None,
                    divisor: None,
                    components,
                    drops_third: false,
                },
                None,
            );
        }
        let index = states.stage(stage, StageState::TexCoordIndex);
        let set = index as u8 % MAX_STAGES as u8;
        let generated = match index & 0xffff_0000 {
            _ if layout.pretransformed => None,
            D3DTSS_TCI_CAMERASPACENORMAL => Some(CoordinateSource::Normal),
            D3DTSS_TCI_CAMERASPACEPOSITION => Some(CoordinateSource::Position),
            D3DTSS_TCI_CAMERASPACEREFLECTIONVECTOR => Some(CoordinateSource::Reflection),
            D3DTSS_TCI_SPHEREMAP => Some(CoordinateSource::SphereMap),
            _ => None,
        };
        let floats = layout.coordinates[usize::from(set)].map_or(0, |set| set.kind.components());
        let flags = states.stage(stage, StageState::TextureTransformFlags);
        let count = Some(flags & !D3DTTFF_PROJECTED).filter(|count| (2..=4).contains(count));
        let counted = count
            .map(|count| count as u8)
            .or(Some(floats).filter(|count| *count > 2 && generated.is_none()));
        let matrix = count.filter(|_| !layout.pretransformed).map(|_| stage as u8);
        let divisor = counted.filter(|_| flags & D3DTTFF_PROJECTED != 0).map(|count| count - 1);
        // The size of a set that is used as it is makes no difference to the shader.
        let floats = if matrix.or(divisor).is_some() { floats } else { components };
        let drops_third = components == 3 && matrix.is_some() && count == Some(2);
        let source = generated.unwrap_or(CoordinateSource::Set(floats));
        (
            Self { source, matrix, divisor, components, drops_third },
            generated.is_none().then_some(set),
        )
    }
}

/// Vertex blending: several world matrices move each vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Skinning {
    /// How many weights are read. The last matrix gets 1 less their sum.
    pub weights: u8,
    /// Whether the vertex says which matrices. If not, they are the first ones.
    pub indexed: bool,
}

impl Skinning {
    /// `None` if `D3DTS_WORLD` alone moves the vertices.
    pub fn new(states: &States, layout: &VertexLayout) -> Option<Self> {
        let indexed =
            states.is_on(RenderState::IndexedVertexBlendEnable) && layout.matrix_indices.is_some();
        match states.render_state(RenderState::VertexBlend) {
            _ if layout.pretransformed => None,
            weights @ D3DVBF_1WEIGHTS..=D3DVBF_3WEIGHTS if layout.weights.is_some() => {
                Some(Self { weights: weights as u8, indexed })
            }
            D3DVBF_0WEIGHTS if indexed => Some(Self { weights: 0, indexed }),
            _ => None,
        }
    }
}

/// Points that are drawn as squares of two triangles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Points {
    /// Whether the size is the vertex's own.
    pub sized: bool,
    /// Whether it shrinks with the distance from the eye.
    pub scaled: bool,
}

impl Points {
    /// `None` for plain points of one pixel, which wgpu has.
    pub(super) fn new(states: &States, layout: &VertexLayout) -> Option<Self> {
        let sized = layout.point_size.is_some();
        let scaled = states.is_on(RenderState::PointScaleEnable) && !layout.pretransformed;
        let [least, most] = Self::limits(states);
        let is_one_pixel = !sized && !scaled && states.point_size().max(least).min(most) == 1.0;
        (!is_one_pixel || states.is_on(RenderState::PointSpriteEnable))
            .then_some(Self { sized, scaled })
    }

    /// The least and the greatest side, in pixels. A smaller square could miss every pixel.
    pub fn limits(states: &States) -> [f32; 2] {
        let limits =
            [RenderState::PointSizeMin, RenderState::PointSizeMax].map(|limit| states.float(limit));
        limits.map(|limit| if limit > 1.0 { limit.min(MAX_POINT_SIZE as f32) } else { 1.0 })
    }
}

/// The numbers of the clip planes that cut a draw.
pub(crate) fn clip_planes(states: &States, pretransformed: bool) -> impl Iterator<Item = u32> {
    let applies = states.is_on(RenderState::Clipping) && !pretransformed;
    let enabled = if applies { states.render_state(RenderState::ClipPlaneEnable) } else { 0 };
    (0..MAX_CLIP_PLANES as u32).filter(move |plane| enabled >> plane & 1 == 1)
}

/// What `D3DRS_DEPTHBIAS` or `D3DRS_SLOPESCALEDEPTHBIAS` adds. A value that is no number adds 0.
pub(crate) fn depth_bias(states: &States, state: RenderState) -> f32 {
    Some(states.float(state)).filter(|bias| bias.is_finite() && *bias != 0.0).unwrap_or(0.0)
}
