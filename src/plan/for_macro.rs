//! The private fields that the expansion of `conversions!` reads. Programs should not call this.

use crate::d3d9::Format;
use crate::plan::{Key, Target, UnsupportedTarget, Views};

/// The equations of two raw factors.
pub fn key(source: u32, destination: u32, format: Format) -> Key {
    Key::of_factors(source, destination, format)
}

/// The storage, whether the view is sRGB, and whether wgpu's blender is on.
pub fn view(key: Key) -> (Format, bool, bool) {
    (key.storage, key.srgb_view, key.blends() && !key.programmable)
}

/// `storage` is the D3D9 format that `view` has, if there is one.
pub fn target(
    storage: Option<Format>,
    srgb: bool,
    view: &dyn std::fmt::Debug,
) -> Result<Target, UnsupportedTarget> {
    let format = storage.ok_or_else(|| {
        UnsupportedTarget(format!("D3D9 has no render target format like {view:?}"))
    })?;
    Ok(Target { storage, views: if srgb { Views::Srgb } else { Views::Plain }, ..format.into() })
}
