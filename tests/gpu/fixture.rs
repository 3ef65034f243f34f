//! The wgpu devices that the tests share, and short ways to draw on them.

use std::sync::LazyLock;

use d3d9_blend::device::{Geometry, Texture};
use d3d9_blend::{Device, Options, Policy, States, d3d9::*, wgpu};

pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
}

pub static ADAPTER: LazyLock<wgpu::Adapter> = LazyLock::new(|| {
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    pollster::block_on(wgpu::util::initialize_adapter_from_env_or_default(&instance, None))
        .expect("the GPU tests need an adapter; scripts/test installs one")
});
pub static FULL: LazyLock<Gpu> = LazyLock::new(|| Gpu::open(&Device::descriptor(&ADAPTER)));
pub static BASELINE: LazyLock<Gpu> = LazyLock::new(|| Gpu::open(&Default::default()));

impl Gpu {
    pub fn open(descriptor: &wgpu::DeviceDescriptor<'_>) -> Self {
        let (device, queue) = pollster::block_on(ADAPTER.request_device(descriptor)).unwrap();
        Self { device, queue }
    }

    pub fn d3d9(&self, options: impl Into<Options>) -> Device {
        Device::new(&ADAPTER, &self.device, &self.queue, options)
    }

    pub fn texture(
        &self,
        format: wgpu::TextureFormat,
        samples: u32,
        usage: wgpu::TextureUsages,
    ) -> wgpu::Texture {
        self.sized_texture(SIZE, format, samples, usage)
    }

    pub fn sized_texture(
        &self,
        side: u32,
        format: wgpu::TextureFormat,
        samples: u32,
        usage: wgpu::TextureUsages,
    ) -> wgpu::Texture {
        self.device.create_texture(&texture_descriptor(side, format, samples, usage))
    }

    /// A group whose one binding holds `floats`, for a fragment shader.
    pub fn uniform(&self, floats: &[f32]) -> (wgpu::BindGroupLayout, wgpu::BindGroup) {
        let ty = wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let entries = &[wgpu::BindGroupLayoutEntry {
            binding: 0,
            visibility: wgpu::ShaderStages::FRAGMENT,
            ty,
            count: None,
        }];
        let layout = self
            .device
            .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries });
        let buffer = self.buffer(floats, wgpu::BufferUsages::UNIFORM);
        let entries = &[wgpu::BindGroupEntry { binding: 0, resource: buffer.as_entire_binding() }];
        let group = self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &layout,
            entries,
        });
        (layout, group)
    }

    pub fn buffer(
        &self,
        items: &[impl bytemuck::NoUninit],
        usage: wgpu::BufferUsages,
    ) -> wgpu::Buffer {
        let descriptor = wgpu::util::BufferInitDescriptor {
            label: None,
            contents: bytemuck::cast_slice(items),
            usage,
        };
        wgpu::util::DeviceExt::create_buffer_init(&self.device, &descriptor)
    }

    /// The stored values of a host's texture.
    pub fn read(&self, texture: &wgpu::Texture, format: Format) -> Vec<[f32; 4]> {
        let mut device = self.d3d9(Options::default());
        let texture = device.import_texture(texture, format).unwrap();
        pixels(&mut device, &texture)
    }
}

pub fn texture_descriptor(
    side: u32,
    format: wgpu::TextureFormat,
    samples: u32,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: side, height: side, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: samples,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
        #[cfg(feature = "wgpu-31")]
        texture_binding_view_dimension: None,
    }
}

/// A vertex buffer's layout, as this version of wgpu lists it.
#[cfg(any(feature = "wgpu-30", feature = "wgpu-31"))]
pub use Some as buffer_slot;
#[cfg(not(any(feature = "wgpu-30", feature = "wgpu-31")))]
pub use std::convert::identity as buffer_slot;

pub fn depth_test(compare: wgpu::CompareFunction) -> wgpu::DepthStencilState {
    wgpu::DepthStencilState {
        format: wgpu::TextureFormat::Depth32Float,
        depth_write_enabled: Some(true),
        depth_compare: Some(compare),
        stencil: Default::default(),
        bias: Default::default(),
    }
}

pub const SIZE: u32 = 16;
pub const WHOLE: Rect = Rect { left: 0, top: 0, right: SIZE as i32, bottom: SIZE as i32 };
pub const BACKGROUND: u32 = 0x9020_60c0;

pub const FVF: u32 = D3DFVF_XYZRHW | D3DFVF_DIFFUSE | D3DFVF_SPECULAR | D3DFVF_TEX1;
pub type Vertex = [u32; 8];

pub fn vertex([x, y, z]: [f32; 3], diffuse: u32, specular: u32) -> Vertex {
    let [u, v] = [x, y].map(|it| (it + 0.5) / SIZE as f32);
    let [x, y, z, rhw, u, v] = [x, y, z, 1.0, u, v].map(f32::to_bits);
    [x, y, z, rhw, diffuse, specular, u, v]
}

/// Two clockwise triangles over exactly the pixels of `rect`.
pub fn quad(rect: Rect, z: f32, diffuse: u32, specular: u32) -> [Vertex; 6] {
    let [l, t, r, b] = [rect.left, rect.top, rect.right, rect.bottom].map(|it| it as f32 - 0.5);
    [[l, t], [r, t], [l, b], [l, b], [r, t], [r, b]]
        .map(|[x, y]| vertex([x, y, z], diffuse, specular))
}

pub fn triangles(vertices: &[Vertex]) -> Geometry<'_> {
    Geometry::new(PrimitiveType::TriangleList, vertices.len() as u32 / 3, vertices).with_fvf(FVF)
}

pub fn fill(device: &mut Device, rect: Rect, color: u32) {
    device.draw(triangles(&quad(rect, 0.5, color, 0))).unwrap();
}

/// A new target 0, cleared to the background.
pub fn bind_target(device: &mut Device, format: Format) -> Texture {
    let target = device.create_render_target(SIZE, SIZE, format, 1).unwrap();
    device.set_render_target(0, Some(&target)).unwrap();
    device.clear(D3DCLEAR_TARGET, BACKGROUND, 1.0, 0).unwrap();
    target
}

pub fn device_with_target(options: impl Into<Options>) -> (Device, Texture) {
    let mut device = FULL.d3d9(options);
    let target = bind_target(&mut device, Format::A8R8G8B8);
    (device, target)
}

pub fn blending_device(policy: Policy, effect: &str) -> (Device, Texture) {
    let (mut device, target) = device_with_target(policy);
    set_render_states(&mut device, &crate::common::blending(effect));
    (device, target)
}

pub fn solid(device: &mut Device, color: u32) -> Texture {
    device.create_texture(1, 1, Format::A8R8G8B8, &[&color.to_le_bytes()]).unwrap()
}

pub fn set_render_states(device: &mut Device, states: &States) {
    for &state in RenderState::ALL {
        device.set_render_state(state, states.render_state(state));
    }
}

pub fn pixels(device: &mut Device, target: &Texture) -> Vec<[f32; 4]> {
    device.read_pixels(target, Rect::at(0, 0, target.width(), target.height())).unwrap()
}

pub fn pixel(device: &mut Device, target: &Texture, x: u32, y: u32) -> [f32; 4] {
    device.read_pixels(target, Rect::at(x, y, 1, 1)).unwrap()[0]
}

pub fn color_at(device: &mut Device, target: &Texture, x: u32, y: u32) -> u32 {
    Color::from_rgba(pixel(device, target, x, y)).0
}

pub fn rgba(color: u32) -> [f32; 4] {
    Color(color).to_rgba()
}

/// Whether `rect` holds pixel number `index` of a target.
pub fn covers(rect: Rect, index: usize) -> bool {
    let (x, y) = (index as i32 % SIZE as i32, index as i32 / SIZE as i32);
    (rect.left..rect.right).contains(&x) && (rect.top..rect.bottom).contains(&y)
}

/// Within `steps` of an 8-bit channel.
#[track_caller]
pub fn assert_near(seen: [f32; 4], wanted: [f32; 4], steps: u8, what: impl std::fmt::Debug) {
    let tolerance = (f32::from(steps) + 0.01) / 255.0;
    assert!(
        crate::common::is_near(seen, wanted, tolerance),
        "{what:?}: saw {seen:?}, wanted {wanted:?}"
    );
}
