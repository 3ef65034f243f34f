//! Textures and samplers that filter as D3D9's do.
//!
//! D3D9 filters the stored bytes, unless `D3DSAMP_SRGBTEXTURE` is on. An image that Bevy loaded as
//! sRGB is decoded before it is filtered, and has no other view. So it is copied, on the GPU, to a
//! texture of the other format.

use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::texture::GpuImage;
use bevy::render::{Extract, Render, RenderApp, RenderSystems};
use d3d9_blend::States;
use d3d9_blend::d3d9::*;

use crate::report::inexact;

pub fn plugin(app: &mut App) {
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app.init_resource::<TextureViews>().add_systems(ExtractSchedule, mark_stale);
        render_app.add_systems(Render, refresh.in_set(RenderSystems::PrepareResources));
    }
}

/// An image's bytes in the other colour space.
struct Reinterpreted {
    texture: Texture,
    view: TextureView,
    is_stale: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SamplerKey {
    address: [AddressMode; 2],
    magnify: FilterMode,
    minify: FilterMode,
    mip: Option<MipmapFilterMode>,
    first_level: u8,
    anisotropy: u16,
}

#[derive(Resource, Default)]
pub struct TextureViews {
    copies: HashMap<AssetId<Image>, Reinterpreted>,
    samplers: HashMap<SamplerKey, Sampler>,
}

/// Whether the two differ at most in being sRGB.
fn has_same_layout(a: &Texture, b: &Texture) -> bool {
    let layout = |texture: &Texture| {
        (texture.size(), texture.mip_level_count(), texture.format().remove_srgb_suffix())
    };
    layout(a) == layout(b)
}

impl TextureViews {
    /// A view of `image` that decodes sRGB or does not. `None` if it cannot be sampled as a 2D texture.
    pub fn view(
        &mut self,
        device: &RenderDevice,
        id: AssetId<Image>,
        image: &GpuImage,
        decodes: bool,
    ) -> Option<TextureView> {
        let (source, own) = (&image.texture, image.texture.format());
        let is_filterable = own.sample_type(None, Some(device.features()))
            == Some(TextureSampleType::Float { filterable: true });
        if !is_filterable
            || source.depth_or_array_layers() != 1
            || source.dimension() != TextureDimension::D2
        {
            inexact("a texture that is not a filterable 2D image is read as white");
            return None;
        }
        let format = if decodes { own.add_srgb_suffix() } else { own.remove_srgb_suffix() };
        let viewed_as =
            image.texture_view_descriptor.as_ref().and_then(|view| view.format).unwrap_or(own);
        if format == viewed_as {
            return Some(image.texture_view.clone());
        } else if format == own {
            return Some(source.create_view(&default()));
        } else if !source.usage().contains(TextureUsages::COPY_SRC) {
            inexact(
                "a texture without COPY_SRC is sampled in the colour space that it was loaded in",
            );
            return Some(image.texture_view.clone());
        }
        let fits = |copy: &Reinterpreted| {
            copy.texture.format() == format && has_same_layout(&copy.texture, source)
        };
        if !self.copies.get(&id).is_some_and(fits) {
            let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
            let descriptor = TextureDescriptor {
                format,
                usage,
                view_formats: &[],
                ..image.texture_descriptor.clone()
            };
            let texture = device.create_texture(&descriptor);
            self.copies.insert(
                id,
                Reinterpreted { view: texture.create_view(&default()), texture, is_stale: true },
            );
        }
        self.copies.get(&id).map(|copy| copy.view.clone())
    }

    /// The sampler of `stage`. The image's own is not used.
    pub fn sampler(&mut self, device: &RenderDevice, states: &States, stage: u32) -> Sampler {
        let key = SamplerKey::new(states, stage);
        let create = || {
            device.create_sampler(&SamplerDescriptor {
                address_mode_u: key.address[0],
                address_mode_v: key.address[1],
                mag_filter: key.magnify,
                min_filter: key.minify,
                mipmap_filter: key.mip.unwrap_or_default(),
                lod_min_clamp: key.first_level.into(),
                // Just above 0, so that minification is still told from magnification.
                lod_max_clamp: if key.mip.is_some() { 32.0 } else { 0.25 },
                anisotropy_clamp: key.anisotropy,
                ..default()
            })
        };
        self.samplers.entry(key).or_insert_with(create).clone()
    }
}

impl SamplerKey {
    fn new(states: &States, stage: u32) -> Self {
        let state = |state: u32| states.sampler_state(stage, state).unwrap_or(0);
        let address = |axis| match state(axis) {
            D3DTADDRESS_MIRROR => AddressMode::MirrorRepeat,
            D3DTADDRESS_CLAMP | D3DTADDRESS_MIRRORONCE => AddressMode::ClampToEdge,
            D3DTADDRESS_BORDER => {
                inexact("D3DTADDRESS_BORDER is drawn as D3DTADDRESS_CLAMP");
                AddressMode::ClampToEdge
            }
            _ => AddressMode::Repeat,
        };
        let filters = [D3DSAMP_MAGFILTER, D3DSAMP_MINFILTER, D3DSAMP_MIPFILTER].map(state);
        let [magnify, minify] = [filters[0], filters[1]].map(|filter| {
            if filter >= D3DTEXF_LINEAR { FilterMode::Linear } else { FilterMode::Nearest }
        });
        let mip = match filters[2] {
            D3DTEXF_NONE => None,
            D3DTEXF_POINT => Some(MipmapFilterMode::Nearest),
            _ => Some(MipmapFilterMode::Linear),
        };
        let is_anisotropic = filters[1] == D3DTEXF_ANISOTROPIC
            && filters.iter().all(|filter| *filter >= D3DTEXF_LINEAR);
        Self {
            address: [D3DSAMP_ADDRESSU, D3DSAMP_ADDRESSV].map(address),
            magnify,
            minify,
            mip,
            first_level: mip.map_or(0, |_| state(D3DSAMP_MAXMIPLEVEL).min(32) as u8),
            anisotropy: if is_anisotropic {
                state(D3DSAMP_MAXANISOTROPY).clamp(1, 16) as u16
            } else {
                1
            },
        }
    }
}

fn mark_stale(
    mut views: ResMut<TextureViews>,
    mut events: Extract<MessageReader<AssetEvent<Image>>>,
) {
    for event in events.read() {
        if let AssetEvent::Modified { id } = event
            && let Some(copy) = views.copies.get_mut(id)
        {
            copy.is_stale = true;
        }
    }
}

/// Drops the copies of images that are gone, and fills those whose images may have changed.
fn refresh(
    mut views: ResMut<TextureViews>,
    images: Res<RenderAssets<GpuImage>>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
) {
    let mut encoder = None;
    views.copies.retain(|id, copy| {
        let Some(source) = images.get(*id).map(|image| &image.texture) else { return false };
        let is_drawn_to = source
            .usage()
            .intersects(TextureUsages::RENDER_ATTACHMENT | TextureUsages::STORAGE_BINDING);
        let can_copy = has_same_layout(&copy.texture, source)
            && source.usage().contains(TextureUsages::COPY_SRC);
        if can_copy && (std::mem::take(&mut copy.is_stale) || is_drawn_to) {
            let encoder = encoder.get_or_insert_with(|| device.create_command_encoder(&default()));
            for mip_level in 0..source.mip_level_count() {
                let [from, to] = [source, &copy.texture]
                    .map(|texture| TexelCopyTextureInfo { mip_level, ..texture.as_image_copy() });
                let size = source.size().mip_level_size(mip_level, TextureDimension::D2);
                encoder.copy_texture_to_texture(from, to, size.physical_size(source.format()));
            }
        }
        can_copy
    });
    if let Some(encoder) = encoder {
        queue.submit([encoder.finish()]);
    }
}
