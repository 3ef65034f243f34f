//! A run that is prepared from a saved list creates no pipeline while it draws.

use d3d9_blend::pipeline::PipelineList;
use d3d9_blend::scene::{Player, SceneFile};
use d3d9_blend::{Device, Options, Policy, d3d9::*, wgpu};

use crate::common::blending;
use crate::common::in_repository;
use crate::fixture::*;

fn play(device: &mut Device, path: &std::path::Path) {
    let tally = Player::default().play(device, &SceneFile::read(path).unwrap(), |_| {}).unwrap();
    assert_eq!((tally.failed, tally.skipped), (0, 0));
}

#[test]
fn a_prepared_run_creates_no_pipeline_while_drawing() {
    for name in [
        "basics",
        "overlap",
        "primitives",
        "textures",
        "output",
        "buffers",
        "point_sprites",
        "sphere_map_pass",
        "declarations",
        "indexed_vertex_blending",
        "cube_textures",
        "volume_textures",
        "fill_modes",
        "multisample_antialias",
        "stretch_rect",
        "wrap",
    ] {
        let path = in_repository(&format!("tests/scenes/{name}.d3d9"));
        let mut first = FULL.d3d9(Policy::Standard);
        play(&mut first, &path);
        let list = PipelineList::parse(first.pipeline_list().to_string()).unwrap();

        let mut next = FULL.d3d9(Policy::Standard);
        assert_eq!(next.prepare(&list), Ok(list.len()));
        let prepared = next.cache_stats().created;
        play(&mut next, &path);
        assert_eq!(next.cache_stats().created, prepared, "{name}");
    }
}

#[test]
fn every_pipeline_in_a_saved_list_is_built() {
    let saved = [
        include_str!("../saved/pipelines_v1.txt"),
        include_str!("../saved/pipelines_v2.txt"),
        include_str!("../saved/pipelines_v3.txt"),
    ];
    for (gpu, saved) in [&FULL, &BASELINE].into_iter().flat_map(|gpu| saved.map(|it| (gpu, it))) {
        let list = PipelineList::parse(saved).unwrap();
        assert_eq!(gpu.d3d9(Policy::Standard).prepare(&list), Ok(list.len()));
    }
}

#[test]
fn preparing_leaves_the_state_and_the_target_alone() {
    let (mut device, target) = blending_device(Policy::Standard, "SrcBlend = BothSrcAlpha");
    fill(&mut device, WHOLE, 0x8011_2233);
    let before = (device.states().clone(), pixels(&mut device, &target));
    device.prepare(&device.pipeline_list()).unwrap();
    assert_eq!((device.states().clone(), pixels(&mut device, &target)), before);
}

#[test]
fn a_full_cache_drops_pipelines_and_still_draws_right() {
    let mut limited = Options::default();
    limited.max_pipelines = 2;
    let [(few, stats), (all, _)] = [limited, Options::default()].map(|options| {
        let (mut device, target) = device_with_target(options);
        for source in (3..=13).chain(3..=13) {
            set_render_states(
                &mut device,
                &blending(&format!("SrcBlend = {source}; DestBlend = 6")),
            );
            fill(&mut device, Rect::at(source, 0, 3, 3), 0x80c0_6030);
        }
        (pixels(&mut device, &target), device.cache_stats())
    });
    assert_eq!(few, all);
    assert_eq!(stats.created - stats.evicted, 2);
}

#[test]
fn pipelines_are_built_with_the_hosts_driver_cache() {
    let required_features = wgpu::Features::PIPELINE_CACHE;
    let gpu = Gpu::open(&wgpu::DeviceDescriptor { required_features, ..Default::default() });
    let descriptor = wgpu::PipelineCacheDescriptor { label: None, data: None, fallback: true };
    let mut options = Options::default();
    // SAFETY: there is no data that could be invalid.
    options.cache = Some(unsafe { gpu.device.create_pipeline_cache(&descriptor) });
    // That wgpu refuses it on another device shows that it is passed on.
    let drawn = [&gpu, &BASELINE].map(|gpu| {
        let mut device = gpu.d3d9(options.clone());
        bind_target(&mut device, Format::A8R8G8B8);
        device.draw(triangles(&quad(WHOLE, 0.5, 0, 0))).and_then(|()| device.wait()).is_ok()
    });
    assert_eq!(drawn, [true, false]);
}
