//! Bad input gets a typed error, and the device is as it was.

use d3d9_blend::device::{Error, Geometry, MAX_PRIMITIVES};
use d3d9_blend::state::StateError;
use d3d9_blend::wgpu::{TextureFormat, TextureUsages};
use d3d9_blend::{Device, Pass, Policy, d3d9::*};

use crate::fixture::*;

const RGBA: Format = Format::A8R8G8B8;

/// Makes the call between two draws, and checks that both arrive and nothing else does.
#[track_caller]
pub fn refusal<T>(call: impl FnOnce(&mut Device) -> Result<T, Error>) -> Error {
    let (mut device, target) = device_with_target(Policy::Standard);
    fill(&mut device, Rect::at(0, 0, 1, 1), 0xff00_00ff);
    let states = device.states().clone();
    let Err(error) = call(&mut device) else { panic!("the call was accepted") };
    assert_eq!(*device.states(), states);
    fill(&mut device, Rect::at(1, 0, 1, 1), 0xff00_ff00);
    let seen = [0, 1, 2].map(|x| color_at(&mut device, &target, x, 0));
    assert_eq!(seen, [0xff00_00ff, 0xff00_ff00, BACKGROUND]);
    error
}

macro_rules! assert_refused {
    ($error:pat, $call:expr) => {
        let error = refusal($call);
        assert!(matches!(error, $error), "{error:?}");
    };
}
pub(crate) use assert_refused;

fn cover() -> [Vertex; 6] {
    quad(WHOLE, 0.5, u32::MAX, 0)
}

#[test]
fn a_draw_needs_a_target() {
    assert_eq!(FULL.d3d9(Policy::Standard).draw(triangles(&cover())), Err(Error::NoRenderTarget));
}

#[test]
fn bad_geometry_is_refused() {
    let vertices = cover();
    let list = |count| Geometry::new(PrimitiveType::TriangleList, count, &vertices).with_fvf(FVF);
    assert_refused!(Error::TooFewVertices { .. }, |it| it.draw(list(3)));
    assert_refused!(Error::TooFewVertices { .. }, |it| it.draw(list(2).with_indices(&[0, 1, 2])));
    assert_refused!(Error::IndexOutOfRange { index: 6, .. }, |it| it
        .draw(list(2).with_indices(&[0, 1, 2, 3, 4, 6])));
    assert_refused!(Error::IndexOutOfRange { .. }, |it| it.draw(list(1).with_indices32(&[
        0,
        1,
        u32::MAX
    ])));
    assert_refused!(Error::TooManyPrimitives(_), |it| it.draw(list(MAX_PRIMITIVES + 1)));
    for fvf in [0, D3DFVF_DIFFUSE, 0x4002, D3DFVF_XYZ | 0x900] {
        assert_refused!(Error::BadFvf(..), |it| it.draw(list(1).with_fvf(fvf)));
    }
    assert_refused!(Error::BadStride { .. }, |it| it.draw(list(1).with_stride(0)));
}

#[test]
fn bad_surfaces_are_refused() {
    for (width, height) in [(0, 4), (4, 0), (16385, 1), (u32::MAX, u32::MAX)] {
        assert_refused!(Error::BadSize { .. }, |it| it
            .create_render_target(width, height, RGBA, 1));
        assert_refused!(Error::BadSize { .. }, |it| it.create_depth_surface(
            width,
            height,
            DepthFormat::D16,
            1
        ));
        assert_refused!(Error::BadSize { .. }, |it| it.create_texture(width, height, RGBA, &[&[]]));
    }
    for samples in [3, 64, u32::MAX] {
        assert_refused!(Error::BadSampleCount { .. }, |it| it
            .create_render_target(4, 4, RGBA, samples));
    }
    assert_refused!(Error::NotRenderable(Format::Dxt1), |it| it.create_render_target(
        4,
        4,
        Format::Dxt1,
        1
    ));
    assert_refused!(Error::TooMuchMemory(_), |it| it.create_render_target(
        16384,
        16384,
        Format::A32B32G32R32F,
        1
    ));
}

#[test]
fn wrong_texels_are_refused() {
    assert_refused!(Error::WrongTexelCount { needed: 16, given: 15, .. }, |it| it.create_texture(
        2,
        2,
        RGBA,
        &[&[0; 15]]
    ));
    assert_refused!(Error::NoSuchLevel { .. }, |it| it.create_texture(
        1,
        1,
        RGBA,
        &[&[0; 4], &[0; 4]]
    ));
    let update = |level, texels: &'static [u8]| {
        move |device: &mut Device| {
            let texture = solid(device, 0);
            device.update_texture(&texture, level, texels)
        }
    };
    assert_refused!(Error::WrongTexelCount { .. }, update(0, &[0; 5]));
    assert_refused!(Error::NoSuchLevel { .. }, update(1, &[0; 4]));
}

#[test]
fn surfaces_that_do_not_go_together_are_refused() {
    for (size, samples) in [(SIZE / 2, 1), (SIZE, 4)] {
        assert_refused!(Error::SurfaceMismatch(_), |it| {
            let other = it.create_render_target(size, size, RGBA, samples).unwrap();
            it.set_constant_shader(&[[1.0; 4]; 2]).unwrap();
            let drawn =
                it.set_render_target(1, Some(&other)).and_then(|()| it.draw(triangles(&cover())));
            it.set_render_target(1, None).and(it.set_constant_shader(&[])).and(drawn)
        });
    }
    assert_refused!(Error::NoDepthSurface, |it| it.clear(
        D3DCLEAR_TARGET | D3DCLEAR_ZBUFFER,
        0,
        1.0,
        0
    ));
}

#[test]
fn indices_out_of_range_are_refused() {
    assert_refused!(Error::NoSuchTarget(4), |it| it.set_render_target(4, None));
    assert_refused!(Error::State(StateError::NoSuchStage(8)), |it| it.set_texture(8, None));
    assert_refused!(Error::State(StateError::NoSuchStage(8)), |it| it.set_texture_stage_state(
        8,
        D3DTSS_COLOROP,
        1
    ));
    for rect in [Rect::at(SIZE, 0, 1, 1), Rect { left: -1, ..WHOLE }, Rect::at(0, 0, u32::MAX, 1)] {
        assert_refused!(Error::OutsideTarget { .. }, |it| {
            let target = it.render_target(0).unwrap().clone();
            it.read_pixels(&target, rect)
        });
    }
}

#[test]
fn resources_of_another_device_are_refused() {
    let (other, foreign) = device_with_target(Policy::Standard);
    let block = other.create_state_block(StateBlockType::All).unwrap();
    assert_refused!(Error::ForeignResource, |it| it.set_texture(0, Some(&foreign)));
    assert_refused!(Error::ForeignResource, |it| it.set_render_target(0, Some(&foreign)));
    assert_refused!(Error::ForeignResource, |it| it.read_pixels(&foreign, WHOLE));
    assert_refused!(Error::ForeignResource, |it| it.apply_state_block(&block));
    assert_refused!(Error::ForeignResource, |it| {
        let passes = [Pass::base(solid(it, u32::MAX)), Pass::glow(foreign.clone())];
        it.draw_multipass(triangles(&cover()), &passes)
    });
    let raw = BASELINE.texture(TextureFormat::Rgba8Unorm, 1, TextureUsages::TEXTURE_BINDING);
    assert_refused!(Error::ForeignResource | Error::Refused(_), |it| it
        .import_texture(&raw, Format::A8B8G8R8));
}

#[test]
fn a_hosts_texture_without_the_usage_is_refused() {
    use TextureUsages as Usages;
    let import = |device: &mut Device, usage| {
        device.import_texture(&FULL.texture(TextureFormat::Rgba8Unorm, 1, usage), Format::A8B8G8R8)
    };
    assert_refused!(Error::MissingUsage(_), |it| import(it, Usages::COPY_DST));
    assert_refused!(Error::MissingUsage("TEXTURE_BINDING"), |it| {
        let texture = import(it, Usages::RENDER_ATTACHMENT).unwrap();
        it.set_texture(0, Some(&texture))
    });
    assert_refused!(Error::MissingUsage("COPY_SRC"), |it| {
        let texture = import(it, Usages::RENDER_ATTACHMENT).unwrap();
        it.read_pixels(&texture, WHOLE)
    });
    assert_refused!(Error::WrongUse(_), |it| {
        let texture = import(it, Usages::TEXTURE_BINDING).unwrap();
        it.set_render_target(0, Some(&texture))
    });
}

#[test]
fn an_imported_multisampled_target_beside_a_larger_depth_surface_loses_nothing() {
    assert_refused!(Error::MissingUsage("TEXTURE_BINDING"), |it| {
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
        let target = it
            .import_texture(&FULL.texture(TextureFormat::Rgba8Unorm, 4, usage), Format::A8B8G8R8)
            .unwrap();
        let depth = it.create_depth_surface(2 * SIZE, 2 * SIZE, DepthFormat::D24S8, 4).unwrap();
        let first = it.render_target(0).unwrap().clone();
        it.set_render_target(0, Some(&target)).and(it.set_depth_surface(Some(&depth))).unwrap();
        it.set_render_state(D3DRS_ZENABLE, true);
        let drawn = it.draw(triangles(&cover()));
        it.set_render_state(D3DRS_ZENABLE, false);
        it.set_render_target(0, Some(&first)).and(it.set_depth_surface(None)).and(drawn)
    });
}
