//! The bind group that the end of a shader reads: a few constants, and the copies of the targets.

use std::collections::HashMap;
use std::sync::Arc;

use crate::d3d9::{Color, D3DRS_ALPHAREF, D3DRS_BLENDFACTOR, MAX_TARGETS};
use crate::plan::OutputMergerKey;
use crate::shader::{CONSTANTS_BINDING, COPY_BINDING, GAPS_BINDING, SAMPLER_BINDING};
use crate::state::States;
use crate::wgpu_util::objects::{bind_group, filled_buffer, fragment_layout, texture_binding};
use crate::wgpu_util::{Cache, with_error_scope};

/// Enough for every alpha reference, with room to spare.
const MAX_BIND_GROUPS: usize = 1024;

/// The constants for a run of primitives, one entry for each, chosen by a dynamic offset.
///
/// Each part of a split draw counts its primitives from 0, so a shader that reads `primitive_index`
/// has to be told where its part starts. A table saves a buffer and a bind group for each part.
///
/// Each change of offset is costly too. So one call may run across *gaps*: primitives of other
/// layers, which the shader discards. The table is bound a second time to say which those are.
/// Entry n holds the mask 2n, since a call never starts with a gap.
pub(crate) struct PrimitiveTable;

impl PrimitiveTable {
    const LENGTH: u32 = 128;
    /// The largest alignment that a device may ask of a dynamic offset.
    const STRIDE: u32 = 256;

    /// Gaps lie among this many first primitives of a call.
    pub const GAP_SPAN: u32 = Self::LENGTH.ilog2() + 1;

    /// The first primitive of the table that holds `primitive`.
    pub const fn start(primitive: u32) -> u32 {
        primitive - primitive % Self::LENGTH
    }

    /// The dynamic offsets for a call that starts at `primitive`, with a bit for each of its `gaps`.
    pub const fn offsets(primitive: u32, gaps: u32) -> [u32; 2] {
        [primitive % Self::LENGTH * Self::STRIDE, gaps / 2 * Self::STRIDE]
    }
}

/// `D3d9Constants` in WGSL.
type ConstantWords = [u32; 8];

/// What the layout of the bind group depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct LayoutKey {
    /// A bit for each target of which a copy is read.
    copies: u8,
    multisampled: bool,
    has_primitive_table: bool,
}

impl LayoutKey {
    fn new(output: &OutputMergerKey) -> Self {
        Self {
            copies: output.copies(),
            multisampled: output.draws_each_sample(),
            has_primitive_table: output.has_primitive_table(),
        }
    }

    /// Where the buffer of constants is bound.
    fn buffer_bindings(self) -> impl Iterator<Item = u32> {
        [CONSTANTS_BINDING].into_iter().chain(self.has_primitive_table.then_some(GAPS_BINDING))
    }
}

/// The dynamic states that an output reads. Those that it does not read are 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct OutputConstants {
    /// For wgpu's blender.
    native_factor: Option<Color>,
    shader_factor: Color,
    /// A whole word, since copying padding stalls every look-up.
    alpha_reference: u32,
    /// Where a part of a split draw starts, or its [`PrimitiveTable`] does.
    pub first_primitive: u32,
}

impl OutputConstants {
    pub fn new(output: &OutputMergerKey, states: &States) -> Self {
        let factor = Color(states.render_state(D3DRS_BLENDFACTOR));
        let reference = states.render_state(D3DRS_ALPHAREF) & 0xff;
        Self {
            native_factor: output.uses_native_constant().then_some(factor),
            shader_factor: if output.uses_shader_constant() { factor } else { Color(0) },
            alpha_reference: if output.uses_bound_reference() { reference } else { 0 },
            first_primitive: 0,
        }
    }

    /// A uniform buffer of these constants, for each of `entries` primitives in turn.
    fn buffer(self, device: &wgpu::Device, sample: u32, entries: u32) -> wgpu::Buffer {
        let reference = (self.alpha_reference as f32 / 255.0).to_bits();
        let [r, g, b, a] = self.shader_factor.to_rgba().map(f32::to_bits);
        let mut words = Vec::new();
        for entry in 0..entries {
            words.resize((entry * PrimitiveTable::STRIDE / 4) as usize, 0);
            words.extend([r, g, b, a, reference, sample, self.first_primitive + entry, 2 * entry]);
        }
        filled_buffer(device, wgpu::BufferUsages::UNIFORM, bytemuck::cast_slice(&words))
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
pub(crate) type OutputBindGroups = Arc<[wgpu::BindGroup]>;

type CopyViews = [Option<wgpu::TextureView>; MAX_TARGETS];

/// Each value of the constants has a small buffer of its own. Writing to one shared buffer would
/// need the queue, and would change draws that the host has recorded and not yet submitted.
#[derive(Debug)]
pub(crate) struct OutputBindings {
    device: wgpu::Device,
    nearest: wgpu::Sampler,
    layouts: HashMap<LayoutKey, wgpu::BindGroupLayout>,
    groups: Cache<(LayoutKey, OutputConstants, CopyViews), OutputBindGroups>,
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
    pub fn layout(&mut self, output: &OutputMergerKey) -> Option<wgpu::BindGroupLayout> {
        if !output.needs_bind_group() {
            return None;
        }
        let key @ LayoutKey { copies, multisampled, has_primitive_table } = LayoutKey::new(output);
        let layout = self.layouts.entry(key).or_insert_with(|| {
            let constants = wgpu::BindingType::Buffer {
                ty: wgpu::BufferBindingType::Uniform,
                has_dynamic_offset: has_primitive_table,
                min_binding_size: wgpu::BufferSize::new(size_of::<ConstantWords>() as u64),
            };
            let copied = (0..MAX_TARGETS as u32).filter(|index| copies >> index & 1 == 1);
            let copied =
                copied.map(|target| (COPY_BINDING + target, texture_binding(false, multisampled)));
            let nearest = wgpu::BindingType::Sampler(wgpu::SamplerBindingType::NonFiltering);
            let sampler = output.reads_copy_by_sampler().then_some((SAMPLER_BINDING, nearest));
            let buffers = key.buffer_bindings().map(|binding| (binding, constants));
            fragment_layout(&self.device, copied.chain(sampler).chain(buffers))
        });
        Some(layout.clone())
    }

    /// `copy` gives the copy of a target that the output reads.
    pub fn groups<'a>(
        &mut self,
        output: &OutputMergerKey,
        constants: OutputConstants,
        copy: impl Fn(usize) -> Option<&'a wgpu::TextureView>,
    ) -> Result<Option<OutputBindGroups>, wgpu::Error> {
        let Some(layout) = self.layout(output) else { return Ok(None) };
        let read = output.copies();
        let copies =
            std::array::from_fn(|index| copy(index).filter(|_| read >> index & 1 == 1).cloned());
        let key =
            (LayoutKey::new(output), OutputConstants { native_factor: None, ..constants }, copies);
        let nearest = output.reads_copy_by_sampler().then_some(&self.nearest);
        let entries = if output.has_primitive_table() { PrimitiveTable::LENGTH } else { 1 };
        let create = |(key, _, copies): &(LayoutKey, _, CopyViews)| {
            let samples =
                copies.iter().flatten().next().map_or(1, |copy| copy.texture().sample_count());
            let group = |sample| {
                let buffer = constants.buffer(&self.device, sample, entries);
                create_group(&self.device, &layout, *key, nearest, &buffer, copies)
            };
            with_error_scope(&self.device, || (0..samples).map(group).collect())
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
    key: LayoutKey,
    nearest: Option<&wgpu::Sampler>,
    buffer: &wgpu::Buffer,
    copies: &CopyViews,
) -> wgpu::BindGroup {
    let size = wgpu::BufferSize::new(size_of::<ConstantWords>() as u64);
    let constants = wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer, offset: 0, size });
    let copies = (COPY_BINDING..).zip(copies).filter_map(|(binding, copy)| {
        Some((binding, wgpu::BindingResource::TextureView(copy.as_ref()?)))
    });
    let sampler = nearest.map(|sampler| (SAMPLER_BINDING, wgpu::BindingResource::Sampler(sampler)));
    let buffers = key.buffer_bindings().map(|binding| (binding, constants.clone()));
    bind_group(device, layout, copies.chain(sampler).chain(buffers))
}
