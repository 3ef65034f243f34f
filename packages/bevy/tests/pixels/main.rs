//! Renders with Bevy on an adapter, and compares pixels with the core's `reference`.

mod beside_bevy;
mod extension;
mod headless;
mod material;

use bevy::camera::Hdr;
use bevy::core_pipeline::prepass::{DepthPrepass, MotionVectorPrepass, NormalPrepass};
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;
use bevy_d3d9_blend::d3d9_blend::{States, d3d9::Format, reference};
use headless::{Headless, rgba};

/// What D3D9 stores where `color` is drawn over `below`.
fn over(states: &States, color: u32, below: [f32; 4]) -> [f32; 4] {
    match reference::alpha_test(states, Format::A8R8G8B8, rgba(color)[3]) {
        true => reference::blend(states, Format::A8R8G8B8, rgba(color), below),
        false => below,
    }
}

/// Calls `check` with each kind of camera in turn, and with its name.
fn with_each_camera(headless: &mut Headless, mut check: impl FnMut(&mut Headless, &str)) {
    type Spawn = fn(&mut Headless) -> Entity;
    let cameras: [(&str, Spawn); 5] = [
        ("default", |headless| headless.camera(())),
        ("no MSAA", |headless| headless.camera(Msaa::Off)),
        ("prepass", |headless| headless.camera((DepthPrepass, NormalPrepass, MotionVectorPrepass))),
        ("HDR", |headless| headless.camera((Hdr, Tonemapping::None))),
        ("HDR, no MSAA", |headless| {
            headless.camera((Hdr, Tonemapping::None, Msaa::Off, DepthPrepass))
        }),
    ];
    for (name, spawn) in cameras {
        let camera = spawn(headless);
        check(headless, name);
        headless.world().despawn(camera);
    }
}
