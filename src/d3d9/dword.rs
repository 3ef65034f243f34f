//! The values that stand for a `DWORD`.

/// Anything that D3D9 passes as a `DWORD`: a `u32` or an `i32`, a flag, an enumeration or a float.
///
/// ```
/// use d3d9_blend::{States, d3d9::*};
///
/// let (mut states, from_a_file): (_, i32) = (States::default(), 5);
/// states.set_render_state(D3DRS_SRCBLEND, from_a_file);
/// states.set_render_state(D3DRS_FOGCOLOR, 0xff80_8080);
/// states.set_render_state(D3DRS_STENCILMASK, -1i32);
/// assert_eq!(states.render_state(D3DRS_SRCBLEND), D3DBLEND_SRCALPHA);
/// assert_eq!(states.render_state(D3DRS_STENCILMASK), 0xffff_ffff);
/// ```
#[diagnostic::on_unimplemented(
    note = "a DWORD is a `u32`, an `i32`, a `bool`, an `f32` or one of the enumerations in `d3d9`"
)]
pub trait Dword: Copy {
    /// The 32 bits that D3D9 would receive. A float or a negative number gives its bit pattern.
    fn to_dword(self) -> u32;
}

/// For `u32` and `i32`. A literal with no suffix is taken as a `u32`.
// With an impl for each, a literal would fall back to `i32`, and `0xff000000` would not compile.
// Inference takes an associated type from a trait object before it looks at impls, so this bound
// makes the literal a `u32`. Under `-Znext-solver` it does not, and such a literal needs its suffix.
#[diagnostic::do_not_recommend]
impl<T: sealed::Integer> Dword for T
where
    dyn sealed::Accepts<u32, Yes = ()>: sealed::Accepts<T, Yes = ()>,
{
    #[inline]
    fn to_dword(self) -> u32 {
        self.bits()
    }
}

impl Dword for bool {
    #[inline]
    fn to_dword(self) -> u32 {
        self.into()
    }
}

impl Dword for f32 {
    #[inline]
    fn to_dword(self) -> u32 {
        self.to_bits()
    }
}

mod sealed {
    pub trait Accepts<T> {
        type Yes;
    }

    impl<T: ?Sized> Accepts<i32> for T {
        type Yes = ();
    }

    pub trait Integer: Copy {
        fn bits(self) -> u32;
    }

    impl Integer for u32 {
        #[inline]
        fn bits(self) -> u32 {
            self
        }
    }

    impl Integer for i32 {
        #[inline]
        fn bits(self) -> u32 {
            self.cast_unsigned()
        }
    }
}
