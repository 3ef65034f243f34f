//! Layers, cube faces, levels and slices as targets, alone and mixed. `.ci/run` runs these on OpenGL too.

use d3d9_blend::wgpu::{
    LoadOp, TextureFormat::*, TextureUsages as Usages, TextureViewDimension::*,
};
use d3d9_blend::{DrawError, Overlap, Policy};

use super::canvas::*;
use super::mesh::OVERLAPPING;
use super::stage::{blend_into, footprint};
use crate::common::{assert_says, blending};
use crate::fixture::*;

const PLACES: [Shape; 7] = [
    WHOLE_TEXTURE,
    Shape { level: 2, ..WHOLE_TEXTURE },
    Shape { layer: 2, layers: 3, ..WHOLE_TEXTURE },
    Shape { layer: 1, layers: 3, view: D2Array, ..WHOLE_TEXTURE },
    Shape { level: 1, layer: 1, layers: 2, ..WHOLE_TEXTURE },
    Shape { level: 1, layer: 4, layers: 6, ..WHOLE_TEXTURE },
    Shape { layer: 1, layers: 4, view: D3, ..WHOLE_TEXTURE },
];

/// Draws over what the targets hold, with a footprint for one sprite and none for the rest.
fn assert_draws(shapes: &[Shape], policy: Policy) {
    let canvases = Vec::from_iter(shapes.iter().map(|shape| shape.canvas()));
    let (canvases, states) = (Vec::from_iter(&canvases), blending("SrcBlend = 5; DestBlend = 6"));
    for canvas in &canvases {
        let is_srgb = canvas.shape.format == Rgba8UnormSrgb;
        canvas.plain_pass(clear(if is_srgb { linear(rgba(BACKGROUND)) } else { rgba(BACKGROUND) }));
    }
    let mut pipelines = pipelines(&canvases, policy, None);
    let drawn = open_pass(&canvases, None, LoadOp::Load, &OVERLAPPING, |pass| {
        pass.set_states(&mut pipelines, &states)?;
        pass.set_overlap(Overlap::Instances(&footprint(&OVERLAPPING[0])));
        pass.draw(0..4, 0..1);
        pass.draw(0..4, 1..5);
        Ok(())
    });
    if is_gl()
        && shapes.iter().any(|shape| shape.layers == 6 && shape.usage == Usages::TEXTURE_BINDING)
    {
        assert!(matches!(drawn, Err(DrawError::MissingUsage { .. })), "{drawn:?}");
        return assert_says(drawn.unwrap_err(), &["COPY_SRC"]);
    }
    assert_eq!(drawn.unwrap().render_passes == 1, policy == Policy::Native);
    let mut wanted = vec![rgba(BACKGROUND); 256];
    blend_into(&mut wanted, SIZE, std::iter::repeat(&states).zip(&OVERLAPPING));
    for canvas in canvases {
        assert_same(&canvas.pixels(), &wanted, 2, (shapes, policy));
    }
}

#[test]
fn any_image_of_a_texture_takes_either_route_with_either_usage() {
    for place in PLACES {
        for usage in [Usages::COPY_SRC, Usages::TEXTURE_BINDING] {
            assert_draws(&[Shape { usage, ..place }], Policy::Shader);
            assert_draws(&[Shape { usage, format: Rgba8UnormSrgb, ..place }], Policy::Native);
        }
    }
}

#[test]
fn images_of_different_kinds_and_formats_share_a_pass() {
    for (first, second) in
        PLACES.into_iter().zip(PLACES.into_iter().cycle().skip(1)).chain([(PLACES[1], PLACES[0])])
    {
        for policy in [Policy::Native, Policy::Shader] {
            assert_draws(&[first, Shape { format: Rgba8UnormSrgb, ..second }], policy);
        }
    }
}
