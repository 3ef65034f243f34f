//! Plans as wgpu's types, written once for every version of wgpu.

macro_rules! conversions {
    ($(#[$attribute:meta])* pub mod $module:ident for $wgpu:ident) => {
        $(#[$attribute])*
        ///
        /// Beside the function here, a [`Native`](crate::plan::Native) plan converts into this
        /// version's `BlendState` and `ColorTargetState`, an [`Equation`](crate::plan::Equation)
        /// into its `BlendComponent`, and its `TextureFormat` into a [`Target`](crate::Target).
        pub mod $module {
            use $wgpu::{
                BlendComponent, BlendFactor, BlendOperation, BlendState, ColorTargetState,
                ColorWrites, TextureFormat,
            };

            use crate::d3d9::{Blend, BlendOp, Dword, Format};
            use crate::plan::{Equation, Key, Native, Support, Target, UnsupportedTarget, Views};

            /// The blend state of `D3DRS_SRCBLEND` and `D3DRS_DESTBLEND` on a target of `format`.
            ///
            /// Any two numbers give a valid state, but `BLENDFACTOR` needs the pass's blend
            /// constant to be set, and `SRCCOLOR2` needs `DUAL_SOURCE_BLENDING`. For the other
            /// blend states, and to learn when a format needs the shader, use a
            /// [`Planner`](crate::Planner).
            pub fn blend_state(source: impl Dword, destination: impl Dword, format: Format) -> BlendState {
                blend(Key::of_factors(source.to_dword(), destination.to_dword(), format))
            }

            fn blend(key: Key) -> BlendState {
                BlendState { color: key.color.into(), alpha: key.alpha.into() }
            }

            /// For either route. A programmable one has wgpu's blending off.
            pub(crate) fn color_target(key: Key) -> ColorTargetState {
                ColorTargetState {
                    format: texture_format(key.storage, key.srgb_view),
                    blend: (key.blends() && !key.programmable).then(|| blend(key)),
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

            pub(crate) fn texture_format(format: Format, srgb: bool) -> TextureFormat {
                let storage = Support::FULL.storage(format);
                let found = STORAGE.iter().find(|(format, _)| *format == storage);
                match found.map_or(TextureFormat::Rgba8Unorm, |(_, format)| *format) {
                    format if srgb => format.add_srgb_suffix(),
                    format => format,
                }
            }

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

            impl From<Equation> for BlendComponent {
                fn from(equation: Equation) -> Self {
                    Self {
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
            }

            impl From<Native> for BlendState {
                fn from(plan: Native) -> Self {
                    blend(plan.key())
                }
            }

            impl From<Native> for ColorTargetState {
                fn from(plan: Native) -> Self {
                    color_target(plan.key())
                }
            }

            impl TryFrom<TextureFormat> for Target {
                type Error = UnsupportedTarget;

                fn try_from(view: TextureFormat) -> Result<Self, UnsupportedTarget> {
                    let plain = view.remove_srgb_suffix();
                    let Some(&(format, _)) = STORAGE.iter().find(|(_, it)| *it == plain) else {
                        let problem = format!("D3D9 has no render target format like {view:?}");
                        return Err(UnsupportedTarget(problem));
                    };
                    let views = if plain == view { Views::Plain } else { Views::Srgb };
                    Ok(Self { storage: Some(format), views, ..format.into() })
                }
            }
        }
    };
}
