//! Keeps D3D9's alpha from making a split screen translucent.
//!
//! Bevy alpha-blends every camera but the first onto their shared target. That suits overlays, and
//! changes nothing while a picture's alpha is 1. But D3D9's blends lower the alpha of the picture.

use bevy::camera::CameraOutputMode;
use bevy::prelude::*;
use bevy::render::camera::ExtractedCamera;
use bevy::render::render_resource::BlendState;

use crate::blend_factors::BlendFactors;

fn pixels(camera: &ExtractedCamera) -> URect {
    let corner =
        camera.viewport.as_ref().map_or(UVec2::ZERO, |viewport| viewport.physical_position);
    URect::from_corners(corner, corner + camera.physical_viewport_size.unwrap_or_default())
}

/// Makes each camera that is not an overlay replace its part of the target, as the first does.
pub fn replace_unless_overlay(
    mut cameras: Query<&mut ExtractedCamera>,
    clear_color: Res<ClearColor>,
    materials: Res<BlendFactors>,
) {
    if materials.0.is_empty() || cameras.count() < 2 {
        return;
    }
    let all = Vec::from_iter(
        cameras.iter().map(|camera| (camera.target.clone(), camera.order, pixels(camera))),
    );
    for mut camera in cameras.iter_mut().filter(|camera| camera.sorted_camera_index_for_target > 0)
    {
        let is_opaque = match camera.clear_color {
            ClearColorConfig::Default => clear_color.is_fully_opaque(),
            ClearColorConfig::Custom(color) => color.is_fully_opaque(),
            ClearColorConfig::None => false,
        };
        let covers_another = all.iter().any(|(target, order, area)| {
            *target == camera.target
                && *order < camera.order
                && !area.intersect(pixels(&camera)).is_empty()
        });
        if let CameraOutputMode::Write { blend_state: blend @ None, .. } = &mut camera.output_mode
            && (is_opaque || !covers_another)
        {
            *blend = Some(BlendState::REPLACE);
        }
    }
}
