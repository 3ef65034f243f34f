//! A room with a block in it, and its textures, all generated.

use glam::{Vec2, Vec3, Vec4, vec2, vec3};
use image::{Rgba, RgbaImage};

/// A position, tiling coordinates, and coordinates in the atlas of faces.
pub type Vertex = [f32; 7];

const FACE_TEXELS: u32 = 128;
pub const FACES: u32 = 12;
pub const BLOCK: [Vec3; 2] = [vec3(0.15, -0.62, 0.3), vec3(0.5, -0.25, 0.65)];
/// Each with its colour.
pub const LAMPS: [[Vec3; 2]; 2] = [
    [vec3(-0.45, 0.25, 0.85), vec3(1.0, 0.7, 0.35)],
    [vec3(0.85, 0.3, -0.2), vec3(0.3, 0.55, 1.0)],
];

/// A corner and two sides. The first six face into the room, and the rest out of the block.
fn face(index: u32) -> [Vec3; 3] {
    let [low, high] = if index < 6 { [vec3(-1.0, -0.6, -1.0), vec3(1.0, 0.6, 1.0)] } else { BLOCK };
    let (axis, is_high) = (index as usize % 3, index % 6 >= 3);
    let [across, down] = [[Vec3::Z, Vec3::Y], [Vec3::X, Vec3::Z], [Vec3::X, Vec3::Y]][axis]
        .map(|share| share * (high - low));
    let corner = if is_high { low + Vec3::AXES[axis] * (high - low) } else { low };
    let faces_inward = across.cross(down).dot(low.midpoint(high) - corner) > 0.0;
    if faces_inward == (index < 6) {
        [corner, across, down]
    } else {
        [corner + across, -across, down]
    }
}

pub fn vertices() -> Vec<Vertex> {
    let quad = |index: u32| {
        let [corner, across, down] = face(index);
        [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::Y, Vec2::X, Vec2::ONE].map(|at| {
            let (position, tiled) = (
                corner + across * at.x + down * at.y,
                at * vec2(across.length(), down.length()) * 1.5,
            );
            // From the centre of the first texel to the centre of the last, so that faces do not bleed.
            let inset = (at * (FACE_TEXELS - 1) as f32 + 0.5) / FACE_TEXELS as f32;
            [
                position.x,
                position.y,
                position.z,
                tiled.x,
                tiled.y,
                (index as f32 + inset.x) / FACES as f32,
                inset.y,
            ]
        })
    };
    (0..FACES).flat_map(quad).collect()
}

/// The base, detail, decal, light map and glow.
pub fn images() -> [RgbaImage; 5] {
    let bricks = RgbaImage::from_fn(128, 128, |x, y| {
        let (row, x) = (y / 32, x + y / 32 % 2 * 32);
        let brick = vec3(0.62, 0.47, 0.38) * (0.8 + 0.3 * noise(x / 64 % 2, row));
        pixel(if x % 64 < 3 || y % 32 < 3 { Vec3::splat(0.3) } else { brick }.extend(1.0))
    });
    let grain = RgbaImage::from_fn(256, 256, |x, y| {
        pixel(Vec3::splat(0.44 + 0.12 * noise(x, y)).extend(1.0))
    });
    let rings = atlas(|point, _| {
        let radius = point.distance(vec3(-0.3, -0.6, 0.4));
        vec3(0.75, 0.1, 0.08).extend(if radius < 0.4 { 3.0 * (radius * 40.0).sin() } else { 0.0 })
    });
    let light = atlas(|point, normal| {
        let from_lamp = |[lamp, color]: [Vec3; 2]| {
            let strength = normal.dot((lamp - point).normalize()).max(0.0)
                / (0.55 + 0.5 * lamp.distance_squared(point));
            color * strength * f32::from(!is_shadowed(point + 0.01 * normal, lamp))
        };
        (LAMPS.map(from_lamp).iter().sum::<Vec3>() + 0.14).extend(1.0)
    });
    let glow = atlas(|point, _| {
        let from_lamp =
            |[lamp, color]: [Vec3; 2]| color * 2.0 * (-30.0 * lamp.distance_squared(point)).exp();
        LAMPS.map(from_lamp).iter().sum::<Vec3>().extend(1.0)
    });
    [bricks, grain, rings, light, glow]
}

/// Every face side by side, painted from each point and its normal.
fn atlas(paint: impl Fn(Vec3, Vec3) -> Vec4) -> RgbaImage {
    RgbaImage::from_fn(FACES * FACE_TEXELS, FACE_TEXELS, |x, y| {
        let [corner, across, down] = face(x / FACE_TEXELS);
        let at = vec2((x % FACE_TEXELS) as f32, y as f32) / (FACE_TEXELS - 1) as f32;
        pixel(paint(corner + across * at.x + down * at.y, across.cross(down).normalize()))
    })
}

fn is_shadowed(point: Vec3, lamp: Vec3) -> bool {
    let [a, b] = BLOCK.map(|corner| (corner - point) / (lamp - point));
    a.min(b).max_element().max(0.0) < a.max(b).min_element().min(1.0)
}

fn noise(x: u32, y: u32) -> f32 {
    let mixed = (x * 7919 + y * 104_729 + 1).wrapping_mul(0x9e37_79b9);
    ((mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b) >> 24) as f32 / 255.0
}

pub fn pixel(color: Vec4) -> Rgba<u8> {
    Rgba((color * 255.0).to_array().map(|channel| channel as u8))
}
