//! Vertex and index buffers.

use d3d9_blend::device::{Error, Geometry, MAX_SURFACE_MEMORY};
use d3d9_blend::{Device, Pass, Policy, d3d9::*};

use crate::bad_input::{assert_refused, refusal};
use crate::fixture::*;

const STRIDE: u32 = size_of::<Vertex>() as u32;
const LIST: PrimitiveType = PrimitiveType::TriangleList;

fn bind(device: &mut Device, vertices: &[Vertex], indices: &[u16]) {
    let vertices = device.create_vertex_buffer(vertices).unwrap();
    device.set_stream_source(0, Some(&vertices), 0, STRIDE).unwrap();
    let indices = device.create_index_buffer(IndexFormat::Index16, indices).unwrap();
    device.set_indices(Some(&indices)).unwrap();
}

fn bind_cover(device: &mut Device) {
    bind(device, &quad(WHOLE, 0.5, u32::MAX, 0), &[0, 1, 2, 3, 4, 5]);
}

fn indexed(base_vertex: i32, start_index: u32, primitives: u32) -> Geometry<'static> {
    Geometry::buffered_indexed(LIST, base_vertex, start_index, primitives).with_fvf(FVF)
}

#[test]
fn an_unchanged_buffer_is_not_uploaded_again() {
    for &kind in PrimitiveType::ALL {
        let (mut device, _target) = device_with_target(Policy::Standard);
        bind(
            &mut device,
            &quad(Rect::at(0, 0, 2, 2), 0.5, u32::MAX, 0).repeat(5000),
            &Vec::from_iter(0..30_000),
        );
        let mut frame = || {
            device.draw(Geometry::buffered_indexed(kind, 0, 0, 10_000).with_fvf(FVF)).unwrap();
            device.wait().unwrap();
            device.stats().uploaded_bytes
        };
        let [first, second] = [frame(), frame()];
        assert!(first > 900_000 && second - first < 1000, "{kind}: {first}, {second}");
    }
}

#[test]
fn a_triangle_with_an_index_past_the_vertices_is_left_out_on_either_route() {
    for &policy in Policy::ALL {
        let (mut device, target) = blending_device(policy, "SrcBlend = BothSrcAlpha");
        bind(&mut device, &quad(WHOLE, 0.5, u32::MAX, 0), &[0, 1, 2, 3, 4, 600]);
        for base_vertex in [0, -700, i32::MAX] {
            device.draw(indexed(base_vertex, 0, 2)).unwrap();
        }
        assert_eq!(
            [1, 14].map(|at| color_at(&mut device, &target, at, at)),
            [u32::MAX, BACKGROUND]
        );
    }
}

#[test]
fn a_draw_outside_the_view_is_left_out_and_one_on_its_rim_is_not() {
    for &kind in PrimitiveType::ALL {
        let (mut device, target) = device_with_target(Policy::Standard);
        device.set_render_state(D3DRS_CULLMODE, Cull::None);
        let mut draw_from = |x: f32| {
            let corners = [[x, 3.0], [x, 9.0], [x + 4.0, 3.0]];
            bind(&mut device, &corners.map(|[x, y]| vertex([x, y, 0.5], u32::MAX, 0)), &[0]);
            device.draw(Geometry::buffered(kind, 0, 1).with_fvf(FVF)).unwrap();
            let drawn = pixels(&mut device, &target).iter().any(|it| *it != rgba(BACKGROUND));
            (device.stats().draw_calls, drawn)
        };
        let seen = [-8.0, SIZE as f32 + 2.0, SIZE as f32 - 1.25].map(&mut draw_from);
        assert_eq!(seen, [(0, false), (0, false), (1, true)], "{kind}");
    }
}

#[test]
fn a_multipass_draw_takes_buffers() {
    for &policy in Policy::ALL {
        let (mut device, target) = device_with_target(policy);
        bind_cover(&mut device);
        let [base, glow] = [0xff40_4040, 0xff10_2030].map(|texel| solid(&mut device, texel));
        device.draw_multipass(indexed(0, 0, 2), &[Pass::base(base), Pass::glow(glow)]).unwrap();
        assert_eq!(color_at(&mut device, &target, 9, 9), 0xff50_6070);
    }
}

#[test]
fn a_long_frame_is_cut_and_submitted_early_with_its_order_kept() {
    let (mut device, target) = blending_device(Policy::Standard, "AlphaBlendEnable = 0");
    let colors = [0xffff_0000, 0xff00_ff00, 0x8000_00ff];
    bind(
        &mut device,
        &colors.map(|it| quad(Rect::at(0, 0, 1, 1), 0.5, it, 0)).concat(),
        &[0, 1, 2, 3, 4, 5].repeat(30_000),
    );
    device.draw(indexed(0, 0, 60_000)).unwrap();
    device.draw(indexed(6, 0, 60_000)).unwrap();
    set_render_states(&mut device, &crate::common::blending("SrcBlend = BothSrcAlpha"));
    device.draw(indexed(12, 0, 2)).unwrap();
    assert_eq!(device.stats().submits, 1);
    assert_near(pixel(&mut device, &target, 0, 0), rgba(0xbf00_7f80), 1, "blue over green");
}

#[test]
fn a_draw_without_its_buffers_or_past_their_ends_is_refused() {
    let bound = |geometry: Geometry<'static>| {
        move |device: &mut Device| {
            bind_cover(device);
            device.draw(geometry)
        }
    };
    assert_refused!(Error::NoVertexBuffer, |it| it
        .draw(Geometry::buffered(LIST, 0, 1).with_fvf(FVF)));
    assert_refused!(Error::NoIndexBuffer, |it| {
        bind_cover(it);
        it.set_indices(None).and_then(|()| it.draw(indexed(0, 0, 1)))
    });
    for start in [1, u32::MAX] {
        assert_refused!(Error::PastBufferEnd { buffer: "index", .. }, bound(indexed(0, start, 2)));
        assert_refused!(
            Error::PastBufferEnd { buffer: "vertex", .. },
            bound(Geometry::buffered(LIST, start, 2).with_fvf(FVF))
        );
    }

    assert_refused!(Error::NoSuchStream(16), |it| it.set_stream_source(16, None, 0, 0));
}

#[test]
fn an_update_past_the_end_changes_nothing() {
    let (mut device, target) = device_with_target(Policy::Standard);
    bind_cover(&mut device);
    let (vertices, indices) =
        (device.stream_source().unwrap().0.clone(), device.indices().unwrap().clone());
    for offset in [2, u32::MAX - 1] {
        let updates = [
            device.update_vertex_buffer(&vertices, offset, &[0u32; 48]),
            device.update_index_buffer(&indices, offset, &[0u16; 6]),
        ];
        assert!(
            updates.iter().all(|it| matches!(it, Err(Error::PastBufferEnd { what: "update", .. }))),
            "{updates:?}"
        );
    }
    device.draw(indexed(0, 0, 2)).unwrap();
    assert!(pixels(&mut device, &target).iter().all(|pixel| *pixel == [1.0; 4]));
}

#[test]
fn another_devices_buffers_are_refused() {
    let mut other = FULL.d3d9(Policy::Standard);
    bind_cover(&mut other);
    let (vertices, indices) = (other.stream_source().unwrap().0, other.indices().unwrap());
    assert_refused!(Error::ForeignResource, |it| it.set_stream_source(
        0,
        Some(vertices),
        0,
        STRIDE
    ));
    assert_refused!(Error::ForeignResource, |it| it.set_indices(Some(indices)));
    assert_refused!(Error::ForeignResource, |it| it.update_vertex_buffer(vertices, 0, &[0u32]));
    assert_refused!(Error::ForeignResource, |it| it.update_index_buffer(indices, 0, &[0u16]));
}

#[test]
fn buffers_count_toward_the_memory_limit() {
    assert_refused!(Error::BadBufferSize { .. }, |it| it.create_vertex_buffer::<u32>(&[]));
    let mut device = FULL.d3d9(Policy::Standard);
    // A target takes no memory before it is drawn to.
    let rows = (MAX_SURFACE_MEMORY / 8 / (8192 * 4)) as u32;
    let _held = [rows, rows, rows, rows, rows, rows, rows, rows - 1]
        .map(|rows| device.create_render_target(8192, rows, Format::A8R8G8B8, 1).unwrap());
    assert!(matches!(device.create_vertex_buffer(&[0u32; 8193]), Err(Error::TooMuchMemory(_))));
    device.create_vertex_buffer(&[0u32; 64]).unwrap();
}

#[test]
fn draws_keep_what_their_buffers_held_and_a_few_updates_need_no_new_pass() {
    for (&policy, rounds) in Policy::ALL.iter().flat_map(|policy| [(policy, 8), (policy, 128)]) {
        let (mut device, target) = blending_device(policy, "SrcBlend = BothSrcAlpha");
        bind(&mut device, &quad(WHOLE, 0.5, 0, 0).repeat(2), &[0; 6]);
        let (vertices, indices) =
            (device.stream_source().unwrap().0.clone(), device.indices().unwrap().clone());
        device.wait().unwrap();
        let before = device.stats().render_passes;
        for round in 0..rounds {
            let (pixel, first) = (Rect::at(round % 16, round / 16, 1, 1), 6 * (round % 2));
            let corners = quad(pixel, 0.5, 0xff00_0000 + round, 0);
            device.update_vertex_buffer(&vertices, first * STRIDE, &corners).unwrap();
            let numbers = Vec::from_iter((first..first + 6).map(|index| index as u16));
            device.update_index_buffer(&indices, 0, &numbers).unwrap();
            device.draw(indexed(0, 0, 2)).unwrap();
        }
        device.wait().unwrap();
        assert_eq!(device.stats().render_passes - before == 1, rounds == 8, "{policy:?}");
        for round in 0..rounds {
            assert_eq!(color_at(&mut device, &target, round % 16, round / 16), 0xff00_0000 + round);
        }
    }
}
