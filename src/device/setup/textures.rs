//! The bind groups of the stages' textures and samplers.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use crate::d3d9::{Address, Filter, MAX_STAGES};
use crate::device::resource::TextureData;
use crate::plan::{FixedFunctionKey, SampleMethod, SamplerKey, TextureBinding, TextureShape};
use crate::shader::texture_bindings;
use crate::wgpu_util::objects::*;
use crate::wgpu_util::{Cache, with_error_scope};

const MAX_BIND_GROUPS: usize = 8192;

pub(crate) type StageTextures = [Option<(wgpu::Texture, TextureBinding)>; MAX_STAGES];

const fn dimension(shape: TextureShape) -> wgpu::TextureViewDimension {
    match shape {
        TextureShape::Flat => wgpu::TextureViewDimension::D2,
        TextureShape::Cube => wgpu::TextureViewDimension::Cube,
        TextureShape::Volume => wgpu::TextureViewDimension::D3,
    }
}

/// `None` if no stage samples.
pub(crate) fn layout(
    device: &wgpu::Device,
    shading: &FixedFunctionKey,
) -> Option<wgpu::BindGroupLayout> {
    let mut entries = Vec::new();
    for (stage, lookup) in shading.texture_reads.iter().enumerate() {
        let Some((_, lookup)) = lookup else { continue };
        let [texture, sampler] = texture_bindings(stage);
        let filterable = matches!(lookup.method, SampleMethod::Sampler { filtering: true, .. });
        let sample_type = wgpu::TextureSampleType::Float { filterable };
        entries.push((
            texture,
            wgpu::BindingType::Texture {
                sample_type,
                view_dimension: dimension(lookup.shape),
                multisampled: false,
            },
        ));
        if let SampleMethod::Sampler { .. } = lookup.method {
            let kind = if filterable {
                wgpu::SamplerBindingType::Filtering
            } else {
                wgpu::SamplerBindingType::NonFiltering
            };
            entries.push((sampler, wgpu::BindingType::Sampler(kind)));
        }
    }
    (!entries.is_empty()).then(|| fragment_layout(device, entries))
}

/// A bind group, and the resources that it keeps alive.
type Group = (wgpu::BindGroup, Arc<[Weak<TextureData>]>);

pub(crate) struct TextureGroups {
    device: wgpu::Device,
    samplers: HashMap<SamplerKey, wgpu::Sampler>,
    groups: Cache<StageTextures, Group>,
}

impl TextureGroups {
    pub fn new(device: &wgpu::Device) -> Self {
        Self {
            device: device.clone(),
            samplers: HashMap::new(),
            groups: Cache::new(MAX_BIND_GROUPS),
        }
    }

    /// `None` if no stage samples. `owners` are the resources that `textures` belong to.
    pub fn group(
        &mut self,
        shading: &FixedFunctionKey,
        textures: StageTextures,
        owners: impl Iterator<Item = Weak<TextureData>>,
    ) -> Result<Option<wgpu::BindGroup>, wgpu::Error> {
        if textures.iter().all(Option::is_none) {
            return Ok(None);
        }
        let Self { device, samplers, groups } = self;
        let (group, _) = groups.get_or_create(textures, |textures| {
            let group =
                with_error_scope(device, || create_group(device, shading, textures, samplers));
            // A sampler that failed to be made must not be handed out again.
            group.inspect_err(|_| samplers.clear()).map(|group| (group, owners.collect()))
        })?;
        Ok(Some(group))
    }

    pub fn forget_dropped(&mut self) {
        self.groups.retain(|(_, owners)| owners.iter().all(|owner| owner.strong_count() > 0));
    }
}

fn create_group(
    device: &wgpu::Device,
    shading: &FixedFunctionKey,
    textures: &StageTextures,
    samplers: &mut HashMap<SamplerKey, wgpu::Sampler>,
) -> wgpu::BindGroup {
    let mut stages = Vec::new();
    for (stage, texture) in textures.iter().enumerate() {
        let Some((texture, binding)) = texture else { continue };
        let view = texture.create_view(&wgpu::TextureViewDescriptor {
            format: binding.srgb_view.then(|| texture.format().add_srgb_suffix()),
            usage: Some(wgpu::TextureUsages::TEXTURE_BINDING),
            dimension: Some(dimension(binding.shape)),
            base_mip_level: binding.first_level,
            mip_level_count: Some(binding.level_count),
            base_array_layer: binding.layer,
            ..Default::default()
        });
        let sampler = binding
            .sampler
            .map(|key| samplers.entry(key).or_insert_with(|| sampler(device, key)).clone());
        stages.push((texture_bindings(stage), view, sampler));
    }
    let resources = stages.iter().flat_map(|([first, second], view, sampler)| {
        let sampler =
            sampler.as_ref().map(|sampler| (*second, wgpu::BindingResource::Sampler(sampler)));
        [(*first, wgpu::BindingResource::TextureView(view))].into_iter().chain(sampler)
    });
    bind_group(
        device,
        &layout(device, shading).unwrap_or_else(|| fragment_layout(device, [])),
        resources,
    )
}

fn sampler(
    device: &wgpu::Device,
    SamplerKey { sampling, anisotropy: anisotropy_clamp }: SamplerKey,
) -> wgpu::Sampler {
    let [address_mode_u, address_mode_v, address_mode_w] =
        sampling.address.map(|mode| match mode {
            Address::Wrap => wgpu::AddressMode::Repeat,
            Address::Mirror => wgpu::AddressMode::MirrorRepeat,
            // The other two are sampled by hand.
            _ => wgpu::AddressMode::ClampToEdge,
        });
    let [mag_filter, min_filter] = [sampling.magnify, sampling.minify].map(|filter| match filter {
        Filter::Linear => wgpu::FilterMode::Linear,
        _ => wgpu::FilterMode::Nearest,
    });
    let mipmap_filter = match sampling.mip {
        Filter::Linear => wgpu::MipmapFilterMode::Linear,
        _ => wgpu::MipmapFilterMode::Nearest,
    };
    device.create_sampler(&wgpu::SamplerDescriptor {
        address_mode_u,
        address_mode_v,
        address_mode_w,
        mag_filter,
        min_filter,
        mipmap_filter,
        anisotropy_clamp,
        ..Default::default()
    })
}
