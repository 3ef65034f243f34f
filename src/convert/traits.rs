//! The conversions, as traits, for the versions of wgpu that this crate can name.

macro_rules! conversions_and_traits {
    ($(#[$attribute:meta])* pub mod $module:ident for $wgpu:ident) => {
        $(#[$attribute])*
        ///
        /// Beside the function here, a [`Native`](crate::plan::Native) plan converts into this
        /// version's `BlendState` and `ColorTargetState`, an [`Equation`](crate::plan::Equation)
        /// into its `BlendComponent`, and its `TextureFormat` into a [`Target`](crate::Target).
        pub mod $module {
            use $wgpu::{BlendComponent, BlendState, ColorTargetState, TextureFormat};

            use crate::plan::{Equation, Native, Target, UnsupportedTarget};

            crate::conversions!(pub(crate) mod functions for $wgpu);

            pub use functions::blend_state;

            impl From<Equation> for BlendComponent {
                fn from(equation: Equation) -> Self {
                    functions::blend_component(equation)
                }
            }

            impl From<Native> for BlendState {
                fn from(plan: Native) -> Self {
                    functions::blend(plan.key())
                }
            }

            impl From<Native> for ColorTargetState {
                fn from(plan: Native) -> Self {
                    functions::color_target(plan)
                }
            }

            impl TryFrom<TextureFormat> for Target {
                type Error = UnsupportedTarget;

                fn try_from(view: TextureFormat) -> Result<Self, UnsupportedTarget> {
                    functions::target(view)
                }
            }
        }
    };
}
