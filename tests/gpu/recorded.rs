//! Frames of real programs. They hold their authors' art, so they lie beside the project.

use d3d9_blend::scene::{Player, SceneFile};
use d3d9_blend::{Policy, image};

use crate::common::in_repository;
use crate::fixture::FULL;

/// The share of pixels that have to be within 8 steps. Rasterisers differ most on lines.
fn least_share(frame: &str) -> f64 {
    match frame {
        "gt_water_wireframe" => 0.97,
        "luna_wireframe" | "sdk_pick" => 0.98,
        "oh_antialias_off" => 0.995,
        _ => 0.99,
    }
}

#[test]
#[ignore = "needs ../shared/real"]
fn each_frame_plays_as_it_was_recorded() {
    let paths = ["../shared/real", "../shared/real/more"]
        .into_iter()
        .flat_map(|folder| std::fs::read_dir(in_repository(folder)).unwrap())
        .map(|entry| entry.unwrap().path());
    let scenes =
        Vec::from_iter(paths.filter(|path| path.extension().is_some_and(|it| it == "d3d9")));
    assert!(scenes.len() >= 47);
    let mut misses = Vec::new();
    for path in scenes {
        let (file, wanted) = (
            SceneFile::read(&path).unwrap(),
            image::open(path.with_extension("png")).unwrap().to_rgb8(),
        );
        for policy in [Policy::Standard, Policy::Shader] {
            let mut device = FULL.d3d9(policy);
            assert_eq!(Player::default().play(&mut device, &file, |_| ()).unwrap().skipped, 0);
            let seen = device.read_image(&device.render_target(0).unwrap().clone()).unwrap();
            assert_eq!(seen.dimensions(), wanted.dimensions());
            let pairs = seen.pixels().zip(wanted.pixels());
            let near =
                pairs.filter(|(seen, wanted)| (0..3).all(|it| seen[it].abs_diff(wanted[it]) <= 8));
            let share = near.count() as f64 / wanted.pixels().len() as f64;
            let name = path.file_stem().unwrap().to_string_lossy();
            println!("{name} under {policy}: {share:.4}");
            if share < least_share(&name) {
                misses.push(format!("{name} under {policy}: {share}"));
            }
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}
