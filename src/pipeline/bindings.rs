//! The bind group that the end of a shader reads: a few constants, and the copies of the targets.

use std::collections::HashMap;
use std::sync::Arc;

use super::objects::{bind_group, filled_buffer, fragment_layout, texture_binding};
use super::{cache::Cache, capture::capture};
use crate::d3d9::{Color, D3DRS_ALPHAREF, D3DRS_BLENDFACTOR, MAX_TARGETS};
use crate::plan::Output;
use crate::shader::{CONSTANTS_BINDING, COPY_BINDING, SAMPLER_BINDING};
use crate::state::States;

/// Enough for every alpha reference, with room to spare.
const MAX_BIND_GROUPS: usize = 1024;

/// The dynamic states that an output reads. Those that it does not read are 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Constants {
    /// For wgpu's blender.
    native_factor: Option<Color>,
    shader_factor: Color,
    /// A whole word, since copying padding stalls every look-up.
    alpha_reference: u32,
    /// Which primitive of its draw a part starts at.
    pub first_primitive: u32,
}

impl Constants {
    pub fn new(output: &Output, states: &States) -> Self {
        let factor = Color(states.render_state(D3DRS_BLENDFACTOR));
        let reference = states.render_state(D3DRS_ALPHAREF) & 0xff;
        Self {
            native_factor: output.uses_native_constant().then_some(factor),
            shader_factor: if output.uses_shader_constant() { factor } else { Color(0) },
            alpha_reference: if output.uses_bound_reference() { reference } else { 0 },
            first_primitive: 0,
        }
    }

    pub fn has_blend_constant(self) -> bool {
        self.native_factor.is_some()
    }

    pub fn set_blend_constant(self, pass: &mut wgpu::RenderPass<'_>) {
        if let Some(factor) = self.native_factor {
            let [r, g, b, a] = factor.to_rgba().map(f64::from);
            pass.set_blend_constant(wgpu::Color { r, g, b, a });
        }
    }
}

/// A draw is made once with each: one for each sample, if it has to be told that, and else one.
pub(crate) type Groups = Arc<[wgpu::BindGroup]>;

type Copies = [Option<wgpu::TextureView>; MAX_TARGETS];

/// Each value of the constants has a small buffer of its own. Writing to one shared buffer would
/// need the queue, and would change draws that the host has recorded and not yet submitted.
#[derive(Debug)]
pub(crate) struct OutputBindings {
    device: wgpu::Device,
    nearest: wgpu::Sampler,
    layouts: HashMap<(u8, bool), wgpu::BindGroupLayout>,
    groups: Cache<(Constants, Copies), Groups>,
}

impl OutputBindings {
    pub fn new(device: &wgpu::Device) -> Self {
        Self {
            device: device.clone(),
            nearest: device.create_sampler(&wgpu::SamplerDescriptor::default()),
            layouts: HashMap::new(),
            groups: Cache::new(MAX_BIND_GROUPS),
        }
    }

    /// `None` if the output reads nothing.
    pub fn layout(&mut self, output: &Output) -> Option<wgpu::BindGroupLayout> {
        if !output.needs_bind_group() {
            return None;
        }
        let (copies, multisampled) = (output.copies(), output.draws_each_sample());
        let layout = self.layouts.entry((copies, multisampled)).or_insert_with(|| {
            let constants = wgpu::BindingType::Buffer {
                ty: wgpu::BufferBindingType::Uniform,
                has_dynamic_offset: false,
                min_binding_size: wgpu::BufferSize::new(size_of::<[f32; 8]>() as u64),
            };
            let copied = (0..MAX_TARGETS as u32).filter(|index| copies >> index & 1 == 1);
            let copied = copied.map(|it| (COPY_BINDING + it, texture_binding(false, multisampled)));
            let nearest = wgpu::BindingType::Sampler(wgpu::SamplerBindingType::NonFiltering);
            let sampler = output.reads_copy_by_sampler().then_some((SAMPLER_BINDING, nearest));
            fragment_layout(
                &self.device,
                copied.chain(sampler).chain([(CONSTANTS_BINDING, constants)]),
            )
        });
        Some(layout.clone())
    }

    /// `copy` gives the copy of a target that the output reads.
    pub fn groups<'a>(
        &mut self,
        output: &Output,
        constants: Constants,
        copy: impl Fn(usize) -> Option<&'a wgpu::TextureView>,
    ) -> Result<Option<Groups>, wgpu::Error> {
        let Some(layout) = self.layout(output) else { return Ok(None) };
        let read = output.copies();
        let copies =
            std::array::from_fn(|index| copy(index).filter(|_| read >> index & 1 == 1).cloned());
        let key = (Constants { native_factor: None, ..constants }, copies);
        let nearest = output.reads_copy_by_sampler().then_some(&self.nearest);
        let create = |(_, copies): &(_, Copies)| {
            let samples =
                copies.iter().flatten().next().map_or(1, |it| it.texture().sample_count());
            let group = |it| create_group(&self.device, &layout, nearest, (constants, it), copies);
            capture(&self.device, || (0..samples).map(group).collect())
        };
        self.groups.get_or_create(key, create).map(Some)
    }

    /// Lets go of every copy, so that one which is no longer wanted can be freed.
    pub fn forget_copies(&mut self) {
        self.groups.clear();
    }
}

fn create_group(
    device: &wgpu::Device,
    layout: &wgpu::BindGroupLayout,
    nearest: Option<&wgpu::Sampler>,
    (constants, sample): (Constants, u32),
    copies: &Copies,
) -> wgpu::BindGroup {
    let reference = (constants.alpha_reference as f32 / 255.0).to_bits();
    let factor = constants.shader_factor.to_rgba().map(f32::to_bits);
    let values = [factor, [reference, sample, constants.first_primitive, 0]];
    let buffer = filled_buffer(device, wgpu::BufferUsages::UNIFORM, bytemuck::bytes_of(&values));
    let copies = (COPY_BINDING..).zip(copies).filter_map(|(binding, copy)| {
        Some((binding, wgpu::BindingResource::TextureView(copy.as_ref()?)))
    });
    let sampler = nearest.map(|it| (SAMPLER_BINDING, wgpu::BindingResource::Sampler(it)));
    bind_group(
        device,
        layout,
        copies.chain(sampler).chain([(CONSTANTS_BINDING, buffer.as_entire_binding())]),
    )
}
