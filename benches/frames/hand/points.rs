//! 5,000 small point sprites, made into squares in each of the ways that wgpu allows.

use super::canvas;
use crate::frames::Frames;
use crate::table::{head, in_turns, row};

const POINTS: u32 = 5000;
const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth24Plus;
const WGSL: &str = "
@group(0) @binding(0) var<storage> points: array<vec4f>;
fn corner(point: vec4f, index: u32) -> vec4f {
    return vec4(point.xy + vec2(f32(index & 1), f32(index >> 1 & 1)) * vec2(6.0 / 640, 6.0 / 480), 0, 1);
}
@vertex fn repeated(@location(0) point: vec4f, @builtin(vertex_index) index: u32) -> @builtin(position) vec4f { return corner(point, index); }
@vertex fn pulled(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f { return corner(points[index / 4], index); }
@fragment fn fragment() -> @location(0) vec4f { return vec4(0.5); }";

#[derive(Clone, Copy, PartialEq)]
enum Method {
    /// The buffer has each point four times. Making it is not timed.
    Repeated,
    Instanced,
    /// A call for each point that is in view. Finding those is not timed.
    InstancedIfSeen,
    Pulled,
}

/// The points lie in a square whose side is `spread` times the view's.
fn renderer(device: &wgpu::Device, method: Method, has_depth: bool, spread: f32) -> impl Fn() {
    let point = |index: u32| {
        let fractions =
            [0.754_877_7, 0.569_840_3, 0.0, 0.0].map(|step| (index as f32 * step).fract());
        fractions.map(|fraction| spread * (2.0 * fraction - 1.0))
    };
    let is_seen = |index: &u32| point(*index)[..2].iter().all(|at| at.abs() < 1.03);
    let seen = Vec::from_iter((0..POINTS).filter(is_seen));
    let copies = if method == Method::Repeated { 4 } else { 1 };
    let points = Vec::from_iter((0..copies * POINTS).map(|index| point(index / copies)));
    let points =
        canvas::buffer(device, &points, wgpu::BufferUsages::VERTEX | wgpu::BufferUsages::STORAGE);
    let indices = Vec::from_iter(
        (0..POINTS).flat_map(|point| [0, 1, 2, 2, 1, 3].map(|corner| 4 * point + corner)),
    );
    let indices = canvas::buffer(device, &indices, wgpu::BufferUsages::INDEX);
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(WGSL.into()),
    });
    let (step_mode, topology) = if matches!(method, Method::Instanced | Method::InstancedIfSeen) {
        (wgpu::VertexStepMode::Instance, wgpu::PrimitiveTopology::TriangleStrip)
    } else {
        (wgpu::VertexStepMode::Vertex, wgpu::PrimitiveTopology::TriangleList)
    };
    let buffers = &[Some(wgpu::VertexBufferLayout {
        array_stride: 16,
        step_mode,
        attributes: &wgpu::vertex_attr_array![0 => Float32x4],
    })];
    let (entry_point, buffers) =
        if method == Method::Pulled { ("pulled", &[][..]) } else { ("repeated", &buffers[..]) };
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(entry_point),
            compilation_options: Default::default(),
            buffers,
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(canvas::FORMAT.into())],
        }),
        primitive: wgpu::PrimitiveState { topology, ..Default::default() },
        depth_stencil: has_depth.then(|| wgpu::DepthStencilState {
            format: DEPTH,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::LessEqual),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    });
    let group = (method == Method::Pulled).then(|| {
        let entries = &[wgpu::BindGroupEntry { binding: 0, resource: points.as_entire_binding() }];
        device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries,
        })
    });
    let [view, depth] = [canvas::FORMAT, DEPTH].map(|format| {
        let descriptor =
            canvas::descriptor([640, 480], format, wgpu::TextureUsages::RENDER_ATTACHMENT);
        device.create_texture(&descriptor).create_view(&Default::default())
    });
    move || {
        canvas::cleared_frame(device, &view, |encoder, descriptor| {
            let depth_stencil_attachment =
                has_depth.then_some(wgpu::RenderPassDepthStencilAttachment {
                    view: &depth,
                    depth_ops: Some(wgpu::Operations {
                        load: wgpu::LoadOp::Clear(1.0),
                        ..Default::default()
                    }),
                    stencil_ops: None,
                });
            let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                depth_stencil_attachment,
                ..descriptor.clone()
            });
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, group.as_ref(), &[]);
            pass.set_vertex_buffer(0, points.slice(..));
            pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
            match method {
                Method::Instanced => pass.draw(0..4, 0..POINTS),
                Method::InstancedIfSeen => seen.iter().for_each(|at| pass.draw(0..4, *at..at + 1)),
                _ => pass.draw_indexed(0..6 * POINTS, 0, 0..1),
            }
        });
    }
}

pub fn expansions(_: &Frames) {
    head(
        "Points by hand, against squares that are ready made",
        &["This, ms", "Ready made, ms", "Ratio"],
    );
    let device = d3d9_blend::Device::headless(d3d9_blend::Policy::Standard).unwrap();
    for (name, method, has_depth, spread) in [
        ("instanced", Method::Instanced, false, 1.0),
        ("instanced, with depth", Method::Instanced, true, 1.0),
        ("read from a storage buffer", Method::Pulled, false, 1.0),
        ("read from a storage buffer, with depth", Method::Pulled, true, 1.0),
        ("one in 20 in view, with depth: all instanced", Method::Instanced, true, 4.6),
        ("the same, with a call for each one in view", Method::InstancedIfSeen, true, 4.6),
    ] {
        let [this, ready] = [method, Method::Repeated]
            .map(|method| renderer(device.raw(), method, has_depth, spread));
        row(name, in_turns(123, this, ready));
    }
}
