//! Plans as wgpu's types, written once for every version of wgpu.

/// Declares a module that turns plans into the types of any version of wgpu, from 0.16 on.
///
/// The path names the crate or module that has `BlendState`, `TextureFormat` and their like, in
/// a way that holds inside a new module: `wgpu`, `wgpu_types` or `bevy::render::render_resource`.
/// It needs no feature of this crate.
///
/// ```
/// # use wgpu_types_0_16 as wgpu;
/// use d3d9_blend::d3d9::Format;
///
/// d3d9_blend::conversions!(mod convert for wgpu_types_0_16);
///
/// let blend = convert::blend_state(12, 2, Format::X8R8G8B8);
/// assert_eq!(blend.color, wgpu::BlendState::ALPHA_BLENDING.color);
/// ```
///
/// | Function | From | To |
/// | --- | --- | --- |
/// | `blend_state` | Two raw factors and a [`Format`](crate::d3d9::Format) | `BlendState` |
/// | `color_target` | A [`Native`](crate::plan::Native) plan | `ColorTargetState` |
/// | `blend_component` | An [`Equation`](crate::plan::Equation) | `BlendComponent` |
/// | `target` | A `TextureFormat` | [`Target`](crate::Target), or an error |
///
/// A version without dual-source factors gets a second source of 0 from `blend_state`.
#[macro_export]
macro_rules! conversions {
    ($(#[$attribute:meta])* $visibility:vis mod $module:ident for $types:path $(;)?) => {
        $(#[$attribute])*
        #[allow(dead_code)]
        $visibility mod $module {
            use $types as types;
            use self::types::{
                BlendComponent, BlendFactor, BlendOperation, BlendState, ColorTargetState,
                ColorWrites, TextureFormat,
            };
            use $crate::d3d9::{Blend, BlendOp, Dword, Format};
            use $crate::plan::{Equation, Key, Native, Target, UnsupportedTarget, for_macro};

            /// The blend state of `D3DRS_SRCBLEND` and `D3DRS_DESTBLEND` on a target of `format`.
            ///
            /// Any two numbers give a valid state, but `BLENDFACTOR` needs the pass's blend
            /// constant to be set, and `SRCCOLOR2` needs `DUAL_SOURCE_BLENDING`. For the other
            /// blend states, and to learn when a format needs the shader, use a `Planner`.
            ///
            /// **Use it only on a plain target, such as `Bgra8Unorm`.** D3D9 blends the stored
            /// bytes and saturates them. On an sRGB view wgpu blends in linear light, and on a
            /// float target it does not saturate, so the same state looks washed out there.
            /// `docs/color-targets.md` gives the cures; a `Recorder` needs none.
            pub fn blend_state(source: impl Dword, destination: impl Dword, format: Format) -> BlendState {
                blend(for_macro::key(source.to_dword(), destination.to_dword(), format))
            }

            /// The plan's view format, equations and write mask.
            pub fn color_target(plan: Native) -> ColorTargetState {
                color_target_of(plan.key())
            }

            /// One of a key's two equations.
            pub fn blend_component(equation: Equation) -> BlendComponent {
                BlendComponent {
                    src_factor: factor(equation.source()),
                    dst_factor: factor(equation.destination()),
                    operation: match equation.op() {
                        BlendOp::Add => BlendOperation::Add,
                        BlendOp::Subtract => BlendOperation::Subtract,
                        BlendOp::RevSubtract => BlendOperation::ReverseSubtract,
                        BlendOp::Min => BlendOperation::Min,
                        BlendOp::Max => BlendOperation::Max,
                    },
                }
            }

            /// A target with just this view.
            pub fn target(view: TextureFormat) -> Result<Target, UnsupportedTarget> {
                let plain = view.remove_srgb_suffix();
                let format = STORAGE.iter().find(|(_, stored)| *stored == plain).map(|(format, _)| *format);
                for_macro::target(format, plain != view, &view)
            }

            pub(super) fn blend(key: Key) -> BlendState {
                BlendState { color: blend_component(key.color()), alpha: blend_component(key.alpha()) }
            }

            /// For either route. A programmable one has wgpu's blending off.
            pub(crate) fn color_target_of(key: Key) -> ColorTargetState {
                let (storage, srgb, blends) = for_macro::view(key);
                ColorTargetState {
                    format: texture_format(storage, srgb),
                    blend: blends.then(|| blend(key)),
                    write_mask: ColorWrites::from_bits_truncate(key.write_mask()),
                }
            }

            /// The formats that wgpu has as they are, and can draw to.
            const STORAGE: [(Format, TextureFormat); 12] = [
                (Format::A8R8G8B8, TextureFormat::Bgra8Unorm),
                (Format::A8B8G8R8, TextureFormat::Rgba8Unorm),
                (Format::L8, TextureFormat::R8Unorm),
                (Format::A2B10G10R10, TextureFormat::Rgb10a2Unorm),
                (Format::G16R16, TextureFormat::Rg16Unorm),
                (Format::A16B16G16R16, TextureFormat::Rgba16Unorm),
                (Format::R16F, TextureFormat::R16Float),
                (Format::G16R16F, TextureFormat::Rg16Float),
                (Format::A16B16G16R16F, TextureFormat::Rgba16Float),
                (Format::R32F, TextureFormat::R32Float),
                (Format::G32R32F, TextureFormat::Rg32Float),
                (Format::A32B32G32R32F, TextureFormat::Rgba32Float),
            ];

            /// `storage` is a format that surfaces are kept in.
            pub(crate) fn texture_format(storage: Format, srgb: bool) -> TextureFormat {
                let found = STORAGE.iter().find(|(format, _)| *format == storage);
                match found.map_or(TextureFormat::Rgba8Unorm, |(_, format)| *format) {
                    format if srgb => format.add_srgb_suffix(),
                    format => format,
                }
            }

            /// Where the enumeration has these variants, they hide the constants.
            #[allow(non_upper_case_globals)]
            trait DualSource {
                const Src1: BlendFactor = BlendFactor::Zero;
                const OneMinusSrc1: BlendFactor = BlendFactor::One;
            }

            impl DualSource for BlendFactor {}

            const fn factor(factor: Blend) -> BlendFactor {
                match factor {
                    // A resolved equation has no pair.
                    Blend::Zero | Blend::BothSrcAlpha | Blend::BothInvSrcAlpha => BlendFactor::Zero,
                    Blend::One => BlendFactor::One,
                    Blend::SrcColor => BlendFactor::Src,
                    Blend::InvSrcColor => BlendFactor::OneMinusSrc,
                    Blend::SrcAlpha => BlendFactor::SrcAlpha,
                    Blend::InvSrcAlpha => BlendFactor::OneMinusSrcAlpha,
                    Blend::DestAlpha => BlendFactor::DstAlpha,
                    Blend::InvDestAlpha => BlendFactor::OneMinusDstAlpha,
                    Blend::DestColor => BlendFactor::Dst,
                    Blend::InvDestColor => BlendFactor::OneMinusDst,
                    Blend::SrcAlphaSat => BlendFactor::SrcAlphaSaturated,
                    Blend::BlendFactor => BlendFactor::Constant,
                    Blend::InvBlendFactor => BlendFactor::OneMinusConstant,
                    Blend::SrcColor2 => BlendFactor::Src1,
                    Blend::InvSrcColor2 => BlendFactor::OneMinusSrc1,
                }
            }
        }
    };
}
