// Lighting, in eye space.

struct D3d9Material {
    diffuse: vec4f,
    ambient: vec4f,
    specular: vec4f,
    emissive: vec4f,
    // D3DRS_AMBIENT.
    ambient_light: vec3f,
    power: f32,
}

struct D3d9Light {
    diffuse: vec3f,
    range: f32,
    specular: vec4f,
    ambient: vec3f,
    falloff: f32,
    position: vec3f,
    // The cosines of half of each cone's angle.
    inner: f32,
    // Of unit length, and back to where the light comes from.
    backward: vec3f,
    outer: f32,
    attenuation: vec3f,
}

struct D3d9Surface {
    position: vec3f,
    normal: vec3f,
    to_viewer: vec3f,
    power: f32,
}

// The light that reaches a surface, before the material's colours.
struct D3d9Sums {
    ambient: vec3f,
    diffuse: vec3f,
    specular: vec4f,
}

fn d3d9_add_light(sums: D3d9Sums, light: D3d9Light, surface: D3d9Surface, to_light: vec3f, strength: f32) -> D3d9Sums {
    let facing = dot(surface.normal, to_light);
    let aligned = dot(surface.normal, d3d9_unit(to_light + surface.to_viewer));
    let highlight = select(0.0, min(pow(max(aligned, 1e-30), surface.power), 1e15), facing > 0.0 && aligned > 0.0);
    return D3d9Sums(
        sums.ambient + strength * light.ambient,
        sums.diffuse + strength * saturate(facing) * light.diffuse,
        sums.specular + strength * highlight * light.specular,
    );
}

fn d3d9_attenuation(light: D3d9Light, distance: f32) -> f32 {
    let divisor = dot(light.attenuation, vec3(1.0, distance, distance * distance));
    return select(0.0, 1.0 / max(divisor, 1e-15), distance <= light.range);
}

fn d3d9_cone(light: D3d9Light, to_light: vec3f) -> f32 {
    let aim = dot(to_light, light.backward);
    let between = pow(clamp((aim - light.outer) / max(light.inner - light.outer, 1e-30), 1e-30, 1.0), light.falloff);
    return select(select(between, 0.0, aim <= light.outer), 1.0, aim > light.inner);
}

// Each of the following is named after its D3DLIGHT constant.

fn d3dlight_directional(sums: D3d9Sums, light: D3d9Light, surface: D3d9Surface) -> D3d9Sums {
    return d3d9_add_light(sums, light, surface, light.backward, 1.0);
}

fn d3dlight_point(sums: D3d9Sums, light: D3d9Light, surface: D3d9Surface) -> D3d9Sums {
    let way = light.position - surface.position;
    return d3d9_add_light(sums, light, surface, d3d9_unit(way), d3d9_attenuation(light, length(way)));
}

fn d3dlight_spot(sums: D3d9Sums, light: D3d9Light, surface: D3d9Surface) -> D3d9Sums {
    let way = light.position - surface.position;
    let strength = d3d9_attenuation(light, length(way)) * d3d9_cone(light, d3d9_unit(way));
    return d3d9_add_light(sums, light, surface, d3d9_unit(way), strength);
}

fn d3d9_lit_diffuse(sums: D3d9Sums, diffuse: vec4f, ambient: vec4f, emissive: vec4f) -> vec4f {
    return saturate(vec4(emissive.rgb + ambient.rgb * sums.ambient + diffuse.rgb * sums.diffuse, diffuse.a));
}
