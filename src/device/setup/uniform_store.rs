//! Keeps uniforms on the GPU, so that values which come again are not uploaded again.

use foldhash::HashMap;
use glam::Vec4;

use super::uniforms::Uniforms;
use crate::device::error::Error;
use crate::device::gpu::{AppendBuffer, Commands, Gpu};
use crate::wgpu_util::objects::{LABEL, bind_group};

/// A full store is left to the commands that read it, and a new one is begun.
const STORE_BYTES: u64 = 1 << 20;
const OBJECT_BYTES: usize = 1024;
const LIGHTS_BYTES: usize = crate::d3d9::MAX_LIGHTS * size_of::<[Vec4; 6]>();
const PALETTE_BYTES: usize = 256 * size_of::<[Vec4; 4]>();
/// By binding. A block may be shorter, since a shader reads no further than its own.
const SIZES: [u64; 4] =
    [size_of::<Uniforms>() as u64, OBJECT_BYTES as u64, LIGHTS_BYTES as u64, PALETTE_BYTES as u64];

/// The values of a draw's four bindings. One that the shaders do not read is empty.
#[derive(Debug, Default)]
pub(crate) struct UniformBlocks {
    pub(super) pixel: Vec<u8>,
    pub(super) object: Vec<Vec4>,
    pub(super) lights: Vec<Vec4>,
    pub(super) palette: Vec<Vec4>,
}

/// A bind group and its offsets.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct UniformBinding {
    pub group: wgpu::BindGroup,
    offsets: [u32; 4],
    has_palette: bool,
}

impl UniformBinding {
    pub fn offsets(&self) -> &[u32] {
        &self.offsets[..3 + usize::from(self.has_palette)]
    }
}

/// By [`layout_index`]. Without a pixel block the group is hidden from the fragment stage, whose
/// state a driver then need not make anew for each object.
pub(super) type UniformLayouts = [wgpu::BindGroupLayout; 4];

pub(super) const fn layout_index(has_pixel_block: bool, has_palette: bool) -> usize {
    has_pixel_block as usize + 2 * has_palette as usize
}

/// How many bindings the layout of this index has.
const fn binding_count(index: usize) -> usize {
    3 + index / 2
}

pub(crate) struct UniformStore {
    pub(super) layouts: UniformLayouts,
    store: AppendBuffer,
    /// The buffer that is being filled, and a group of it for each layout.
    groups: Option<(wgpu::Buffer, [wgpu::BindGroup; 4])>,
    /// Its blocks.
    offsets: HashMap<Box<[u8]>, u32>,
}

fn layout(device: &wgpu::Device, index: usize) -> wgpu::BindGroupLayout {
    let pixel_block = [wgpu::ShaderStages::VERTEX, wgpu::ShaderStages::VERTEX_FRAGMENT][index % 2];
    let entries = [0, 1, 2, 3].map(|binding| wgpu::BindGroupLayoutEntry {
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
        entries: &entries[..binding_count(index)],
    })
}

fn group(
    device: &wgpu::Device,
    layouts: &UniformLayouts,
    index: usize,
    buffer: &wgpu::Buffer,
) -> wgpu::BindGroup {
    let block = |size| wgpu::BufferBinding { buffer, offset: 0, size: wgpu::BufferSize::new(size) };
    let blocks = SIZES.map(block).map(wgpu::BindingResource::Buffer);
    bind_group(device, &layouts[index], (0..).zip(blocks).take(binding_count(index)))
}

impl UniformStore {
    pub fn new(device: &wgpu::Device) -> Self {
        Self {
            layouts: std::array::from_fn(|index| layout(device, index)),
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
                let create = |index| group(&gpu.device, &self.layouts, index, &buffer);
                let groups = gpu.checked(|| std::array::from_fn(create))?;
                self.offsets.clear();
                &self.groups.insert((buffer, groups)).1
            }
        };
        let has_palette = !blocks.palette.is_empty();
        let group = groups[layout_index(!blocks.pixel.is_empty(), has_palette)].clone();
        let all = [
            &blocks.pixel[..],
            bytemuck::cast_slice(&blocks.object),
            bytemuck::cast_slice(&blocks.lights),
            bytemuck::cast_slice(&blocks.palette),
        ];
        let offsets = all.map(|bytes| match self.offsets.get(bytes) {
            _ if bytes.is_empty() => 0,
            Some(offset) => *offset,
            None => *self
                .offsets
                .entry(bytes.into())
                .or_insert(self.store.push(bytes, alignment) as u32),
        });
        Ok(UniformBinding { group, offsets, has_palette })
    }

    pub fn flush(&mut self, gpu: &Gpu, commands: &mut Commands) -> Result<(), Error> {
        self.store.flush(gpu, commands)
    }
}
