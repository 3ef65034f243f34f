// Copies one image by drawing, and keeps the values that D3D9 would have stored.
//
// The caller declares the texture type `Source`, and `load(image, at, index)`, whose index is a
// sample, a layer or a slice.

@group(0) @binding(0) var source: Source;
// What the source held before it was drawn to. Only `only_changes` reads it.
@group(0) @binding(1) var before: Source;

// Whether each side is seen as linear light: through an sRGB view, or as floats that hold it.
override source_is_linear: bool = false;
override target_is_linear: bool = false;
override only_changes: bool = false;

fn copied(position: vec4<f32>, index: u32) -> vec4<f32> {
    let color = load(source, vec2<i32>(position.xy), i32(index));
    if only_changes && all(color == load(before, vec2<i32>(position.xy), i32(index))) {
        discard;
    }
    if source_is_linear == target_is_linear {
        return color;
    }
    if source_is_linear {
        return d3d9_srgb_stored(color);
    }
    return d3d9_srgb_decode(color);
}
