//! The uniforms of the vertex shader: an object's own, and the lights.

use glam::{Mat3, Mat4, Vec3, Vec4};

use super::raster::depth_range;
use crate::d3d9::*;
use crate::device::vertex::{PointSizes, Projector};
use crate::plan::{FixedFunctionKey, LIGHT_TYPES, Points, VertexUniform, clip_planes, depth_bias};
use crate::state::States;

/// The most bytes that each of the two takes.
pub(super) const OBJECT_BYTES: usize = 1024;
pub(super) const LIGHTS_BYTES: usize = MAX_LIGHTS * size_of::<[Vec4; 6]>();

fn matrix(states: &States, which: Transform) -> Mat4 {
    Mat4::from_cols_array(&states.transform(which))
}

/// Whether the transforms leave w at 1.
pub(crate) fn is_affine(states: &States) -> bool {
    [Transform::Projection, Transform::World, Transform::View]
        .into_iter()
        .all(|it| matrix(states, it).row(3) == Vec4::W)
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

/// The inverse transpose. A matrix that flattens has no inverse, and its cofactors serve.
fn normals(to_eye: Mat4) -> Mat3 {
    let Mat3 { x_axis: x, y_axis: y, z_axis: z } = Mat3::from_mat4(to_eye);
    let cofactors = Mat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
    Some(cofactors / x.dot(cofactors.x_axis)).filter(Mat3::is_finite).unwrap_or(cofactors)
}

/// Fills `out` with [`FixedFunctionKey::values`], and gives what finds the same positions on the CPU.
pub(super) fn object(
    states: &States,
    shading: &FixedFunctionKey,
    target: Rect,
    out: &mut Vec<Vec4>,
) -> Projector {
    use RenderState::*;
    let (world, viewport) = (matrix(states, Transform::World), states.viewport());
    let to_eye = matrix(states, Transform::View) * world;
    // The whole target is wgpu's viewport, so D3D9's is in the matrix.
    let to_clip = match shading.pretransformed {
        true => pixels_to_clip(target),
        false => {
            viewport_to_clip(viewport, target) * matrix(states, Transform::Projection) * to_eye
        }
    };
    let columns = |matrix: Mat4| [matrix.x_axis, matrix.y_axis, matrix.z_axis, matrix.w_axis];
    let (mut planes, mut sizes) = (clip_planes(states, shading.pretransformed), None);
    out.clear();
    for value in shading.values() {
        match value {
            VertexUniform::ToClip => out.extend(columns(to_clip)),
            VertexUniform::ToEye => out.extend(columns(to_eye)),
            VertexUniform::NormalsToEye => {
                out.extend(normals(to_eye).to_cols_array_2d().map(|it| Vec3::from(it).extend(0.0)))
            }
            VertexUniform::Material => {
                let Material { diffuse, ambient, specular, emissive, power } = states.material();
                out.extend([diffuse, ambient, specular, emissive].map(Vec4::from));
                out.push(Vec4::from(states.color(Ambient)).with_w(power));
            }
            VertexUniform::Points => {
                let (size, limits, height) =
                    (states.point_size(), Points::limits(states), viewport.height as f32);
                let scale = [PointScaleA, PointScaleB, PointScaleC].map(|it| states.float(it));
                let pixel = pixels_to_clip(target) * Vec4::new(1.0, 1.0, 0.0, 0.0);
                out.extend([
                    Vec4::new(size, limits[0], limits[1], height),
                    Vec3::from(scale).extend(0.0),
                    pixel,
                ]);
                sizes = shading.points.map(|points| PointSizes {
                    size: (!points.sized).then_some(size),
                    limits,
                    scale: points.scaled.then_some((to_eye, height, scale)),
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
    Projector::new(to_clip, target, shading.pretransformed, sizes)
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
