//! 2,000 translucent quads by `D3d9Material`, against the same by Bevy's unlit material.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/pixels/headless.rs"]
mod headless;

use std::time::Instant;

use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;
use bevy_d3d9_blend::D3d9Material;
use headless::{Headless, states};

const TURNS: usize = 7;
const FRAMES: usize = 7;

/// The quads, under a parent that hides or shows them all.
fn quads<M: Material>(headless: &mut Headless, material: M) -> Entity {
    let world = headless.world();
    let (mesh, material) = (world.add_asset(Rectangle::new(32.0, 32.0)), world.add_asset(material));
    let parent = world.spawn((Transform::default(), Visibility::Hidden)).id();
    for index in 0..2000 {
        let at = (index as f32 * Vec3::new(0.754_877_7, 0.569_840_3, 0.414_213_6)).fract()
            * Vec3::new(1280.0, -720.0, 40.0);
        world.spawn((
            Mesh3d(mesh.clone()),
            MeshMaterial3d::<M>(material.clone()),
            Transform::from_translation(at),
            ChildOf(parent),
        ));
    }
    parent
}

fn median_frame(headless: &mut Headless, shown: Entity) -> f64 {
    headless.world().entity_mut(shown).insert(Visibility::Visible);
    headless.picture();
    let time = |_| {
        let start = Instant::now();
        headless.frame();
        start.elapsed().as_secs_f64() * 1e3
    };
    let mut times = Vec::from_iter((0..FRAMES).map(time));
    headless.world().entity_mut(shown).insert(Visibility::Hidden);
    times.sort_by(f64::total_cmp);
    times[FRAMES / 2]
}

/// Prints the turn whose ratio is the middle one.
fn compare(name: &str, mut turn: impl FnMut() -> [f64; 2]) {
    let mut turns = Vec::from_iter((0..TURNS).map(|_| turn()));
    turns.sort_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1])));
    let [ours, bevys] = turns[TURNS / 2];
    println!("| {name} | {ours:.1} | {bevys:.1} | {:.2} |", ours / bevys);
}

fn main() {
    // `cargo test --all-targets` runs benchmarks too, without this flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let mut headless = Headless::new(UVec2::new(1280, 720), |_| ());
    let image = headless.image(&[0x80ff_8020, 0x4020_80ff], TextureFormat::Rgba8UnormSrgb);
    let unlit = StandardMaterial {
        base_color_texture: Some(image.clone()),
        alpha_mode: AlphaMode::Blend,
        unlit: true,
        ..default()
    };
    let over = states(
        "AlphaBlendEnable = 1; SrcBlend = SrcAlpha; DestBlend = InvSrcAlpha; ZWriteEnable = 0",
    );
    let (material, bevys) =
        (D3d9Material::new(over).with_texture(0, image), quads(&mut headless, unlit));

    println!("| 2,000 quads | This, ms | Bevy's, ms | Ratio |\n| --- | ---: | ---: | ---: |");
    let camera = headless.camera(());
    compare("Bevy's, while a `D3d9Material` exists out of view", || {
        let unseen = headless.world().add_asset::<D3d9Material>(material.clone());
        let with = median_frame(&mut headless, bevys);
        drop(unseen);
        [with, median_frame(&mut headless, bevys)]
    });
    let ours = quads(&mut headless, material);
    for (name, msaa) in
        [("`D3d9Material`, default camera", Msaa::Sample4), ("`D3d9Material`, no MSAA", Msaa::Off)]
    {
        headless.world().entity_mut(camera).insert(msaa);
        compare(name, || [ours, bevys].map(|shown| median_frame(&mut headless, shown)));
    }
}
