//! A shader sees the `primitive_index` of the host's own draw, however that is split and joined.

use std::ops::Range;

use d3d9_blend::pipeline::Descriptor;
use d3d9_blend::{Overlap, Pipelines, Policy, RenderPass, wgpu};

use super::canvas::assert_same;
use super::stage::{Stage, TARGETS, footprint};
use super::wrapping::EXTENDED as GPU;
use crate::common::blending;
use crate::fixture::*;

/// Triangle n covers pixel n, and each instance lies a row lower. Its colour is its `primitive_index`.
const NUMBERED: &str = "enable primitive_index;
    @vertex fn vertex(@builtin(vertex_index) i: u32, @builtin(instance_index) row: u32) -> @builtin(position) vec4f {
        let pixel = vec2f(vec2(i / 3 % 16, i / 48 + row)) + 1.5 * vec2(f32(i % 3 == 1), f32(i % 3 == 2));
        return vec4(pixel.x / 8 - 1, 1 - pixel.y / 8, 0, 1);
    }
    @fragment fn main(@builtin(primitive_index) index: u32) -> @location(0) vec4f { return vec4(f32(index) / 255); }";

/// Draws these triangles and instances, checks every pixel, and gives the number of draw calls.
/// Each `pile` of neighbours shares a footprint.
fn draw(
    mut pipelines: Pipelines,
    bind: impl Fn(&mut RenderPass<'_>),
    draws: &[[Range<u32>; 2]],
    pile: u32,
) -> u64 {
    let mut wanted = vec![rgba(BACKGROUND); 256];
    let mut stage = Stage::new(&GPU, SIZE);
    let stats = stage.pass(&[([0; 4], 0)], |pass| {
        pass.set_states(&mut pipelines, &blending("DestBlend = One"))?;
        bind(pass);
        for [triangles, instances] in draws.iter().cloned() {
            let mut footprints = Vec::new();
            for instance in instances.clone() {
                for (index, triangle) in triangles.clone().enumerate() {
                    let at = triangle + 16 * instance;
                    footprints.extend(footprint(&([at % 16 - at % pile, at / 16, pile, 1], 0)));
                    wanted[at as usize] =
                        rgba(BACKGROUND).map(|below| (below + index as f32 / 255.0).min(1.0));
                }
            }
            pass.set_overlap(Overlap::Primitives(&footprints));
            pass.draw(3 * triangles.start..3 * triangles.end, instances);
        }
        Ok(())
    });
    assert_same(&stage.pixels(), &wanted, 0, format!("{draws:?} in piles of {pile}"));
    stats.unwrap().draw_calls
}

fn pipelines(wgsl: &str) -> Pipelines {
    Pipelines::from_wgsl(&GPU.device, wgsl, &Descriptor::new(TARGETS), Policy::Shader).unwrap()
}

#[test]
fn primitives_keep_their_index_when_draws_are_split_and_joined() {
    let cases: [(&[_], _, _); _] = [
        (&[[0..256, 0..1]], 1, 2),
        (&[[0..7, 0..1], [7..100, 0..1], [100..101, 0..1], [101..103, 0..1]], 1, 4),
        (&[[3..4, 0..16]], 1, 1),
        (&[[0..16, 0..3]], 1, 3),
        (&[[0..2, 0..1], [1..2, 1..2]], 1, 2),
        (&[[0..256, 0..1]], 2, 52),
        (&[[0..256, 0..1]], 4, 88),
        (&[[0..256, 0..1]], 16, 256),
        (&[[0..3, 0..1], [4..9, 0..1], [0..5, 1..3]], 2, 8),
    ];
    for (draws, pile, calls) in cases {
        assert_eq!(draw(pipelines(NUMBERED), |_| {}, draws, pile), calls, "{draws:?}, {pile}");
    }
}

#[test]
fn a_shader_that_writes_depth_before_it_can_discard_gets_no_gaps() {
    let early = NUMBERED.replace("@fragment", "@fragment @early_depth_test(force)");
    assert_eq!(draw(pipelines(&early), |_| {}, &[[0..256, 0..1]], 2), 256);
}

#[test]
fn a_layout_may_have_taken_all_dynamic_offsets() {
    let device = &GPU.device;
    let count = device.limits().max_dynamic_uniform_buffers_per_pipeline_layout;
    let entries = &Vec::from_iter((0..count).map(|binding| wgpu::BindGroupLayoutEntry {
        binding,
        visibility: wgpu::ShaderStages::VERTEX,
        ty: wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: true,
            min_binding_size: None,
        },
        count: None,
    }));
    let own =
        device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries });
    let buffer = GPU.buffer(&[0u32; 4], wgpu::BufferUsages::UNIFORM);
    let entry = |binding| wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() };
    let entries = &Vec::from_iter((0..count).map(entry));
    let group =
        device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout: &own, entries });
    let layout =
        wgpu::PipelineLayoutDescriptor { bind_group_layouts: &[Some(&own)], ..Default::default() };
    let descriptor = Descriptor::new(TARGETS).with_layout(&layout);
    let pipelines = Pipelines::from_wgsl(device, NUMBERED, &descriptor, Policy::Shader).unwrap();
    let bind = |pass: &mut RenderPass<'_>| pass.set_bind_group(0, &group, &vec![0; count as usize]);
    assert_eq!(draw(pipelines, bind, &[[0..9, 0..2]], 2), 18);
}
