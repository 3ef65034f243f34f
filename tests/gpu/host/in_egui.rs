//! The crate inside a renderer that we did not write: the published `egui-wgpu`.

use std::iter::repeat;
use std::sync::Mutex;

use d3d9_blend::{Overlap, Pipelines, Policy, States, wgpu};

use super::mesh::Sprite;
use super::stage::*;
use crate::common::blending;
use crate::fixture::*;

const SIDE: u32 = 128;
/// Over the widgets and one another.
const BLENDED: [Sprite; 4] = [
    ([4, 4, 60, 60], 0x80ff_2010),
    ([30, 20, 60, 60], 0x6010_ff40),
    ([20, 40, 50, 70], 0xc020_40ff),
    ([50, 2, 12, 120], 0x30f0_f000),
];
/// The second fails the alpha test.
const TESTED: [Sprite; 3] = [
    ([70, 90, 30, 30], 0xc0ff_8000),
    ([80, 80, 30, 30], 0x40ff_ffff),
    ([90, 100, 30, 20], 0x9000_80ff),
];

struct Tested {
    pipelines: Mutex<Pipelines>,
    states: States,
    instances: wgpu::Buffer,
}

impl egui_wgpu::CallbackTrait for Tested {
    fn paint(
        &self,
        _: egui::PaintCallbackInfo,
        pass: &mut wgpu::RenderPass<'static>,
        _: &egui_wgpu::CallbackResources,
    ) {
        self.pipelines.lock().unwrap().get(&self.states).unwrap().set(pass);
        pass.set_vertex_buffer(0, self.instances.slice(..));
        pass.draw(0..4, 0..TESTED.len() as u32);
    }
}

/// A frame of widgets. `callback` is painted between two of them, and `after` follows egui's pass.
fn frame(
    stage: &mut Stage,
    mut callback: Option<Tested>,
    after: impl FnOnce(
        &mut d3d9_blend::Recorder,
        &mut wgpu::CommandEncoder,
        &wgpu::RenderPassDescriptor<'_>,
    ),
) {
    let Gpu { device, queue } = stage.gpu;
    let whole = egui::Rect::from_min_size(egui::Pos2::ZERO, egui::Vec2::splat(SIDE as f32));
    let (context, input) = (
        egui::Context::default(),
        egui::RawInput { screen_rect: Some(whole), ..Default::default() },
    );
    let mut output = context.run_ui(input, |ui| {
        ui.heading("Blending");
        if let Some(callback) = callback.take() {
            ui.painter().add(egui_wgpu::Callback::new_paint_callback(whole, callback));
        }
        let _ = ui.button("A button");
        ui.checkbox(&mut true, "A box");
    });
    let mut renderer = egui_wgpu::Renderer::new(device, FORMAT, Default::default());
    for (id, deltas) in &output.textures_delta.set {
        deltas.iter().for_each(|delta| renderer.update_texture(device, queue, *id, delta));
    }
    output.textures_delta.clear();
    let jobs = context.tessellate(std::mem::take(&mut output.shapes), 1.0);
    let screen = egui_wgpu::ScreenDescriptor { size_in_pixels: [SIDE; 2], pixels_per_point: 1.0 };
    stage.encode(|recorder, encoder, pass| {
        renderer.update_buffers(device, queue, encoder, &jobs, &screen);
        renderer.render(&mut encoder.begin_render_pass(pass).forget_lifetime(), &jobs, &screen);
        let mut kept = pass.color_attachments[0].clone().unwrap();
        kept.ops.load = wgpu::LoadOp::Load;
        after(
            recorder,
            encoder,
            &wgpu::RenderPassDescriptor { color_attachments: &[Some(kept)], ..Default::default() },
        );
    });
}

#[test]
fn sprites_blend_over_widgets_and_are_alpha_tested_inside_eguis_pass() {
    let mut stage = Stage::new(&BASELINE, SIDE);
    frame(&mut stage, None, |_, _, _| ());
    let mut wanted = stage.pixels();
    assert!(wanted.iter().filter(|pixel| **pixel != rgba(BACKGROUND)).count() > 1000);

    let paired = blending("SrcBlend = BothSrcAlpha");
    let tested = blending(
        "SrcBlend = 5; DestBlend = 6; AlphaTestEnable = 1; AlphaFunc = Greater; AlphaRef = 128",
    );
    let callback = Tested {
        pipelines: stage.pipelines(Policy::Standard).into(),
        states: tested.clone(),
        instances: stage.instances(&TESTED),
    };
    let (mut pipelines, instances) = (stage.pipelines(Policy::Standard), stage.instances(&BLENDED));
    frame(&mut stage, Some(callback), |recorder, encoder, descriptor| {
        let mut pass = recorder.begin(encoder, descriptor);
        pass.set_states(&mut pipelines, &paired).unwrap();
        pass.set_vertex_buffer(0, instances.slice(..));
        for (index, sprite) in (0..).zip(&BLENDED) {
            pass.set_overlap(Overlap::Instances(&footprint(sprite)));
            pass.draw(0..4, index..index + 1);
        }
        pass.end().unwrap();
    });
    let stats = stage.recorder.stats();
    assert_eq!((stats.programmable_draws, stats.destination_copies), (4, 4));
    blend_into(
        &mut wanted,
        SIDE,
        repeat(&tested).zip(&TESTED).chain(repeat(&paired).zip(&BLENDED)),
    );
    for (index, (seen, wanted)) in stage.pixels().into_iter().zip(wanted).enumerate() {
        assert_near(seen, wanted, 2, index);
    }
}
