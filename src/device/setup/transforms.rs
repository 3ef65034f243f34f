//! The uniforms of the vertex shader: an object's own, and the lights.

use glam::{Mat3, Mat4, Vec3, Vec4};

use super::raster::depth_range;
use super::uniform_store::UniformBlocks;
use crate::d3d9::*;
use crate::device::vertex::{Palette, PointScale, PointSizes, Projector};
use crate::plan::{
    FixedFunctionKey, LIGHT_TYPES, Points, Skinning, VertexUniform, clip_planes, depth_bias,
};
use crate::state::States;

/// An eye that is nearer than this to an object's origin, along each axis, costs no precision.
const NEAR_ORIGIN: f32 = 8.0;

fn matrix(states: &States, which: Transform) -> Mat4 {
    Mat4::from_cols_array(&states.transform(which))
}

/// Whether the transforms leave w at 1.
pub(crate) fn is_affine(states: &States) -> bool {
    [Transform::Projection, Transform::World, Transform::View]
        .into_iter()
        .all(|which| matrix(states, which).row(3) == Vec4::W)
}

/// D3D9's pixel centres are at whole coordinates, half a pixel from wgpu's.
fn pixels_to_clip(target: Rect) -> Mat4 {
    let scale = Vec3::new(2.0 / target.width() as f32, -2.0 / target.height() as f32, 1.0);
    let corner = Vec3::new(0.5 * scale.x - 1.0, 0.5 * scale.y + 1.0, 0.0);
    Mat4::from_translation(corner) * Mat4::from_scale(scale)
}

fn viewport_to_clip(viewport: Viewport, target: Rect) -> Mat4 {
    let half = Vec3::new(viewport.width as f32 / 2.0, viewport.height as f32 / 2.0, 0.0);
    let centre = Vec3::new(viewport.x as f32, viewport.y as f32, 0.0) + half;
    let to_pixels =
        Mat4::from_translation(centre) * Mat4::from_scale(Vec3::new(half.x, -half.y, 1.0));
    pixels_to_clip(target) * to_pixels
}

/// The inverse transpose. Normals stay as they are under a matrix that has no inverse.
fn normals(to_eye: Mat4) -> Mat3 {
    // Rounding leaves a matrix that flattens with a volume near 0, beside the lengths of its axes.
    let axes = Mat3::from_mat4(to_eye);
    let lengths = axes.x_axis.length() * axes.y_axis.length() * axes.z_axis.length();
    let is_flat = if to_eye.row(3) == Vec4::W {
        axes.determinant().abs() <= 1e-6 * lengths
    } else {
        to_eye.determinant().abs() <= 1e-6 * lengths * to_eye.w_axis.w.abs()
    };
    let inverse = (!is_flat).then(|| Mat3::from_mat4(to_eye.inverse()).transpose());
    inverse.filter(Mat3::is_finite).unwrap_or(Mat3::IDENTITY)
}

/// The eye's place in the object's space, if that is far from its origin, and else 0.
///
/// The shader measures positions from there. Otherwise large terms would cancel in its matrix, and
/// it would round so differently from the CPU that neighbouring triangles had to be taken to overlap.
fn origin(to_eye: Mat4) -> Vec4 {
    let eye = -(Mat3::from_mat4(to_eye).inverse() * to_eye.w_axis.truncate());
    let is_far =
        eye.is_finite() && eye.abs().max_element() > NEAR_ORIGIN && to_eye.row(3) == Vec4::W;
    if is_far { eye.extend(0.0) } else { Vec4::ZERO }
}

/// The matrices that blended vertices can name. The last stands for all later ones.
fn palette(states: &States, skinning: Skinning) -> Palette {
    let count = if skinning.indexed {
        states.world_matrix_count() + 1
    } else {
        1 + usize::from(skinning.weights)
    };
    Palette {
        skinning,
        matrices: (0..=u8::MAX)
            .take(count)
            .map(|index| Mat4::from_cols_array(&states.world_matrix(index)))
            .collect(),
    }
}

/// Fills in [`FixedFunctionKey::values`] and the palette, and gives what finds the same positions on the CPU.
pub(super) fn object(
    states: &States,
    shading: &FixedFunctionKey,
    target: Rect,
    blocks: &mut UniformBlocks,
) -> Projector {
    use RenderState::*;
    let (palette, viewport) =
        (shading.skinning.map(|skinning| palette(states, skinning)), states.viewport());
    // Blending has already taken its vertices to world space.
    let world = if palette.is_some() { Mat4::IDENTITY } else { matrix(states, Transform::World) };
    let to_eye = matrix(states, Transform::View) * world;
    // The whole target is wgpu's viewport, so D3D9's is in the matrix.
    let mut to_clip = match shading.pretransformed {
        true => pixels_to_clip(target),
        false => {
            viewport_to_clip(viewport, target) * matrix(states, Transform::Projection) * to_eye
        }
    };
    let origin =
        if shading.pretransformed || palette.is_some() { Vec4::ZERO } else { origin(to_eye) };
    if origin != Vec4::ZERO {
        to_clip.w_axis = (to_clip.as_dmat4() * origin.with_w(1.0).as_dvec4()).as_vec4();
    }
    let columns = |matrix: Mat4| [matrix.x_axis, matrix.y_axis, matrix.z_axis, matrix.w_axis];
    let (mut planes, mut sizes) = (clip_planes(states, shading.pretransformed), None);
    let UniformBlocks { object: out, palette: palette_block, .. } = blocks;
    palette_block.clear();
    palette_block.extend(
        palette.iter().flat_map(|palette| palette.matrices.iter().copied().flat_map(columns)),
    );
    out.clear();
    for value in shading.values() {
        match value {
            VertexUniform::ToClip => out.extend(columns(to_clip)),
            VertexUniform::Origin => out.push(origin),
            VertexUniform::LastMatrix => {
                out.push(Vec4::splat((palette_block.len() / 4 - 1) as f32))
            }
            VertexUniform::Pixel => {
                out.push(pixels_to_clip(target) * Vec4::new(1.0, 1.0, 0.0, 0.0))
            }
            VertexUniform::ToEye => out.extend(columns(to_eye)),
            VertexUniform::NormalsToEye => {
                // Blended normals go through the same matrices as their positions.
                let matrix =
                    if palette.is_some() { Mat3::from_mat4(to_eye) } else { normals(to_eye) };
                out.extend(matrix.to_cols_array_2d().map(|column| Vec3::from(column).extend(0.0)))
            }
            VertexUniform::Material => {
                let Material { diffuse, ambient, specular, emissive, power } = states.material();
                out.extend([diffuse, ambient, specular, emissive].map(Vec4::from));
                out.push(Vec4::from(states.color(Ambient)).with_w(power));
            }
            VertexUniform::Points => {
                let (size, limits, height) =
                    (states.point_size(), Points::limits(states), viewport.height as f32);
                let scale = [PointScaleA, PointScaleB, PointScaleC].map(|term| states.float(term));

                out.extend([
                    Vec4::new(size, limits[0], limits[1], height),
                    Vec3::from(scale).extend(0.0),
                ]);
                sizes = shading.points.map(|points| PointSizes {
                    size,
                    limits,
                    scale: points.scaled.then_some(PointScale {
                        to_eye,
                        viewport_height: height,
                        terms: scale,
                    }),
                });
            }
            // It is added after the viewport's range of depth has been applied.
            VertexUniform::DepthBias => {
                let [near, far] = depth_range(viewport);
                out.push(Vec4::splat(depth_bias(states, DepthBias) / (far - near).max(0.001)));
            }
            VertexUniform::ClipPlane(_) => {
                let plane = planes.next().and_then(|index| states.clip_plane(index).ok());
                out.push(world.transpose() * Vec4::from(plane.unwrap_or_default()));
            }
            VertexUniform::TextureMatrix(stage) => {
                let which = Transform::from_raw(D3DTS_TEXTURE0 + u32::from(stage));
                out.extend(columns(which.map_or(Mat4::IDENTITY, |which| matrix(states, which))));
            }
        }
    }
    let mut projector = Projector::new(to_clip, target);
    (projector.origin, projector.pretransformed) = (origin, shading.pretransformed);
    (projector.points, projector.palette) = (sizes.map(Box::new), palette);
    projector
}

/// Fills `out` with the lights that shine, as `lighting.wgsl` has them.
pub(super) fn lights(states: &States, out: &mut Vec<Vec4>) {
    let view = matrix(states, Transform::View);
    let of_kind = |kind| states.shining_lights().filter(move |light| light.kind == kind);
    out.clear();
    out.extend(LIGHT_TYPES.into_iter().flat_map(of_kind).flat_map(|light| {
        let backward = -view.transform_vector3(light.direction.into()).normalize_or_zero();
        [
            Vec4::from(light.diffuse).with_w(light.range),
            Vec4::from(light.specular),
            Vec4::from(light.ambient).with_w(light.falloff),
            (view * Vec3::from(light.position).extend(1.0)).with_w((light.theta / 2.0).cos()),
            backward.extend((light.phi / 2.0).cos()),
            Vec3::from(light.attenuation).extend(0.0),
        ]
    }));
}
