//! The optional features.

#[cfg(any(feature = "wgpu-29", feature = "wgpu-30"))]
macro_rules! converts_like_wgpu_31 {
    ($module:ident, $types:ident) => {
        use d3d9_blend::{Plan, Planner, Policy, Target, d3d9::Format, pipeline};

        for (source, destination) in (0..=18).flat_map(|a| (0..=18).map(move |b| (a, b))) {
            let old = pipeline::$module::blend_state(source, destination, Format::X8R8G8B8);
            let new = d3d9_blend::blend_state(source, destination, Format::X8R8G8B8);
            assert_eq!(format!("{old:?}"), format!("{new:?}"));
        }
        let target = Target::try_from($types::TextureFormat::Rgba16Float).unwrap();
        let states = crate::common::blending("SrcBlend = BothSrcAlpha");
        let Plan::Native(plan) = Planner::new(Policy::Native).plan(&states, target) else {
            panic!("the plan is programmable");
        };
        let old = $types::ColorTargetState::from(plan);
        assert_eq!(old.format, $types::TextureFormat::Rgba16Float);
        assert_eq!(old.blend.unwrap().color, $types::BlendState::ALPHA_BLENDING.color);
    };
}

#[test]
#[cfg(feature = "wgpu-29")]
fn wgpu_29_gets_the_same_conversions() {
    converts_like_wgpu_31!(wgpu_29, wgpu_types_29);
}

#[test]
#[cfg(feature = "wgpu-30")]
fn wgpu_30_gets_the_same_conversions() {
    converts_like_wgpu_31!(wgpu_30, wgpu_types_30);
}

#[test]
#[cfg(feature = "serde")]
fn states_and_enumerations_survive_serde() {
    use d3d9_blend::{Policy, States, d3d9::*};

    let mut states = crate::common::blending("SrcBlend = 99; FogEnd = 0.25");
    states.set_texture_stage_state(3, D3DTSS_COLOROP, TextureOp::Lerp).unwrap();
    states.set_sampler_state(7, D3DSAMP_ADDRESSU, Address::Border).unwrap();
    states.set_transform(Transform::View, [0.5; 16]);
    states.set_scissor_rect(Rect::at(1, 2, 3, 4));
    let saved = (states, Blend::BothSrcAlpha, Format::Dxt5, Policy::Native);
    let text = serde_json::to_string(&saved).unwrap();
    assert_eq!(serde_json::from_str::<(States, Blend, Format, Policy)>(&text).unwrap(), saved);
}

d3d9_blend::conversions!(mod oldest for wgpu_types_0_16);

#[test]
fn the_macro_gives_wgpu_0_16_the_same_conversions() {
    use d3d9_blend::{Plan, Planner, d3d9::Format};
    use wgpu_types_0_16::{BlendState, TextureFormat};

    // It has no factors for a second source.
    for (source, destination) in (0..=15).flat_map(|a| (0..=15).map(move |b| (a, b))) {
        let old = oldest::blend_state(source, destination, Format::X8R8G8B8);
        let new = d3d9_blend::blend_state(source, destination, Format::X8R8G8B8);
        assert_eq!(format!("{old:?}"), format!("{new:?}"));
    }
    let states = crate::common::blending("SrcBlend = SrcAlpha; DestBlend = InvSrcAlpha");
    let Plan::Native(plan) =
        Planner::default().plan(&states, oldest::target(TextureFormat::Rgba16Float).unwrap())
    else {
        panic!("the plan is programmable");
    };
    assert_eq!(oldest::color_target(plan).format, TextureFormat::Rgba16Float);
    assert_eq!(oldest::color_target(plan).blend.unwrap().color, BlendState::ALPHA_BLENDING.color);
}
