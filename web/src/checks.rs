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

/// The pixel that two overlapping triangles leave in an open pass on each kind of target, with the
/// number of render passes that they took.
pub async fn color_targets(device: &mut Device) -> Result<Vec<String>, Box<dyn std::error::Error>> {
    use d3d9_blend::wgpu::{self, TextureFormat::*, TextureUsages as Usages};
    use d3d9_blend::{Pipelines, Recorder, pipeline::Descriptor};

    const WGSL: &str = "
        @vertex fn vertex(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
            return vec4(vec2(f32(i & 1), f32(i >> 1)) * 4 - 1, 0, 1);
        }
        @fragment fn fragment() -> @location(0) vec4f { return vec4(0.2, 0.4, 0.6, 1); }";
    let (raw, mut seen) = (device.raw().clone(), Vec::new());
    let mut recorder = Recorder::new(&raw);
    for (format, samples, levels) in [
        (Rgba8UnormSrgb, 1, 1),
        (Bgra8UnormSrgb, 4, 1),
        (Rgba16Float, 1, 1),
        (Rgba8UnormSrgb, 1, 2),
    ] {
        let texture = |sample_count, usage| {
            raw.create_texture(&wgpu::TextureDescriptor {
                label: None,
                size: wgpu::Extent3d { width: 4, height: 4, depth_or_array_layers: 1 },
                mip_level_count: levels,
                sample_count,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: usage | Usages::RENDER_ATTACHMENT,
                view_formats: &[],
                texture_binding_view_dimension: None,
            })
        };
        let level_0 =
            wgpu::TextureViewDescriptor { mip_level_count: Some(1), ..Default::default() };
        let shown = texture(1, Usages::COPY_SRC | Usages::TEXTURE_BINDING);
        let (resolved, view) =
            (shown.create_view(&level_0), texture(samples, Usages::empty()).create_view(&level_0));
        let (view, resolve_target) =
            if samples > 1 { (&view, Some(&resolved)) } else { (&resolved, None) };

        let targets = [Some(format.into())];
        let descriptor = Descriptor::new(&targets)
            .with_multisample(wgpu::MultisampleState { count: samples, ..Default::default() });
        let mut pipelines = Pipelines::from_wgsl(&raw, WGSL, &descriptor, Policy::Standard)?;
        pipelines.set_target_format(0, Format::A8R8G8B8)?;
        let (mut encoder, before) =
            (raw.create_command_encoder(&Default::default()), recorder.stats());
        let color_attachments = &[Some(wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target,
            ops: Default::default(),
        })];
        let mut pass = recorder.begin(
            &mut encoder,
            &wgpu::RenderPassDescriptor { color_attachments, ..Default::default() },
        );
        pass.set_states(&mut pipelines, &"AlphaBlendEnable = true; DestBlend = One".parse()?)?;
        pass.draw(0..3, 0..2);
        pass.end()?;
        raw.queue().submit([encoder.finish()]);

        let target = device.import_texture(&shown, Format::A8R8G8B8)?;
        let passes = recorder.stats().render_passes - before.render_passes;
        seen.push(format!("{:?} in {passes}", device.read_image_async(&target).await?[(1, 1)].0));
    }
    Ok(seen)
}
