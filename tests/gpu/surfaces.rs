//! Levels, faces, copies and fills, beyond what the scenes hold.

use d3d9_blend::device::Error;
use d3d9_blend::{Policy, d3d9::*};

use crate::fixture::*;

#[test]
fn a_clear_keeps_to_its_rectangles_and_the_viewport() {
    let (mut device, target) = device_with_target(Policy::Standard);
    device.set_viewport(Viewport { x: 2, ..device.states().viewport() });
    let rects = [
        Rect::at(0, 1, 5, 3),
        Rect::at(9, 9, 99, 99),
        Rect { left: 8, top: 8, right: 0, bottom: 0 },
    ];
    device.clear_rects(&rects, D3DCLEAR_TARGET, 0xff10_2030u32, 1.0, 0).unwrap();
    device.clear_rects(&[], D3DCLEAR_TARGET, 0, 1.0, 0).unwrap();
    for (index, seen) in pixels(&mut device, &target).into_iter().enumerate() {
        let is_cleared = covers(Rect::at(2, 1, 3, 3), index) || covers(rects[1], index);
        assert_near(seen, rgba(if is_cleared { 0xff10_2030 } else { BACKGROUND }), 0, index);
    }
}

#[test]
fn a_stretch_keeps_floats_above_one_and_may_copy_within_a_surface() {
    let mut device = BASELINE.d3d9(Policy::Standard);
    let texels = [[4.0f32, -1.0, 0.0, 1.0], [8.0, -3.0, 0.0, 1.0]];
    let source = device
        .create_texture(2, 1, Format::A32B32G32R32F, &[bytemuck::cast_slice(&texels)])
        .unwrap();
    let target = device.create_render_target(4, 1, Format::A16B16G16R16F, 1).unwrap();
    device
        .stretch_rect(&source, Rect::at(0, 0, 2, 1), &target, Rect::at(0, 0, 1, 1), Filter::Linear)
        .unwrap();
    device
        .stretch_rect(&target, Rect::at(0, 0, 1, 1), &target, Rect::at(2, 0, 2, 1), Filter::None)
        .unwrap();
    let mean = [6.0, -2.0, 0.0, 1.0];
    assert_eq!(pixels(&mut device, &target), [mean, [0.0; 4], mean, mean]);
}

#[test]
fn one_level_can_be_drawn_from_another() {
    let mut device = FULL.d3d9(Policy::Standard);
    let texture = device.create_target_texture(SIZE, SIZE, Format::A8R8G8B8, 2).unwrap();
    let level = device.surface_level(&texture, 1).unwrap();
    device.color_fill(&texture, WHOLE, 0xff20_4080u32).unwrap();
    device.set_render_target(0, Some(&level)).unwrap();
    device.set_texture(0, Some(&texture)).unwrap();
    fill(&mut device, WHOLE, u32::MAX);
    assert_eq!((level.width(), color_at(&mut device, &level, 7, 7)), (8, 0xff20_4080));
    assert_eq!(device.surface_level(&texture, 0), Ok(texture));
}

#[test]
fn bad_rectangles_levels_and_faces_are_refused_and_lose_nothing() {
    let (mut device, target) = device_with_target(Policy::Standard);
    fill(&mut device, WHOLE, 0xff11_2233);
    let cube = device.create_target_cube_texture(8, Format::A8R8G8B8, 2).unwrap();
    let blocks = device.create_texture(8, 8, Format::Dxt1, &[&[0; 32]]).unwrap();
    let face = device.cube_map_surface(&cube, CubeFace::NegativeZ, 1).unwrap();
    for rect in [
        Rect::at(0, 0, 0, 4),
        Rect::at(1, 1, 4, 3),
        Rect { left: i32::MIN, top: -1, right: i32::MAX, bottom: 2 },
    ] {
        let errors = [
            device.color_fill(&face, rect, 0),
            device.update_rect(&face, rect, &[]),
            device.stretch_rect(&face, rect, &target, WHOLE, Filter::Point),
            device.stretch_rect(&target, WHOLE, &face, rect, Filter::Point),
        ];
        assert!(
            errors.iter().all(|error| matches!(error, Err(Error::BadRect { width: 4, .. }))),
            "{errors:?}"
        );
    }
    assert!(matches!(
        device.cube_map_surface(&cube, CubeFace::PositiveX, 2),
        Err(Error::NoSuchLevel { .. })
    ));
    assert!(matches!(
        device.update_rect(&face, Rect::at(0, 0, 1, 1), &[0; 3]),
        Err(Error::WrongTexelCount { .. })
    ));
    assert!(matches!(
        device.create_volume_texture(1, 1, 0, Format::L8, &[]),
        Err(Error::BadVolumeSize { .. })
    ));
    let misuses = [
        device.surface_level(&cube, 0).map(drop),
        device.cube_map_surface(&target, CubeFace::PositiveX, 0).map(drop),
        device.set_render_target(0, Some(&cube)),
        device.set_texture(0, Some(&face)),
        device.update_rect(&blocks, Rect::at(2, 0, 4, 4), &[0; 8]),
        device.color_fill(&blocks, Rect::at(0, 0, 4, 4), 0),
    ];
    assert!(misuses.iter().all(|error| matches!(error, Err(Error::WrongUse(_)))), "{misuses:?}");
    let huge = device.create_target_cube_texture(8192, Format::A16B16G16R16F, 0);
    assert!(matches!(huge, Err(Error::TooMuchMemory(_))), "{huge:?}");
    assert_eq!(color_at(&mut device, &target, 3, 3), 0xff11_2233);
}
