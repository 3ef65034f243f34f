//! Draws the borrowed phases, with a render pass for each run.

use bevy::camera::{MainPassResolutionOverride, Viewport};
use bevy::pbr::RenderMaterialInstances;
use bevy::prelude::*;
use bevy::render::camera::ExtractedCamera;
use bevy::render::render_phase::{PhaseItem, TrackedRenderPass};
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderContext, ViewQuery};
use bevy::render::view::{ViewDepthTexture, ViewTarget};

use super::canvas::{Canvas, CurrentCanvas, Surface};
use super::copies::{CopyKind, CopyPipelines};
use super::phases::{BorrowedPhases, Run};
use crate::blend_factors::BlendFactors;
use crate::pipeline_key::holds_light;

type View<'a> = (
    &'a ExtractedCamera,
    &'a ViewTarget,
    &'a ViewDepthTexture,
    Option<&'a MainPassResolutionOverride>,
);

struct Painter<'a> {
    world: &'a World,
    view: Entity,
    canvas: &'a Canvas,
    phases: &'a BorrowedPhases,
    depth: &'a ViewDepthTexture,
    viewport: Option<Viewport>,
}

pub fn draw(world: &World, view: ViewQuery<View<'static>>, mut context: RenderContext) -> Result {
    let Some(canvas) = &world.resource::<CurrentCanvas>().0 else { return Ok(()) };
    let (entity, phases, context) =
        (view.entity(), world.resource::<BorrowedPhases>(), &mut context);
    let (camera, target, depth, resolution) = view.into_inner();
    let viewport = Viewport::from_viewport_and_override(camera.viewport.as_ref(), resolution);
    let painter = Painter { world, view: entity, canvas, phases, depth, viewport };

    if !canvas.base.is_same_texture(&canvas.main) {
        painter.copy(context, CopyKind::Same, &canvas.main, &canvas.base);
    }
    let opaque =
        phases.opaque.as_ref().filter(|(opaque, masked)| !opaque.is_empty() || !masked.is_empty());
    if let Some((opaque, masked)) = opaque {
        let mut pass = painter.begin(context, &canvas.base);
        opaque.render(&mut pass, world, entity)?;
        masked.render(&mut pass, world, entity)?;
    }
    // The runs before D3D9's first, those up to its last, and the rest.
    let is_d3d9 = |run: &Run| run.d3d9_format.is_some();
    let (rest, after) =
        phases.runs.split_at(phases.runs.iter().rposition(is_d3d9).map_or(0, |last| last + 1));
    let (before, during) = rest.split_at(rest.iter().position(is_d3d9).unwrap_or(0));
    let mut resolved = [&canvas.base; 3];
    for (index, runs) in [before, during, after].into_iter().enumerate() {
        runs.iter().try_for_each(|run| painter.draw_run(context, run))?;
        match &canvas.resolved {
            Some(_) if index == 2 && runs.is_empty() => resolved[2] = resolved[1],
            Some(surfaces) => resolved[index] = painter.resolve(context, &surfaces[index]),
            None => {}
        }
    }

    if !canvas.base.is_same_texture(&canvas.main) {
        let (source, kind) = match canvas.resolved {
            Some(_) if holds_light(canvas.main.format) => {
                (&canvas.base, CopyKind::Resolve { resolved })
            }
            _ => (resolved[2], CopyKind::Same),
        };
        // With MSAA this goes to Bevy's samples too, or a later pass would resolve the old ones over it.
        let (attachment, viewport) = (target.get_color_attachment(), painter.viewport.as_ref());
        world.resource::<CopyPipelines>().draw(
            context,
            kind,
            source,
            attachment,
            canvas.main.format,
            viewport,
        );
    }
    Ok(())
}

impl<'a> Painter<'a> {
    fn copy(&self, context: &mut RenderContext, kind: CopyKind<'_>, from: &Surface, to: &Surface) {
        self.world.resource::<CopyPipelines>().draw(
            context,
            kind,
            from,
            to.attachment(),
            to.format,
            self.viewport.as_ref(),
        );
    }

    fn resolve(&self, context: &mut RenderContext, to: &'a Surface) -> &'a Surface {
        let attachment = RenderPassColorAttachment {
            resolve_target: Some(&to.view),
            ..self.canvas.base.attachment()
        };
        let descriptor =
            RenderPassDescriptor { color_attachments: &[Some(attachment)], ..default() };
        context.command_encoder().begin_render_pass(&descriptor);
        to
    }

    fn begin<'c>(&self, context: &'c mut RenderContext, target: &Surface) -> TrackedRenderPass<'c> {
        let mut pass = context.begin_tracked_render_pass(RenderPassDescriptor {
            label: Some("d3d9_pass"),
            color_attachments: &[Some(target.attachment())],
            depth_stencil_attachment: Some(self.depth.get_attachment(StoreOp::Store)),
            ..default()
        });
        if let Some(viewport) = &self.viewport {
            pass.set_camera_viewport(viewport);
        }
        pass
    }

    fn draw_run(&self, context: &mut RenderContext, run: &Run) -> Result {
        let Canvas { base, stand_in, srgb_stand_in, stand_in_before, .. } = self.canvas;
        let Some(format) = run.d3d9_format else {
            let mut pass = self.begin(context, base);
            return Ok(self.phases.sorted.render_range(
                &mut pass,
                self.world,
                self.view,
                run.items.clone(),
            )?);
        };
        if let Some(before) = stand_in_before {
            self.copy(context, CopyKind::ToStandIn, base, stand_in);
            let [from, to] = [stand_in, before].map(|surface| surface.view.texture());
            context.command_encoder().copy_texture_to_texture(
                from.as_image_copy(),
                to.as_image_copy(),
                from.size(),
            );
        }
        let mut pass = self.begin(context, if format.is_srgb() { srgb_stand_in } else { stand_in });
        let mut start = run.items.start;
        while start < run.items.end {
            let factor = self.blend_factor(start);
            let end = (start + 1..run.items.end)
                .find(|item| self.blend_factor(*item) != factor)
                .unwrap_or(run.items.end);
            pass.set_blend_constant(factor);
            self.phases.sorted.render_range(&mut pass, self.world, self.view, start..end)?;
            start = end;
        }
        drop(pass);
        if let Some(before) = stand_in_before {
            self.copy(context, CopyKind::FromStandIn { before }, stand_in, base);
        }
        Ok(())
    }

    fn blend_factor(&self, item: usize) -> LinearRgba {
        let entity = self.phases.sorted.items[item].main_entity();
        let material = self.world.resource::<RenderMaterialInstances>().instances.get(&entity);
        let factors = &self.world.resource::<BlendFactors>().0;
        material
            .and_then(|material| factors.get(&material.asset_id))
            .copied()
            .unwrap_or(LinearRgba::WHITE)
    }
}
