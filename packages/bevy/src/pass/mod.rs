//! Draws Bevy's sorted phase where it has D3D9 states in it.
//!
//! wgpu blends as D3D9 does only on a plain 8-bit texture, and Bevy's is sRGB or float. So `phases`
//! hides such a view's sorted phase from Bevy, and `draw` draws it: Bevy's meshes in Bevy's format
//! and D3D9's on a plain stand-in, in their sorted order. `canvas` holds those textures, and `copies`
//! moves the picture between them. A view with no D3D9 draw in that phase is left to Bevy.

mod canvas;
mod copies;
mod draw;
mod output;
mod phases;

use bevy::core_pipeline::core_3d::{main_opaque_pass_3d, main_transparent_pass_3d};
use bevy::core_pipeline::oit::resolve::node::oit_resolve;
use bevy::core_pipeline::{Core3d, Core3dSystems};
use bevy::prelude::*;
use bevy::render::{Render, RenderApp, RenderSystems};

pub fn plugin(app: &mut App) {
    let Some(render_app) = app.get_sub_app_mut(RenderApp) else { return };
    render_app.add_systems(
        Render,
        output::replace_unless_overlay
            .before(RenderSystems::Prepare)
            .after(RenderSystems::CreateViews),
    );
    render_app
        .init_resource::<phases::BorrowedPhases>()
        .init_resource::<copies::CopyPipelines>()
        .init_resource::<canvas::CurrentCanvas>()
        .add_systems(
            Core3d,
            (
                (phases::borrow, canvas::prepare).chain().before(main_opaque_pass_3d),
                (draw::draw, phases::give_back)
                    .chain()
                    .after(main_transparent_pass_3d)
                    .before(oit_resolve),
            )
                .in_set(Core3dSystems::MainPass),
        );
}
