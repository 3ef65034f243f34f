//! Transforms and lights vertices, keeping only what the pipeline reads.
//!
//! This is done on the CPU because layering needs the positions, and so that draws which differ
//! only in transform, material or FVF can be merged.

use glam::{Mat4, Vec3, Vec4};

use super::geometry::{Geometry, Words};
use crate::d3d9::*;
use crate::plan::{Attribute, Fog, Shading, ShadingInputs, is_lit};
use crate::state::States;

/// The most 4-byte words that an uploaded vertex has.
pub(super) const MAX_WORDS: usize = 4 + 4 + 1 + 1 + 2 * MAX_STAGES;

pub(super) const fn attribute_format(attribute: Attribute) -> wgpu::VertexFormat {
    match attribute {
        Attribute::Position | Attribute::LitDiffuse => wgpu::VertexFormat::Float32x4,
        Attribute::Diffuse | Attribute::Specular => wgpu::VertexFormat::Unorm8x4,
        Attribute::Fog => wgpu::VertexFormat::Float32,
        Attribute::Coordinates(_) => wgpu::VertexFormat::Float32x2,
    }
}

pub(super) fn vertex_words(shading: &Shading) -> usize {
    shading.attributes().map(|it| attribute_format(it).size() as usize / 4).sum()
}

/// A colour that is at a word of the vertex, or the same for all vertices.
#[derive(Clone, Copy, Debug)]
enum Source<T> {
    Vertex(u8),
    Fixed(T),
}

#[derive(Clone, Copy, Debug)]
enum Diffuse {
    Unread,
    Packed(Source<u32>),
    /// The material's diffuse, ambient and emissive colours, and the ambient light.
    Lit([Source<Vec4>; 3], Vec4),
}

#[derive(Clone, Copy, Debug)]
enum FogInput {
    SpecularAlpha(Source<u32>),
    EyeZ,
    EyeDistance,
    Z,
    W,
}

/// All that is the same for the vertices of a draw.
#[derive(Clone, Debug)]
pub(super) struct VertexProcessor {
    pub layout: Fvf,
    /// The size of an uploaded vertex.
    pub words: usize,
    pub flat: bool,
    /// To wgpu's clip space over the whole target, with the viewport and D3D9's half pixel in it.
    to_clip: Mat4,
    to_eye: Mat4,
    clips_z: bool,
    diffuse: Diffuse,
    specular: Option<Source<u32>>,
    fog: Option<FogInput>,
    sets: [Option<(u8, u8)>; MAX_STAGES],
    set_count: usize,
}

impl VertexProcessor {
    pub fn new(
        states: &States,
        layout: Fvf,
        (shading, inputs): (&Shading, &ShadingInputs),
        target: Rect,
        tests_depth: bool,
    ) -> Self {
        let matrix = |which| Mat4::from_cols_array(&states.transform(which));
        let to_eye = matrix(Transform::View) * matrix(Transform::World);
        let to_clip = match layout.pretransformed {
            true => pixels_to_clip(target),
            false => {
                viewport_to_clip(states.viewport(), target) * matrix(Transform::Projection) * to_eye
            }
        };
        let packed = |word: Option<u8>, absent| word.map_or(Source::Fixed(absent), Source::Vertex);
        let (mut diffuse, mut specular) = (Diffuse::Unread, None);
        for attribute in shading.attributes() {
            match attribute {
                Attribute::Diffuse => diffuse = Diffuse::Packed(packed(layout.diffuse, u32::MAX)),
                Attribute::LitDiffuse => diffuse = lighting(states, &layout),
                // With no lights, lighting leaves no specular.
                Attribute::Specular if is_lit(states, layout.pretransformed) => {
                    specular = Some(Source::Fixed(0))
                }
                Attribute::Specular => specular = Some(packed(layout.specular, 0)),
                _ => {}
            }
        }
        let fog = shading.fog.map(|fog| match fog {
            Fog::Specular => FogInput::SpecularAlpha(packed(layout.specular, 0)),
            Fog::Vertex(_) if states.is_on(RenderState::RangeFogEnable) => FogInput::EyeDistance,
            Fog::Vertex(_) => FogInput::EyeZ,
            Fog::TableZ(_) => FogInput::Z,
            Fog::TableW(_) => FogInput::W,
        });
        Self {
            layout,
            words: vertex_words(shading),
            flat: states.render_state(RenderState::ShadeMode) == D3DSHADE_FLAT,
            to_clip,
            to_eye,
            clips_z: tests_depth || !layout.pretransformed,
            diffuse,
            specular,
            fog,
            sets: inputs.sets.map(|set| layout.coordinates[usize::from(set?)]),
            set_count: inputs.sets.iter().flatten().count(),
        }
    }

    /// Fills `out` with the `picked` vertices of `geometry`, each in the colours of its twin in
    /// `colored`, and says whether every position is finite. One component at a time is quickest.
    pub fn process(
        &self,
        geometry: &Geometry<'_>,
        picked: &[u32],
        colored: &[u32],
        out: &mut [u32],
    ) -> bool {
        let (mut columns, mut all_finite) =
            (Columns { geometry, out, words: self.words, offset: 0 }, true);
        columns.fill(picked, |vertex| {
            let clip = self.clip(vertex);
            let clip = if self.clips_z { clip } else { clip.with_z(0.5 * clip.w) };
            all_finite &= clip.is_finite();
            bytemuck::cast::<_, [u32; 4]>(clip)
        });
        match self.diffuse {
            Diffuse::Unread => {}
            Diffuse::Packed(source) => columns.fill(colored, |vertex| [vertex.packed(source)]),
            Diffuse::Lit([diffuse, ambient, emissive], light) => columns.fill(colored, |vertex| {
                let color = (vertex.color(emissive) + vertex.color(ambient) * light)
                    .with_w(vertex.color(diffuse).w);
                bytemuck::cast::<_, [u32; 4]>(color.clamp(Vec4::ZERO, Vec4::ONE))
            }),
        }
        if let Some(source) = self.specular {
            columns.fill(colored, |vertex| [vertex.packed(source)]);
        }
        if let Some(fog) = self.fog {
            columns.fill(picked, |vertex| [self.fog(fog, vertex).to_bits()]);
        }
        for set in &self.sets[..self.set_count] {
            match *set {
                Some((word, 1)) => columns.fill(picked, |vertex| [vertex.word(word), 0]),
                Some((word, _)) => {
                    columns.fill(picked, |vertex| [vertex.word(word), vertex.word(word + 1)])
                }
                None => columns.fill(picked, |_| [0, 0]),
            }
        }
        all_finite
    }

    #[inline]
    fn clip(&self, vertex: Words<'_>) -> Vec4 {
        let clip = self.to_clip * vertex.position();
        let rhw = if self.layout.pretransformed { vertex.float(3) } else { 1.0 };
        if rhw == 1.0 || rhw == 0.0 { clip } else { clip * rhw.recip() }
    }

    #[inline]
    fn fog(&self, input: FogInput, vertex: Words<'_>) -> f32 {
        match input {
            FogInput::SpecularAlpha(source) => (vertex.packed(source) >> 24) as f32 / 255.0,
            FogInput::EyeZ => (self.to_eye * vertex.position()).z,
            FogInput::EyeDistance => (self.to_eye * vertex.position()).truncate().length(),
            FogInput::Z => self.clip(vertex).z,
            FogInput::W => self.clip(vertex).w,
        }
    }
}

/// D3D9's pixel centres are at whole coordinates, half a pixel from wgpu's.
fn pixels_to_clip(target: Rect) -> Mat4 {
    let scale = Vec3::new(2.0 / target.width() as f32, -2.0 / target.height() as f32, 1.0);
    let corner = Vec3::new(0.5 * scale.x - 1.0, 0.5 * scale.y + 1.0, 0.0);
    Mat4::from_translation(corner) * Mat4::from_scale(scale)
}

fn viewport_to_clip(viewport: Viewport, target: Rect) -> Mat4 {
    let half = Vec3::new(viewport.width as f32 / 2.0, viewport.height as f32 / 2.0, 0.0);
    let centre = Vec3::new(viewport.x as f32, viewport.y as f32, 0.0) + half;
    let to_pixels =
        Mat4::from_translation(centre) * Mat4::from_scale(Vec3::new(half.x, -half.y, 1.0));
    pixels_to_clip(target) * to_pixels
}

fn lighting(states: &States, layout: &Fvf) -> Diffuse {
    use RenderState::*;
    let material = states.material();
    let source = |(state, own): (RenderState, [f32; 4])| {
        let word = match MaterialSource::from_raw(states.render_state(state)) {
            Some(MaterialSource::Color1) => layout.diffuse,
            Some(MaterialSource::Color2) => layout.specular,
            _ => None,
        };
        word.filter(|_| states.is_on(ColorVertex)).map_or(Source::Fixed(own.into()), Source::Vertex)
    };
    let colors = [
        (DiffuseMaterialSource, material.diffuse),
        (AmbientMaterialSource, material.ambient),
        (EmissiveMaterialSource, material.emissive),
    ];
    Diffuse::Lit(colors.map(source), states.color(Ambient).into())
}

impl Words<'_> {
    #[inline]
    fn position(self) -> Vec4 {
        Vec4::new(self.float(0), self.float(1), self.float(2), 1.0)
    }

    #[inline]
    fn packed(self, source: Source<u32>) -> u32 {
        match source {
            Source::Vertex(index) => self.word(index),
            Source::Fixed(color) => color,
        }
    }

    #[inline]
    fn color(self, source: Source<Vec4>) -> Vec4 {
        match source {
            Source::Vertex(index) => Color(self.word(index)).to_rgba().into(),
            Source::Fixed(color) => color,
        }
    }
}

/// Uploaded vertices, of which the words before `offset` are written.
struct Columns<'a> {
    geometry: &'a Geometry<'a>,
    out: &'a mut [u32],
    words: usize,
    offset: usize,
}

impl Columns<'_> {
    #[inline]
    fn fill<const N: usize>(
        &mut self,
        picked: &[u32],
        mut component: impl FnMut(Words<'_>) -> [u32; N],
    ) {
        let (geometry, mut at) = (*self.geometry, self.offset);
        for index in picked {
            self.out[at..at + N].copy_from_slice(&component(geometry.vertex(*index)));
            at += self.words;
        }
        self.offset += N;
    }
}
