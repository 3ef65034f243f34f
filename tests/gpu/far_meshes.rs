//! Open worlds have fine meshes far from the origin, where the CPU and the GPU round differently.

use d3d9_blend::device::{ColoredVertex, Geometry};
use d3d9_blend::order::{Footprint, Screen};
use d3d9_blend::{Policy, d3d9::*};
use glam::{Mat4, Vec3};

use crate::fixture::*;

const CELLS: u32 = 40;
const PROJECTION: Matrix =
    [0.974, 0., 0., 0., 0., 1.732, 0., 0., 0., 0., 1.001, 1., 0., 0., -0.1, 0.];

/// A view from near (`offset`, 0, `offset`), and a band of thin quads 3 units in front of it.
fn band(offset: f32) -> (Mat4, Vec<ColoredVertex>, Vec<u32>) {
    let camera = Mat4::from_translation(Vec3::new(offset, 1.7, offset))
        * Mat4::from_rotation_y(0.6)
        * Mat4::from_rotation_x(0.4);
    let vertex = |index: u32| {
        let [x, y] =
            [index % (CELLS + 1), index / (CELLS + 1)].map(|step| step as f32 / CELLS as f32);
        let position = camera
            .transform_point3(Vec3::new(2.0 * x - 1.0, 0.6 + 0.2 * y + 0.1 * x, 3.0 + 0.5 * x))
            .into();
        ColoredVertex { position, diffuse: 0x80ff_ffff, uv: [0.0; 2] }
    };
    let quad = |cell: u32| {
        [0, 1, CELLS + 1, CELLS + 1, 1, CELLS + 2].map(|corner| cell + cell / CELLS + corner)
    };
    (
        camera.inverse(),
        (0..(CELLS + 1).pow(2)).map(vertex).collect(),
        (0..CELLS * CELLS).flat_map(quad).collect(),
    )
}

#[test]
fn both_routes_give_one_picture_at_any_distance() {
    for (offset, is_skinned) in
        [(0.0, false), (4e3, false), (2e4, false), (1e6, false), (2e4, true)]
    {
        let (view, vertices, indices) = band(offset);
        let [native, shader] = [Policy::Native, Policy::Shader].map(|policy| {
            let (mut device, _) = blending_device(
                policy,
                "SrcBlend = BothSrcAlpha; Lighting = false; CullMode = None",
            );
            let target = device.create_render_target(640, 360, Format::A8R8G8B8, 1).unwrap();
            device.set_render_target(0, Some(&target)).unwrap();
            device.set_transform(Transform::View, view.to_cols_array());
            device.set_transform(Transform::Projection, PROJECTION);
            // The weight is the first texture coordinate, which is 0, and both matrices are the identity.
            let elements = [
                (0, DeclType::Float3, DeclUsage::Position),
                (12, DeclType::D3dColor, DeclUsage::Color),
                (16, DeclType::Float1, DeclUsage::BlendWeight),
            ];
            let declaration =
                device
                    .create_vertex_declaration(&elements.map(|(offset, kind, usage)| {
                        VertexElement::new(0, offset, kind, usage, 0)
                    }));
            device.set_vertex_declaration(&declaration.unwrap());
            device.set_render_state(D3DRS_VERTEXBLEND, is_skinned);
            device
                .draw(
                    Geometry::new(PrimitiveType::TriangleList, 2 * CELLS * CELLS, &vertices)
                        .with_indices32(&indices),
                )
                .unwrap();
            pixels(&mut device, &target)
        });
        assert!(native.iter().filter(|pixel| pixel[0] > 0.0).count() > 1000);
        native
            .iter()
            .zip(shader)
            .for_each(|(native, shader)| assert_near(shader, *native, 2, offset));
    }
}

#[test]
fn a_hosts_screen_keeps_what_it_cannot_be_sure_of() {
    let (view, vertices, indices) = band(2e4);
    let positions = Vec::from_iter(vertices.iter().map(|vertex| vertex.position));
    for cull in [Cull::Cw, Cull::Ccw] {
        let screen = Screen::new(
            (Mat4::from_cols_array(&PROJECTION) * view).to_cols_array(),
            [0.0, 0.0, 1280.0, 720.0],
        );
        let footprints = screen.with_cull(cull).triangles(&positions, &indices);
        assert!(
            !footprints.contains(&Footprint::NOTHING)
                && !footprints.contains(&Footprint::EVERYTHING)
        );
        assert!(footprints[0].overlaps(&footprints[1]));
    }
}
