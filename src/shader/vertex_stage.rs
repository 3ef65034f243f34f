//! Writes the device's vertex shader. It holds only what the draw needs.

use super::{LIGHTING, VERTEX};
use crate::d3d9::MaterialSource;
use crate::plan::*;

/// What the fragment shader gets after the position: names, types, and whether each is a colour.
fn varyings(shading: &FixedFunctionKey) -> Vec<(String, &'static str, bool)> {
    let mut all = Vec::new();
    all.extend(shading.has_diffuse().then(|| ("diffuse".into(), "vec4f", true)));
    all.extend(shading.has_specular().then(|| ("specular".into(), "vec4f", true)));
    all.extend(shading.fog.map(|_| ("fog".into(), "f32", false)));
    all.extend(shading.slots().map(|(slot, it)| {
        (format!("uv_{slot}"), if it.divisor.is_some() { "vec3f" } else { "vec2f" }, false)
    }));
    all.extend(
        (0..shading.clip_planes.div_ceil(3)).map(|it| (format!("clearances_{it}"), "vec3f", false)),
    );
    all
}

/// The varyings as members or parameters, whose position has the attribute `invariant`.
pub(super) fn declared_varyings(shading: &FixedFunctionKey, invariant: &str) -> String {
    let declare = |(location, (name, ty, is_color))| {
        let interpolation = match shading.flat.filter(|_| is_color) {
            Some(Provoking::First) => "@interpolate(flat, first)",
            Some(Provoking::Last) => "@interpolate(flat, either)",
            None if shading.affine => "@interpolate(linear)",
            None => "",
        };
        format!("@location({location}) {interpolation} {name}: {ty}, ")
    };
    let others: String = varyings(shading).into_iter().enumerate().map(declare).collect();
    format!("@builtin(position) {invariant} d3d9_position: vec4f, {others}")
}

/// `present` has a bit for each of the shading's inputs that the vertices have.
pub(super) fn vertex_stage(shading: &FixedFunctionKey, present: u16) -> String {
    let (mut parameters, mut body) = (String::new(), String::new());
    for (location, (input, _)) in shading.inputs().enumerate() {
        let (name, ty, absent) = variable(input);
        match present >> location & 1 {
            1 => parameters += &format!("@location({location}) {name}: {ty}, "),
            _ => body += &format!("    let {name} = {ty}({absent});\n"),
        }
    }
    body += &(places(shading) + &colors(shading) + &fog(shading));
    body.extend(shading.slots().map(|(slot, it)| coordinates(slot, it)));
    for set in 0..shading.clip_planes.div_ceil(3) {
        let [a, b, c] = [0, 1, 2].map(|nth| match 3 * set + nth {
            plane if plane < shading.clip_planes => format!("dot(object.plane_{plane}, own)"),
            _ => "1.0".into(),
        });
        body += &format!("    let clearances_{set} = vec3f({a}, {b}, {c});\n");
    }
    let object: String = shading.values().map(member).collect();
    let values: String = varyings(shading).into_iter().map(|(name, ..)| name + ", ").collect();
    // Later passes meet the first one's depth only if every pipeline gives the same positions.
    let members = declared_varyings(shading, "@invariant");
    let lighting = if shading.lighting.is_some() { LIGHTING } else { "" };
    format!(
        "{VERTEX}{lighting}struct Object {{ {object}}}
struct Varyings {{ {members}}}
@vertex fn vertex({parameters}) -> Varyings {{\n{body}    return Varyings(clip, {values});\n}}\n"
    )
}

/// Its name, its type, and its value in a vertex that lacks it.
fn variable(input: VertexInput) -> (String, &'static str, &'static str) {
    match input {
        VertexInput::Position => ("position".into(), "vec4f", ""),
        VertexInput::Normal => ("own_normal".into(), "vec3f", ""),
        VertexInput::PointSize => ("own_size".into(), "f32", ""),
        VertexInput::Diffuse => ("color_1".into(), "vec4f", "1.0"),
        VertexInput::Specular => ("color_2".into(), "vec4f", ""),
        VertexInput::Corner => ("corner".into(), "vec4f", ""),
        VertexInput::Coordinates(slot) => (format!("set_{slot}"), "vec4f", ""),
    }
}

fn member(value: VertexUniform) -> String {
    match value {
        VertexUniform::ToClip => "to_clip: mat4x4f, ".into(),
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
fn places(shading: &FixedFunctionKey) -> String {
    let projected = match shading.pretransformed {
        true => "d3d9_pretransformed(object.to_clip, position)",
        false => "object.to_clip * own",
    };
    let mut body = format!(
        "    let own = vec4(position.xyz, 1.0);\n    let projected = {projected};\n    var clip = projected;\n"
    );
    if shading.ignores_z {
        body += "    clip.z = 0.5 * clip.w;\n";
    } else if shading.biased {
        body += "    clip.z = d3d9_biased(clip, object.bias.x);\n";
    }
    if shading.reads_eye() {
        body += "    let eye = (object.to_eye * own).xyz;\n";
    }
    if shading.reads_normal() {
        let unit = if shading.normalizes { "d3d9_unit" } else { "" };
        body += &format!("    let normal = {unit}(object.normals_to_eye * own_normal);\n");
    }
    if let Some(points) = shading.points {
        let mut size =
            String::from(if points.sized { "own_size" } else { "object.points.sizes.x" });
        if points.scaled {
            size = format!("d3d9_scaled_point({size}, eye, object.points)");
        }
        body += &format!("    clip = d3d9_point_corner(clip, {size}, corner.xy, object.points);\n");
    }
    body
}

fn colors(shading: &FixedFunctionKey) -> String {
    let (mut body, mut diffuse, mut specular) =
        (String::new(), "color_1.bgra".into(), "color_2.bgra".into());
    if let Some(Lighting { counts, sources, local_viewer }) = shading.lighting {
        body += "    var sums = D3d9Sums(object.material.ambient_light, vec3f(), vec4f());\n";
        if shading.has_lights() {
            let viewer = if local_viewer { "-d3d9_unit(eye)" } else { "vec3(0.0, 0.0, -1.0)" };
            body += &format!(
                "    let surface = D3d9Surface(eye, normal, {viewer}, object.material.power);\n"
            );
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
            [0, 1, 2, 3].map(|it| match sources[it] {
                MaterialSource::Color1 => "color_1.bgra".into(),
                MaterialSource::Color2 => "color_2.bgra".into(),
                MaterialSource::Material => format!(
                    "object.material.{}",
                    ["diffuse", "ambient", "specular", "emissive"][it]
                ),
            });
        diffuse = format!("d3d9_lit_diffuse(sums, {own_diffuse}, {ambient}, {emissive})");
        specular = format!("saturate(sums.specular * {own_specular})");
    }
    body.extend(shading.has_diffuse().then(|| format!("    let diffuse = {diffuse};\n")));
    body.extend(shading.has_specular().then(|| format!("    let specular = {specular};\n")));
    body
}

fn fog(shading: &FixedFunctionKey) -> String {
    let value = match shading.fog {
        None => return String::new(),
        Some(Fog::Specular) => "color_2.a".into(),
        Some(Fog::TableZ(_)) => "projected.z".into(),
        Some(Fog::TableW(_)) => "projected.w".into(),
        Some(Fog::Vertex(mode)) => {
            let depth = if shading.range_fog { "length(eye)" } else { "eye.z" };
            format!("d3d9_vertex_fog({}u, {depth}, uniforms.fog_range.xyz)", mode.raw())
        }
    };
    format!("    let fog = {value};\n")
}

fn coordinates(slot: u8, Coordinates { source, matrix, divisor }: Coordinates) -> String {
    // For a matrix, they are padded with a 1 and then zeros.
    let padded = match source {
        CoordinateSource::Set(0) => "vec4(0.0, 0.0, 0.0, 1.0)".into(),
        CoordinateSource::Set(1) if matrix.is_some() => {
            format!("vec4(set_{slot}.x, 1.0, 0.0, 0.0)")
        }
        CoordinateSource::Set(2) if matrix.is_some() => format!("vec4(set_{slot}.xy, 1.0, 0.0)"),
        CoordinateSource::Set(_) => format!("set_{slot}"),
        CoordinateSource::Normal => "vec4(normal, 1.0)".into(),
        CoordinateSource::Position => "vec4(eye, 1.0)".into(),
        CoordinateSource::Reflection => "vec4(d3d9_reflection(eye, normal), 1.0)".into(),
        CoordinateSource::SphereMap => {
            "vec4(d3d9_sphere_map(d3d9_reflection(eye, normal)), 0.0, 1.0)".into()
        }
        CoordinateSource::Sprite => "corner".into(),
    };
    let matrix = matrix.map(|stage| format!("object.texture_{stage} * ")).unwrap_or_default();
    let divisor = divisor.map_or("", |component| ["x", "y", "z", "w"][usize::from(component)]);
    format!("    let uv_{slot} = ({matrix}{padded}).xy{divisor};\n")
}
