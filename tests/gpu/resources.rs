//! Textures from elsewhere, updates, presenting, and the life of resources and devices.

use d3d9_blend::device::{Error, MAX_SURFACE_MEMORY};
use d3d9_blend::wgpu::{TextureFormat, TextureUsages};
use d3d9_blend::{Device, Options, Policy, d3d9::*, image, reference};

use crate::common::blending;
use crate::fixture::*;

#[test]
fn an_image_is_a_texture_and_a_target_is_an_image() {
    let (mut device, target) = device_with_target(Policy::Standard);
    let image = image::RgbaImage::from_fn(SIZE, SIZE, |x, y| [x as u8 * 9, y as u8, 7, 200].into());
    let texture = device.create_texture_from_image(&image).unwrap();
    device.set_texture(0, Some(&texture)).unwrap();
    fill(&mut device, WHOLE, u32::MAX);
    assert_eq!(device.read_image(&target).unwrap(), image);
}

#[test]
fn widths_that_are_no_multiple_of_the_row_alignment_read_back() {
    let mut device = FULL.d3d9(Policy::Standard);
    for (width, format) in [(1, Format::L8), (65, Format::R5G6B5), (257, Format::A32B32G32R32F)] {
        let target = device.create_render_target(width, 3, format, 1).unwrap();
        device.set_render_target(0, Some(&target)).unwrap();
        fill(&mut device, Rect::at(width - 1, 2, 1, 1), u32::MAX);
        let lit = pixels(&mut device, &target).iter().position(|pixel| pixel[0] == 1.0);
        assert_eq!(lit, Some(width as usize * 3 - 1));
    }
}

#[test]
fn a_target_is_presented_to_a_hosts_view_with_its_stored_values() {
    let (mut device, target) = device_with_target(Policy::Standard);
    for format in [TextureFormat::Rgba8Unorm, TextureFormat::Rgba8UnormSrgb] {
        let screen =
            FULL.texture(format, 1, TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC);
        device.present(&target, &screen.create_view(&Default::default()), format).unwrap();
        device.submit().unwrap();
        let [r, g, b, _] = FULL.read(&screen, Format::A8B8G8R8)[0];
        assert_near([r, g, b, rgba(BACKGROUND)[3]], rgba(BACKGROUND), 1, format);
    }
}

#[test]
fn a_hosts_texture_is_drawn_to_and_then_sampled() {
    for format in [TextureFormat::Rgba8Unorm, TextureFormat::Rgba8UnormSrgb] {
        let (mut device, target) = device_with_target(Policy::Standard);
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
        let imported =
            device.import_texture(&FULL.texture(format, 1, usage), Format::A8B8G8R8).unwrap();
        device.set_render_target(0, Some(&imported)).unwrap();
        device.clear(D3DCLEAR_TARGET, BACKGROUND, 1.0, 0).unwrap();
        let states = blending("SrcBlend = SrcAlpha; DestBlend = InvSrcAlpha");
        set_render_states(&mut device, &states);
        fill(&mut device, WHOLE, 0x80ff_c000);

        device.reset().unwrap();
        device.set_render_target(0, Some(&target)).unwrap();
        device.set_texture(0, Some(&imported)).unwrap();
        fill(&mut device, WHOLE, u32::MAX);
        let wanted =
            reference::blend(&states, Format::A8B8G8R8, rgba(0x80ff_c000), rgba(BACKGROUND));
        assert_near(pixel(&mut device, &target, 3, 3), wanted, 2, format);
    }
}

#[test]
fn the_older_srgb_write_blends_in_gamma_space() {
    for &policy in Policy::ALL {
        let mut options = Options::from(policy);
        options.srgb_write = SrgbWrite::Gamma;
        let (mut device, target) = device_with_target(options);
        let states = blending("SrgbWriteEnable = 1; SrcBlend = SrcAlpha; DestBlend = InvSrcAlpha");
        set_render_states(&mut device, &states);
        fill(&mut device, WHOLE, 0x8040_8010);
        let mut blender = reference::Blender::new(Format::A8R8G8B8);
        blender.srgb_write = SrgbWrite::Gamma;
        let wanted = blender.blend(&states, rgba(0x8040_8010), rgba(BACKGROUND));
        assert_near(pixel(&mut device, &target, 3, 3), wanted, 1, policy);
    }
}

#[test]
fn surfaces_count_against_the_limit_until_they_are_dropped() {
    let mut device = FULL.d3d9(Policy::Standard);
    let mut create = || device.create_render_target(8192, 8192, Format::A8R8G8B8, 1);
    let mut held = Vec::from_iter((0..MAX_SURFACE_MEMORY >> 28).map(|_| create().unwrap()));
    assert!(matches!(create(), Err(Error::TooMuchMemory(_))));
    held.pop();
    create().unwrap();
}

#[test]
fn a_device_that_we_created_reports_its_loss() {
    let mut device = Device::headless(Policy::Standard).unwrap();
    let target = bind_target(&mut device, Format::A8R8G8B8);
    fill(&mut device, WHOLE, u32::MAX);
    device.raw().destroy();
    assert!(matches!(device.read_pixels(&target, WHOLE), Err(Error::Lost(_))));
    assert!(matches!(device.create_render_target(4, 4, Format::A8, 1), Err(Error::Lost(_))));
    assert!(matches!(device.wait(), Err(Error::Lost(_))));
}

#[test]
fn a_hosts_callbacks_stay_in_place() {
    let (gpu, (sender, heard)) = (Gpu::open(&Default::default()), std::sync::mpsc::channel());
    let on_error = sender.clone();
    gpu.device.on_uncaptured_error(std::sync::Arc::new(move |_| on_error.send("error").unwrap()));
    gpu.device.set_device_lost_callback(move |_, _| sender.send("lost").unwrap());

    let mut device = gpu.d3d9(Policy::Standard);
    let target = bind_target(&mut device, Format::A8R8G8B8);
    assert_eq!(color_at(&mut device, &target, 0, 0), BACKGROUND);
    gpu.texture(TextureFormat::Rgba8Unorm, 3, TextureUsages::RENDER_ATTACHMENT);
    gpu.device.destroy();
    assert!(device.read_pixels(&target, WHOLE).is_err());
    let _ = gpu.device.poll(d3d9_blend::wgpu::PollType::Poll);
    assert_eq!(Vec::from_iter(heard.try_iter()), ["error", "lost"]);
}

#[test]
fn a_device_moves_to_another_thread() {
    use d3d9_blend::{Pipelines, Planner, Recorder, States, device, scene};
    fn shared<T: Send + Sync>(value: T) -> T {
        value
    }
    shared(
        None::<(Pipelines, Recorder, Planner, States, device::StateBlock, device::DepthSurface)>,
    );
    shared(None::<(scene::Player, scene::SceneFile, scene::SceneError, Error)>);
    let (mut device, target) = shared(device_with_target(Policy::Standard));
    let seen = std::thread::spawn(move || color_at(&mut device, &target, 0, 0));
    assert_eq!(seen.join().unwrap(), BACKGROUND);
}
