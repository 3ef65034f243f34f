//! Declares D3D9's enumerations and constants, each name and number once.

/// An enumeration, its raw constants, and the conversions between them and text.
macro_rules! enumeration {
    (
        $(#[$attribute:meta])*
        $name:ident, $noun:literal, $prefix:literal
        { $($variant:ident = $constant:ident = $raw:literal,)* }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        pub enum $name {
            $(#[doc = concat!("`", stringify!($constant), "`")] $variant,)*
        }

        $(
            #[doc = concat!("The raw value of [`", stringify!($name), "::", stringify!($variant), "`].")]
            pub const $constant: u32 = $raw;
        )*

        impl $name {
            /// Every value.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            pub(crate) const NAMES: &'static [(&'static str, u32)] =
                &[$((stringify!($constant), $raw)),*];

            /// The value that D3D9 numbers `raw`, if there is one.
            pub const fn from_raw(raw: u32) -> Option<Self> {
                match raw {
                    $($raw => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// D3D9's number for this value.
            pub const fn raw(self) -> u32 {
                match self {
                    $(Self::$variant => $raw,)*
                }
            }
        }

        impl $crate::d3d9::Dword for $name {
            #[inline]
            fn to_dword(self) -> u32 {
                self.raw()
            }
        }

        impl From<$name> for u32 {
            fn from(value: $name) -> u32 {
                value.raw()
            }
        }

        impl TryFrom<u32> for $name {
            type Error = $crate::d3d9::UnknownValue;

            fn try_from(raw: u32) -> Result<Self, Self::Error> {
                Self::from_raw(raw).ok_or_else(|| Self::Error::number($noun, raw))
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::d3d9::UnknownValue;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $crate::d3d9::names::parse(text, $noun, $prefix, Self::NAMES)?.try_into()
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(Self::NAMES[*self as usize].0)
            }
        }
    };
}

/// Plain constants, and a table of their names.
macro_rules! constants {
    ($table:ident { $($constant:ident = $raw:expr, $doc:literal;)* }) => {
        $(#[doc = $doc] pub const $constant: u32 = $raw;)*

        pub(crate) const $table: &[(&str, u32)] = &[$((stringify!($constant), $constant)),*];
    };
}
