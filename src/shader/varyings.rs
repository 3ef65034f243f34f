//! What the device's vertex shader hands to its fragment shader.

use crate::plan::{FixedFunctionKey, Fog, Provoking};

pub(super) struct Varying {
    pub name: String,
    ty: String,
    /// Whether it is the same all over a primitive.
    is_flat: bool,
}

/// Those after the position, by location.
pub(super) fn varyings(key: &FixedFunctionKey) -> Vec<Varying> {
    let varying =
        |name: &str, ty: &str, is_flat| Varying { name: name.into(), ty: ty.into(), is_flat };
    let mut all = Vec::new();
    all.extend(key.has_diffuse().then(|| varying("diffuse", "vec4f", key.flat.is_some())));
    all.extend(key.has_specular().then(|| varying("specular", "vec4f", key.flat.is_some())));
    all.extend(key.fog.map(|fog| {
        varying("fog", if matches!(fog, Fog::TableZ(_)) { "vec2f" } else { "f32" }, false)
    }));
    all.extend(key.slots().map(|(slot, coordinates)| {
        let size = coordinates.components + u8::from(coordinates.divisor.is_some());
        varying(&format!("uv_{slot}"), &format!("vec{size}f"), false)
    }));
    all.extend(
        (0..key.clip_planes.div_ceil(3))
            .map(|set| varying(&format!("clearances_{set}"), "vec3f", false)),
    );
    // The sample's offset from the pixel's centre, and its number.
    all.extend(key.aliased_samples.map(|_| varying("own_sample", "vec3f", true)));
    all
}

pub(super) fn declaration(key: &FixedFunctionKey) -> String {
    let declare = |(location, Varying { name, ty, is_flat })| {
        let interpolation = match (is_flat, key.flat) {
            (true, Some(Provoking::First)) => "@interpolate(flat, first)",
            (true, _) => "@interpolate(flat, either)",
            _ if key.affine => "@interpolate(linear)",
            _ => "",
        };
        format!("@location({location}) {interpolation} {name}: {ty}, ")
    };
    varyings(key).into_iter().enumerate().map(declare).collect()
}

/// Fragment statements that give each varying of `in` a name of its own.
pub(super) fn unpack(key: &FixedFunctionKey) -> String {
    let statement = |Varying { name, is_flat, .. }| match key.aliased_samples {
        // The primitive was moved to suit one sample, and its values moved with it.
        Some(_) if !is_flat => format!(
            "    let {name} = in.{name} + in.own_sample.x * dpdx(in.{name}) + in.own_sample.y * dpdy(in.{name});\n"
        ),
        _ => format!("    let {name} = in.{name};\n"),
    };
    varyings(key).into_iter().map(statement).collect()
}

/// The standard sample positions of Vulkan, Direct3D and Metal, in sixteenths of a pixel from its centre.
pub(super) const fn sample_offsets(samples: u8) -> &'static [[i8; 2]] {
    match samples {
        2 => &[[4, 4], [-4, -4]],
        4 => &[[-2, -6], [6, -2], [-6, 2], [2, 6]],
        8 => &[[1, -3], [-1, 3], [5, 1], [-3, -5], [-5, 5], [-7, -1], [3, 7], [7, -7]],
        _ => &[
            [1, 1],
            [-1, -3],
            [-3, 2],
            [4, -1],
            [-5, -2],
            [2, 5],
            [5, 3],
            [3, -5],
            [-2, 6],
            [0, -7],
            [-4, -6],
            [-6, 4],
            [-8, 0],
            [7, -4],
            [6, 7],
            [-7, -8],
        ],
    }
}
