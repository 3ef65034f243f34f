//! Writes the device's vertex shader. It holds only what the draw needs.

use super::varyings::{declaration, sample_offsets, varyings};
use super::{LIGHTING, VERTEX};
use crate::d3d9::{DeclType, MaterialSource};
use crate::plan::*;

/// `types` has the type of each of the key's inputs, or `None` for one that the vertices lack.
pub(super) fn vertex_stage(key: &FixedFunctionKey, types: &[Option<DeclType>]) -> String {
    let (mut parameters, mut body) = (String::new(), String::new());
    for (location, ((input, _), kind)) in key.inputs().zip(types).enumerate() {
        parameters.extend(kind.map(|_| format!("@location({location}) input_{location}: vec4f, ")));
        let value = match (kind, input) {
            (Some(DeclType::D3dColor), _) => format!("input_{location}.bgra"),
            (Some(_), _) => format!("input_{location}"),
            (None, VertexInput::Diffuse) => "vec4f(1.0)".into(),
            (None, VertexInput::Corner) => {
                parameters += "@builtin(vertex_index) index: u32, ";
                "d3d9_square_corner(index)".into()
            }
            (None, _) => "vec4f()".into(),
        };
        let is_scaled =
            input == VertexInput::MatrixIndices && kind.is_some_and(DeclType::is_unorm8);
        body += &format!(
            "    let {} = {value}{};\n",
            variable(input),
            if is_scaled { " * 255.0" } else { "" }
        );
    }
    parameters.extend(key.aliased_samples.map(|_| "@builtin(instance_index) instance: u32"));
    body += &(skinning(key) + &places(key) + &colors(key) + &fog(key));
    body.extend(key.slots().map(|(slot, slot_coordinates)| coordinates(slot, slot_coordinates)));
    for set in 0..key.clip_planes.div_ceil(3) {
        let [a, b, c] = [0, 1, 2].map(|nth| match 3 * set + nth {
            plane if plane < key.clip_planes => format!("dot(object.plane_{plane}, own)"),
            _ => "1.0".into(),
        });
        body += &format!("    let clearances_{set} = vec3f({a}, {b}, {c});\n");
    }
    let object: String = key.values().map(member).collect();
    let values: String = varyings(key).into_iter().map(|varying| varying.name + ", ").collect();
    let (members, lighting) =
        (declaration(key), if key.lighting.is_some() { LIGHTING } else { "" });
    // Later passes meet the first one's depth only if every pipeline gives the same positions.
    format!(
        "{VERTEX}{lighting}struct Object {{ {object}}}
struct Varyings {{ @builtin(position) @invariant position: vec4f, {members}}}
@vertex fn vertex({parameters}) -> Varyings {{\n{body}    return Varyings(clip, {values});\n}}\n"
    )
}

fn variable(input: VertexInput) -> String {
    match input {
        VertexInput::Position => "position".into(),
        VertexInput::Weights => "weights".into(),
        VertexInput::MatrixIndices => "matrix_indices".into(),
        VertexInput::Normal => "vertex_normal".into(),
        VertexInput::PointSize => "own_size".into(),
        VertexInput::Diffuse => "color_1".into(),
        VertexInput::Specular => "color_2".into(),
        VertexInput::Corner => "corner".into(),
        VertexInput::Coordinates(slot) => format!("set_{slot}"),
    }
}

/// Statements that give `own` and `own_normal`: in world space if they are blended, and else as they are.
fn skinning(key: &FixedFunctionKey) -> String {
    let normal = if key.reads_normal() { "vertex_normal.xyz" } else { "vec3f()" };
    let Some(Skinning { weights, indexed }) = key.skinning else {
        return format!("    let own = vec4(position.xyz, 1.0);\n    let own_normal = {normal};\n");
    };
    let mut body = String::from("    var own = vec4f();\n    var own_normal = vec3f();\n");
    for nth in 0..=weights {
        let weight = match nth < weights {
            true => format!("weights[{nth}]"),
            false => {
                (0..weights).fold("1.0".into(), |rest, other| format!("{rest} - weights[{other}]"))
            }
        };
        let index = match indexed {
            true => format!("u32(clamp(matrix_indices[{nth}] + 0.5, 0.0, object.last_matrix.x))"),
            false => nth.to_string(),
        };
        body += &format!(
            "    let world_{nth} = palette[{index}];\n    own += ({weight}) * (world_{nth} * vec4(position.xyz, 1.0));\n"
        );
        if key.reads_normal() {
            body += &format!(
                "    own_normal += ({weight}) * (world_{nth} * vec4({normal}, 0.0)).xyz;\n"
            );
        }
    }
    body
}

fn member(value: VertexUniform) -> String {
    match value {
        VertexUniform::ToClip => "to_clip: mat4x4f, ".into(),
        VertexUniform::Origin => "origin: vec4f, ".into(),
        VertexUniform::LastMatrix => "last_matrix: vec4f, ".into(),
        VertexUniform::Pixel => "pixel: vec4f, ".into(),
        VertexUniform::ToEye => "to_eye: mat4x4f, ".into(),
        VertexUniform::NormalsToEye => "normals_to_eye: mat3x3f, ".into(),
        VertexUniform::Material => "material: D3d9Material, ".into(),
        VertexUniform::Points => "points: D3d9Points, ".into(),
        VertexUniform::DepthBias => "bias: vec4f, ".into(),
        VertexUniform::ClipPlane(nth) => format!("plane_{nth}: vec4f, "),
        VertexUniform::TextureMatrix(stage) => format!("texture_{stage}: mat4x4f, "),
    }
}

/// Statements that give `projected`, the final `clip`, and as far as they are read `eye` and `normal`.
fn places(key: &FixedFunctionKey) -> String {
    let projected = match key.pretransformed {
        true => "d3d9_pretransformed(object.to_clip, position)",
        false => "object.to_clip * (own - object.origin)",
    };
    let mut body = format!("    let projected = {projected};\n    var clip = projected;\n");
    if key.ignores_z {
        body += "    clip.z = 0.5 * clip.w;\n";
    } else if key.depth_bias == Some(DepthBias::PerVertex) {
        body += "    clip.z = d3d9_biased(clip, object.bias.x);\n";
    }
    if key.reads_eye() {
        body += "    let eye = (object.to_eye * own).xyz;\n";
        // The line of sight.
        body += if key.local_viewer {
            "    let sight = d3d9_unit(eye);\n"
        } else {
            "    let sight = vec3(0.0, 0.0, 1.0);\n"
        };
    }
    if key.reads_normal() {
        let unit = if key.normalizes { "d3d9_unit" } else { "" };
        body += &format!("    let normal = {unit}(object.normals_to_eye * own_normal);\n");
    }
    if let Some(points) = key.points {
        let mut size =
            String::from(if points.sized { "own_size.x" } else { "object.points.sizes.x" });
        if points.scaled {
            size = format!("d3d9_scaled_point({size}, eye, object.points)");
        }
        body += &format!(
            "    clip = d3d9_point_corner(clip, {size}, corner.xy, object.points, object.pixel.xy);\n"
        );
    }
    if let Some(samples) = key.aliased_samples {
        let offsets = String::from_iter(
            sample_offsets(samples).iter().map(|[x, y]| format!("vec2f({x}, {y}), ")),
        );
        body += &format!(
            "    var offsets = array({offsets});
    let own_sample = vec3(offsets[instance] / 16.0, f32(instance));
    clip += vec4(own_sample.xy * object.pixel.xy * clip.w, 0.0, 0.0);\n"
        );
    }
    body
}

fn colors(key: &FixedFunctionKey) -> String {
    let (mut body, mut diffuse, mut specular) = (String::new(), "color_1".into(), "color_2".into());
    if let Some(Lighting { counts, sources, shines }) = key.lighting {
        body += "    var sums = D3d9Sums(object.material.ambient_light, vec3f(), vec4f());\n";
        if key.has_lights() {
            body += "    let surface = D3d9Surface(eye, normal, -sight, object.material.power);\n";
        }
        let kinds =
            LIGHT_TYPES.iter().zip(counts).flat_map(|(kind, count)| vec![kind; count.into()]);
        for (index, kind) in kinds.enumerate() {
            body += &format!(
                "    sums = {}(sums, lights[{index}], surface);\n",
                kind.to_string().to_lowercase()
            );
        }
        let [own_diffuse, ambient, own_specular, emissive] =
            [0, 1, 2, 3].map(|color| match sources[color] {
                MaterialSource::Color1 => "color_1".into(),
                MaterialSource::Color2 => "color_2".into(),
                MaterialSource::Material => format!(
                    "object.material.{}",
                    ["diffuse", "ambient", "specular", "emissive"][color]
                ),
            });
        diffuse = format!("d3d9_lit_diffuse(sums, {own_diffuse}, {ambient}, {emissive})");
        if shines {
            specular = format!("saturate(sums.specular * {own_specular})");
        }
    }
    body.extend(key.has_diffuse().then(|| format!("    let diffuse = {diffuse};\n")));
    body.extend(key.has_specular().then(|| format!("    let specular = {specular};\n")));
    body
}

fn fog(key: &FixedFunctionKey) -> String {
    let value = match key.fog {
        None => return String::new(),
        Some(Fog::Specular) => "color_2.a".into(),
        // The fragment's own `position.w` is w on some back ends and 1 / w on others.
        Some(Fog::TableZ(_)) => "projected.zw".into(),
        Some(Fog::TableW(_)) => "projected.w".into(),
        Some(Fog::Vertex(mode)) => {
            let depth = if key.range_fog { "length(eye)" } else { "eye.z" };
            format!("d3d9_vertex_fog({}u, {depth}, uniforms.fog_range)", mode.raw())
        }
    };
    format!("    let fog = {value};\n")
}

fn coordinates(
    slot: u8,
    Coordinates { source, matrix, divisor, components, drops_third }: Coordinates,
) -> String {
    // For a matrix, they are padded with a 1 and then zeros.
    let padded = match source {
        CoordinateSource::Set(0) => "vec4f()".into(),
        CoordinateSource::Set(1) if matrix.is_some() => {
            format!("vec4(set_{slot}.x, 1.0, 0.0, 0.0)")
        }
        CoordinateSource::Set(2) if matrix.is_some() => format!("vec4(set_{slot}.xy, 1.0, 0.0)"),
        CoordinateSource::Set(_) => format!("set_{slot}"),
        CoordinateSource::Normal => "vec4(normal, 1.0)".into(),
        CoordinateSource::Position => "vec4(eye, 1.0)".into(),
        CoordinateSource::Reflection => "vec4(reflect(sight, normal), 1.0)".into(),
        CoordinateSource::SphereMap => {
            "vec4(d3d9_sphere_map(reflect(sight, normal)), 0.0, 1.0)".into()
        }
        CoordinateSource::Sprite => "corner".into(),
    };
    let matrix = matrix.map(|stage| format!("object.texture_{stage} * ")).unwrap_or_default();
    let divisor = divisor.map_or("", |component| ["x", "y", "z", "w"][usize::from(component)]);
    let mask = if drops_third { " * vec4(1.0, 1.0, 0.0, 1.0)" } else { "" };
    format!(
        "    let uv_{slot} = ({matrix}{padded}{mask}).{}{divisor};\n",
        &"xyz"[..components.into()]
    )
}
