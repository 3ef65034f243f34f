//! Routes, reasons and keys.

use d3d9_blend::plan::{Key, Reason, Support, Views};
use d3d9_blend::wgpu::{BlendState, ColorWrites, TextureFormat};
use d3d9_blend::{Plan, Planner, Policy, States, Target, d3d9::*};

use crate::common::{assert_says, blending};

fn reason(policy: Policy, effect: &str, target: impl Into<Target>) -> Option<Reason> {
    Planner::new(policy).plan(&blending(effect), target).reason()
}

fn key(effect: &str, format: Format) -> Key {
    Planner::new(Policy::Native).plan(&blending(effect), format).key()
}

#[test]
fn standard_takes_the_shader_for_what_has_no_wgpu_factor_and_native_does_not() {
    for (effect, why) in [
        ("SrcBlend = BothSrcAlpha", Reason::PairedFactor(Blend::BothSrcAlpha)),
        ("SrcBlend = BothInvSrcAlpha", Reason::PairedFactor(Blend::BothInvSrcAlpha)),
        (
            "SeparateAlphaBlendEnable = true; SrcBlendAlpha = BothSrcAlpha",
            Reason::PairedFactor(Blend::BothSrcAlpha),
        ),
        (
            "SrcBlend = SrcAlphaSat; SeparateAlphaBlendEnable = true",
            Reason::SaturateWithSeparateAlpha,
        ),
    ] {
        assert_eq!(reason(Policy::Standard, effect, Format::A8R8G8B8), Some(why));
        assert_eq!(reason(Policy::Native, effect, Format::A8R8G8B8), None);
    }
    assert_eq!(reason(Policy::Standard, "SrcBlend = SrcAlphaSat", Format::A8R8G8B8), None);
}

#[test]
fn the_shader_policy_takes_the_shader_whenever_blending_is_on() {
    assert_eq!(reason(Policy::Shader, "", Format::A8R8G8B8), Some(Reason::ShaderPolicy));
    assert_eq!(reason(Policy::Shader, "AlphaBlendEnable = false", Format::A8R8G8B8), None);
}

#[test]
fn every_policy_takes_the_shader_for_what_the_adapter_cannot_do() {
    let view = |format: TextureFormat| Target::try_from(format).unwrap();
    for (effect, target, why) in [
        ("", Format::R5G6B5.into(), Reason::Rounding(Format::R5G6B5)),
        ("", Format::G16R16.into(), Reason::Rounding(Format::G16R16)),
        ("DestBlend = One", Format::R32F.into(), Reason::Float32),
        ("DestBlend = SrcColor2", Format::A8R8G8B8.into(), Reason::DualSource),
        ("DestBlend = One", view(TextureFormat::Bgra8UnormSrgb), Reason::NoPlainView),
        ("SrgbWriteEnable = true", view(TextureFormat::Bgra8Unorm), Reason::NoSrgbView),
    ] {
        for &policy in Policy::ALL {
            assert_eq!(reason(policy, effect, target), Some(why));
        }
    }
}

#[test]
fn a_target_that_cannot_be_read_is_native_under_every_policy() {
    let mut support = Support::BASELINE;
    support.multisampled_reads = false;
    let target = Target::from(Format::A8R8G8B8).with_samples(4);
    for &policy in Policy::ALL {
        let planner = Planner::new(policy).with_support(support);
        assert_eq!(planner.plan(&blending("SrcBlend = BothSrcAlpha"), target).reason(), None);
    }
}

#[test]
fn an_srgb_texture_with_both_views_blends_natively_through_the_one_that_the_state_needs() {
    let target = Target::try_from(TextureFormat::Bgra8UnormSrgb).unwrap().with_views(Views::Both);
    for (effect, format) in
        [("", TextureFormat::Bgra8Unorm), ("SrgbWriteEnable = 1", TextureFormat::Bgra8UnormSrgb)]
    {
        let Plan::Native(plan) = Planner::default().plan(&blending(effect), target) else {
            panic!("`{effect}` is programmable");
        };
        assert_eq!(plan.color_target().format, format);
    }
}

#[test]
fn both_src_alpha_overrides_dest_blend_without_storing_it() {
    let states = blending("SrcBlend = BothSrcAlpha; DestBlend = One");
    let color = Planner::default().plan(&states, Format::A8R8G8B8).key().color();
    assert_eq!((color.source(), color.destination()), (Blend::SrcAlpha, Blend::InvSrcAlpha));
    assert_eq!(states.render_state(D3DRS_DESTBLEND), D3DBLEND_ONE);
}

#[test]
fn states_that_draw_alike_share_a_key() {
    use Format::{A8R8G8B8, X8R8G8B8};
    for (a, b, format) in [
        ("SrcBlend = One; DestBlend = Zero", "AlphaBlendEnable = 0; SrcBlend = 9", A8R8G8B8),
        ("SrcBlend = BothSrcAlpha; DestBlend = One", "SrcBlend = 5; DestBlend = 6", A8R8G8B8),
        ("BlendOp = Min; SrcBlend = SrcAlpha", "BlendOp = Min; DestBlend = DestColor", A8R8G8B8),
        ("SrcBlend = DestColor", "SrcBlend = Zero; DestBlend = SrcColor", A8R8G8B8),
        ("SrcBlend = 99; BlendOp = 99", "SrcBlend = Zero", A8R8G8B8),
        ("SrcBlend = Zero; DestBlend = One", "ColorWriteEnable = 0", A8R8G8B8),
        ("SrcBlend = 14; BlendFactor = 1; AlphaRef = 2; FogEnd = 3", "SrcBlend = 14", A8R8G8B8),
        ("SrcBlendAlpha = DestAlpha", "", A8R8G8B8),
        ("SrcBlend = DestAlpha; DestBlend = InvDestAlpha", "", X8R8G8B8),
        ("SeparateAlphaBlendEnable = 1; BlendOpAlpha = Max", "ColorWriteEnable = 7", X8R8G8B8),
    ] {
        assert_eq!(key(a, format), key(b, format), "`{a}` and `{b}`");
    }
}

#[test]
fn keys_are_small_enough_for_a_hosts_own_key() {
    fn size<T: Copy + Eq + std::hash::Hash>() -> usize {
        size_of::<T>()
    }
    assert!(size::<Key>() <= 16);
}

#[test]
fn each_of_several_targets_follows_its_own_format_and_mask() {
    let states = blending("SrcBlend = DestAlpha; ColorWriteEnable1 = RED | ALPHA");
    let targets = [Some(Format::A8R8G8B8.into()), Some(Format::X8R8G8B8.into()), None, None];
    let plans = Planner::default().plan_targets(&states, targets);
    let [Some(Plan::Native(first)), Some(Plan::Native(second)), None, None] = plans else {
        panic!("{plans:?}");
    };
    assert_eq!(first.key().color().source(), Blend::DestAlpha);
    assert_eq!(second.color_target().blend, None);
    assert_eq!(second.color_target().write_mask, ColorWrites::RED);
}

#[test]
fn dual_source_with_a_second_target_takes_the_shader() {
    let planner = Planner::new(Policy::Native).with_support(Support::FULL);
    let target = Some(Format::A8R8G8B8.into());
    let plans = planner.plan_targets(&blending("SrcBlend = 16"), [target, target, None, None]);
    assert_eq!(plans[0].unwrap().reason(), Some(Reason::DualSourceWithSecondTarget));
    assert_eq!(plans[1].unwrap().key().write_mask(), 0);
}

#[test]
fn the_default_state_replaces() {
    let plan = Planner::default().plan(&States::default(), Format::A8R8G8B8);
    assert!(matches!(plan, Plan::Native(plan) if plan.blend_state() == BlendState::REPLACE));
}

#[test]
fn a_texture_cannot_stand_for_a_format_whose_channels_it_lacks() {
    let red = Target::try_from(TextureFormat::R8Unorm).unwrap();
    assert_says(red.with_format(Format::A8R8G8B8).unwrap_err(), &["lacks a channel"]);
    assert_says(Target::try_from(TextureFormat::R8Uint).unwrap_err(), &["R8Uint"]);
}
