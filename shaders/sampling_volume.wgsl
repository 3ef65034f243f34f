// Sampling by hand for volume textures. It needs `sampling.wgsl`.

fn d3d9_voxel(image: texture_3d<f32>, at: vec3f, level: i32, how: D3d9Sampling) -> vec4f {
    let size = vec3f(textureDimensions(image, level));
    let wanted = vec3(
        d3d9_address(how.address.x, at.x, size.x),
        d3d9_address(how.address.y, at.y, size.y),
        d3d9_address(how.address.z, at.z, size.z),
    );
    let inside = clamp(wanted, vec3(0.0), size - 1.0);
    let texel = d3d9_converted(textureLoad(image, vec3i(inside), level), how.conversion, how.channels);
    return select(texel, how.border, any((wanted != inside) & (how.address == vec3(4u))));
}

fn d3d9_sample_volume_level(image: texture_3d<f32>, uvw: vec3f, level: i32, filtered: bool, how: D3d9Sampling) -> vec4f {
    let at = uvw * vec3f(textureDimensions(image, level));
    if !filtered {
        return d3d9_voxel(image, floor(at), level, how);
    }
    let corner = floor(at - 0.5);
    var sum = vec4f();
    for (var bits = 0u; bits < 8u; bits++) {
        let voxel = corner + vec3f((vec3(bits) >> vec3(0u, 1u, 2u)) & vec3(1u));
        let weights = 1.0 - abs(at - 0.5 - voxel);
        sum += weights.x * weights.y * weights.z * d3d9_voxel(image, voxel, level, how);
    }
    return sum;
}

fn d3d9_sample_volume(image: texture_3d<f32>, uvw: vec3f, how: D3d9Sampling) -> vec4f {
    let at = uvw * vec3f(textureDimensions(image, i32(how.first_level)));
    let levels = d3d9_levels(max(length(dpdx(at)), length(dpdy(at))), how);
    let finer = d3d9_sample_volume_level(image, uvw, levels.finer, levels.filtered, how);
    if how.filters.z < 2u {
        return finer;
    }
    return mix(finer, d3d9_sample_volume_level(image, uvw, levels.coarser, levels.filtered, how), levels.weight);
}
