//! Calls that go wrong in a browser alone. The browser test reads their messages.

use d3d9_blend::device::{Error, Geometry, ScreenVertex};
use d3d9_blend::scene::{Player, SceneFile};
use d3d9_blend::{Device, Policy, d3d9::*};

fn said<T, E: ToString>(result: Result<T, E>) -> String {
    result.err().map_or("no error".into(), |error| error.to_string())
}

/// The messages of each blocking call, of a late error, and of a deep pile of passes.
pub async fn misuse(device: &mut Device) -> Result<Vec<String>, Error> {
    device.reset()?;
    let target = device.create_render_target(4, 4, Format::R5G6B5, 1)?;
    let scene = SceneFile::parse("empty", "Scene(empty)");
    let mut messages = vec![
        said(Device::headless(Policy::Standard)),
        said(device.read_pixels(&target, Rect::at(0, 0, 1, 1))),
        said(device.read_image(&target)),
        said(device.wait()),
        said(device.prepare(&Default::default())),
        said(scene.and_then(|scene| Player::default().play(device, &scene, |_| ()))),
    ];

    // The browser finds this fault only after the submit has returned.
    let doomed = device.create_render_target(4, 4, Format::A8R8G8B8, 1)?;
    device.set_render_target(0, Some(&doomed))?;
    device.clear(D3DCLEAR_TARGET, 0, 1.0, 0)?;
    doomed.raw().destroy();
    messages.push(said(device.submit()));
    messages.push(said(device.wait_async().await));

    // So many passes are submitted unasked, which elsewhere waits.
    device.set_render_target(0, Some(&target))?;
    device.set_render_state(D3DRS_ALPHABLENDENABLE, true);
    device.set_render_state(D3DRS_DESTBLEND, D3DBLEND_ONE);
    let triangle =
        [[0.0, 0.0], [8.0, 0.0], [0.0, 8.0]].map(|at| ScreenVertex::new(at, 0x0008_0000));
    device.draw(Geometry::of(PrimitiveType::TriangleList, &triangle.repeat(1200)))?;
    messages.push(format!("{:?}", device.read_image_async(&target).await?[(1, 1)].0));
    Ok(messages)
}
