//! Keeps uniforms on the GPU, so that values which come again are not uploaded again.

use foldhash::HashMap;
use glam::Vec4;

use super::transforms::{LIGHTS_BYTES, OBJECT_BYTES};
use super::uniforms::Uniforms;
use crate::device::error::Error;
use crate::device::gpu::{Commands, Gpu, Store};
use crate::pipeline::objects::{LABEL, bind_group};

const STORE_BYTES: u64 = 1 << 20;
/// By binding. A block may be shorter, since a shader reads no further than its own.
const SIZES: [u64; 3] = [size_of::<Uniforms>() as u64, OBJECT_BYTES as u64, LIGHTS_BYTES as u64];

/// The values of a draw's three bindings. One that the shaders do not read is empty.
#[derive(Debug, Default)]
pub(crate) struct Blocks {
    pub(super) pixel: Vec<u8>,
    pub(super) object: Vec<Vec4>,
    pub(super) lights: Vec<Vec4>,
}

/// The bind group and its offsets.
pub(crate) type UniformBinding = (wgpu::BindGroup, [u32; 3]);

pub(crate) struct UniformStore {
    pub layout: wgpu::BindGroupLayout,
    store: Store,
    group: Option<(wgpu::Buffer, wgpu::BindGroup)>,
    /// The blocks of the buffer that is being filled.
    offsets: HashMap<Box<[u8]>, u32>,
}

impl UniformStore {
    pub fn new(device: &wgpu::Device) -> Self {
        use wgpu::ShaderStages as Stages;
        let entries = [0, 1, 2].map(|binding| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: if binding == 0 { Stages::VERTEX_FRAGMENT } else { Stages::VERTEX },
            ty: wgpu::BindingType::Buffer {
                ty: wgpu::BufferBindingType::Uniform,
                has_dynamic_offset: true,
                min_binding_size: wgpu::BufferSize::new(SIZES[binding as usize]),
            },
            count: None,
        });
        Self {
            layout: device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label: LABEL,
                entries: &entries,
            }),
            store: Store::new(wgpu::BufferUsages::UNIFORM, STORE_BYTES),
            group: None,
            offsets: HashMap::default(),
        }
    }

    pub fn place(
        &mut self,
        gpu: &Gpu,
        commands: &mut Commands,
        blocks: &Blocks,
    ) -> Result<UniformBinding, Error> {
        let alignment = u64::from(gpu.limits.min_uniform_buffer_offset_alignment);
        let room = SIZES.iter().map(|size| size + alignment).sum();
        let (buffer, _) = self.store.reserve(gpu, commands, room)?;
        let group = match &self.group {
            Some((bound, group)) if *bound == buffer => group.clone(),
            _ => {
                let bindings = (0..).zip(SIZES).map(|(binding, size)| {
                    let size = wgpu::BufferSize::new(size);
                    (
                        binding,
                        wgpu::BindingResource::Buffer(wgpu::BufferBinding {
                            buffer: &buffer,
                            offset: 0,
                            size,
                        }),
                    )
                });
                let group = gpu.checked(|| bind_group(&gpu.device, &self.layout, bindings))?;
                self.offsets.clear();
                self.group.insert((buffer, group)).1.clone()
            }
        };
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
