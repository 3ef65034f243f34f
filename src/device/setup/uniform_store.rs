//! Keeps uniforms on the GPU, so that values which come again are not uploaded again.

use foldhash::HashMap;
use glam::Vec4;

use super::transforms::{LIGHTS_BYTES, OBJECT_BYTES};
use super::uniforms::Uniforms;
use crate::device::error::Error;
use crate::device::gpu::{AppendBuffer, Commands, Gpu};
use crate::wgpu_util::objects::{LABEL, bind_group};

const STORE_BYTES: u64 = 1 << 20;
/// By binding. A block may be shorter, since a shader reads no further than its own.
const SIZES: [u64; 3] = [size_of::<Uniforms>() as u64, OBJECT_BYTES as u64, LIGHTS_BYTES as u64];

/// The values of a draw's three bindings. One that the shaders do not read is empty.
#[derive(Debug, Default)]
pub(crate) struct UniformBlocks {
    pub(super) pixel: Vec<u8>,
    pub(super) object: Vec<Vec4>,
    pub(super) lights: Vec<Vec4>,
}

/// The bind group and its offsets.
pub(crate) type UniformBinding = (wgpu::BindGroup, [u32; 3]);

/// For a draw without a pixel block, and with one. The first is hidden from the fragment stage,
/// whose state a driver then need not make anew for each object.
pub(super) type UniformLayouts = [wgpu::BindGroupLayout; 2];

pub(crate) struct UniformStore {
    pub(super) layouts: UniformLayouts,
    store: AppendBuffer,
    /// The buffer that is being filled, and a group of it for each layout.
    groups: Option<(wgpu::Buffer, [wgpu::BindGroup; 2])>,
    /// Its blocks.
    offsets: HashMap<Box<[u8]>, u32>,
}

fn layout(device: &wgpu::Device, pixel_block: wgpu::ShaderStages) -> wgpu::BindGroupLayout {
    let entries = [0, 1, 2].map(|binding| wgpu::BindGroupLayoutEntry {
        binding,
        visibility: if binding == 0 { pixel_block } else { wgpu::ShaderStages::VERTEX },
        ty: wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: true,
            min_binding_size: wgpu::BufferSize::new(SIZES[binding as usize]),
        },
        count: None,
    });
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: LABEL,
        entries: &entries,
    })
}

fn group(
    device: &wgpu::Device,
    layout: &wgpu::BindGroupLayout,
    buffer: &wgpu::Buffer,
) -> wgpu::BindGroup {
    let block = |size| wgpu::BufferBinding { buffer, offset: 0, size: wgpu::BufferSize::new(size) };
    bind_group(device, layout, (0..).zip(SIZES.map(block).map(wgpu::BindingResource::Buffer)))
}

impl UniformStore {
    pub fn new(device: &wgpu::Device) -> Self {
        let stages = [wgpu::ShaderStages::VERTEX, wgpu::ShaderStages::VERTEX_FRAGMENT];
        Self {
            layouts: stages.map(|stages| layout(device, stages)),
            store: AppendBuffer::new(wgpu::BufferUsages::UNIFORM, STORE_BYTES),
            groups: None,
            offsets: HashMap::default(),
        }
    }

    pub fn place(
        &mut self,
        gpu: &Gpu,
        commands: &mut Commands,
        blocks: &UniformBlocks,
    ) -> Result<UniformBinding, Error> {
        let alignment = u64::from(gpu.limits.min_uniform_buffer_offset_alignment);
        let room = SIZES.iter().map(|size| size + alignment).sum();
        let (buffer, _) = self.store.reserve(gpu, commands, room)?;
        let groups = match &self.groups {
            Some((bound, groups)) if *bound == buffer => groups,
            _ => {
                let create = |layout| group(&gpu.device, layout, &buffer);
                let groups = gpu.checked(|| self.layouts.each_ref().map(create))?;
                self.offsets.clear();
                &self.groups.insert((buffer, groups)).1
            }
        };
        let group = groups[usize::from(!blocks.pixel.is_empty())].clone();
        let all = [
            &blocks.pixel[..],
            bytemuck::cast_slice(&blocks.object),
            bytemuck::cast_slice(&blocks.lights),
        ];
        let offsets = all.map(|bytes| match self.offsets.get(bytes) {
            _ if bytes.is_empty() => 0,
            Some(offset) => *offset,
            None => *self
                .offsets
                .entry(bytes.into())
                .or_insert(self.store.push(bytes, alignment) as u32),
        });
        Ok((group, offsets))
    }

    pub fn flush(&mut self, gpu: &Gpu, commands: &mut Commands) -> Result<(), Error> {
        self.store.flush(gpu, commands)
    }
}
