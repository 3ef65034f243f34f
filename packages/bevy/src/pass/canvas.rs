//! The textures that a view's sorted phase is drawn to.

use bevy::prelude::*;
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderDevice, ViewQuery};
use bevy::render::texture::TextureCache;
use bevy::render::view::ViewTarget;

use super::phases::BorrowedPhases;
use crate::pipeline_key::stand_in_format;

/// A view of a texture, and the view's format.
#[derive(Clone)]
pub struct Surface {
    pub view: TextureView,
    pub format: TextureFormat,
}

impl Surface {
    pub fn samples(&self) -> u32 {
        self.view.texture().sample_count()
    }

    pub fn is_same_texture(&self, other: &Self) -> bool {
        self.view.texture() == other.view.texture()
    }

    pub fn attachment(&self) -> RenderPassColorAttachment<'_> {
        let ops = Operations { load: LoadOp::Load, store: StoreOp::Store };
        RenderPassColorAttachment { view: &self.view, depth_slice: None, resolve_target: None, ops }
    }
}

/// The textures of the view that is being rendered.
pub struct Canvas {
    /// Bevy's own texture, resolved.
    pub main: Surface,
    /// What Bevy's meshes are drawn to. For an 8-bit view, it is a view of the stand-in.
    pub base: Surface,
    pub stand_in: Surface,
    pub srgb_stand_in: Surface,
    /// For floats: what the stand-in held before a run of D3D9's draws.
    pub stand_in_before: Option<Surface>,
    /// With MSAA: `base` resolved before D3D9's first draw, after its last, and at the end.
    pub resolved: Option<[Surface; 3]>,
}

/// Takes the textures from Bevy's cache, which frees them a few frames after their last use.
pub fn prepare(
    view: ViewQuery<(&ViewTarget, &Msaa)>,
    borrowed: Res<BorrowedPhases>,
    device: Res<RenderDevice>,
    mut cache: ResMut<TextureCache>,
    mut current: ResMut<CurrentCanvas>,
) {
    let (target, msaa) = view.into_inner();
    current.0 = None;
    if borrowed.runs.is_empty() {
        return;
    }
    let (format, samples) = (target.main_texture_format(), msaa.samples());
    let mut texture = |format: TextureFormat, sample_count, view_formats| {
        let usage = TextureUsages::RENDER_ATTACHMENT
            | TextureUsages::TEXTURE_BINDING
            | TextureUsages::COPY_SRC
            | TextureUsages::COPY_DST;
        let descriptor = TextureDescriptor {
            label: Some("d3d9_canvas"),
            size: target.main_texture().size(),
            mip_level_count: 1,
            sample_count,
            dimension: TextureDimension::D2,
            format,
            usage,
            view_formats,
        };
        let cached = cache.get(&device, descriptor);
        (cached.texture, Surface { view: cached.default_view, format })
    };
    let plain = stand_in_format(format);
    let srgb: &'static [TextureFormat] = match plain {
        TextureFormat::Bgra8Unorm => &[TextureFormat::Bgra8UnormSrgb],
        _ => &[TextureFormat::Rgba8UnormSrgb],
    };
    let (stand_in_texture, stand_in) = texture(plain, samples, srgb);
    let srgb_view =
        stand_in_texture.create_view(&TextureViewDescriptor { format: Some(srgb[0]), ..default() });
    let srgb_stand_in = Surface { view: srgb_view, format: srgb[0] };
    let mut surface = |format, samples| texture(format, samples, &[]).1;

    let main = Surface { view: target.main_texture_view().clone(), format };
    let base =
        match [&stand_in, &srgb_stand_in].into_iter().find(|surface| surface.format == format) {
            Some(view_of_stand_in) => view_of_stand_in.clone(),
            None if samples == 1 => main.clone(),
            None => surface(format, samples),
        };
    current.0 = Some(Canvas {
        stand_in_before: (!base.is_same_texture(&stand_in)).then(|| surface(plain, samples)),
        resolved: (samples > 1).then(|| [(); 3].map(|()| surface(format, 1))),
        main,
        base,
        stand_in,
        srgb_stand_in,
    });
}

/// `None` while the view that is being rendered is left to Bevy.
#[derive(Resource, Default)]
pub struct CurrentCanvas(pub Option<Canvas>);
