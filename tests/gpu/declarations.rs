//! Declarations, streams, strides and skinning, beyond what the scenes hold.

use d3d9_blend::device::{Error, Geometry};
use d3d9_blend::{Device, Policy, d3d9::*};

use crate::fixture::*;

const LIST: PrimitiveType = PrimitiveType::TriangleList;
const CORNERS: [[f32; 3]; 3] = [[-1.0, -1.0, 0.5], [-1.0, 3.0, 0.5], [3.0, -1.0, 0.5]];
const POSITION: VertexElement = VertexElement::new(0, 0, DeclType::Float3, DeclUsage::Position, 0);

/// Binds a triangle over the whole target, and one more element in stream 15.
fn bind(device: &mut Device, kind: DeclType, usage: DeclUsage, bytes: &[u8], stride: u32) {
    let declaration = device
        .create_vertex_declaration(&[VertexElement::new(15, 0, kind, usage, 0), POSITION])
        .unwrap();
    let [positions, others] = [bytemuck::cast_slice(&CORNERS), bytes]
        .map(|bytes| device.create_vertex_buffer(bytes).unwrap());
    device.set_vertex_declaration(&declaration);
    device.set_stream_source(0, Some(&positions), 0, 12).unwrap();
    device.set_stream_source(15, Some(&others), 0, stride).unwrap();
    device.set_render_state(D3DRS_LIGHTING, false);
}

#[test]
fn every_type_reads_alike_at_any_stride_and_is_uploaded_once() {
    use DeclType::*;
    let (one, half) = (1f32.to_bits(), 0.5f32.to_bits());
    let cases: [(DeclType, &[u32], u32); 17] = [
        (Float1, &[half], 0xff80_0000),
        (Float2, &[half, one], 0xff80_ff00),
        (Float3, &[half, 0, one], 0xff80_00ff),
        (Float4, &[half, 0, one, half], 0x8080_00ff),
        (D3dColor, &[0x4080_c0ff], 0x4080_c0ff),
        (UByte4, &[0x0100_0001], 0xffff_0000),
        (Short2, &[0x0001_0000], 0xff00_ff00),
        (Short4, &[0x0001_0000, 1], 0x0000_ffff),
        (UByte4N, &[0x4080_c0ff], 0x40ff_c080),
        (Short2N, &[0x7fff_4000], 0xff80_ff00),
        (Short4N, &[0x7fff_4000, 0x2000_0000], 0x4080_ff00),
        (UShort2N, &[0xffff_4000], 0xff40_ff00),
        (UShort4N, &[0xffff_4000, 0x8000_0000], 0x8040_ff00),
        (UDec3, &[1 << 20 | 1], 0xffff_00ff),
        (Dec3N, &[511 << 20 | 0x201 << 10 | 256], 0xff80_00ff),
        (Float16x2, &[0x3c00_3800], 0xff80_ff00),
        (Float16x4, &[0x3c00_3800, 0x3400_0000], 0x4080_ff00),
    ];
    let (mut device, target) = device_with_target(Policy::Standard);
    for ((kind, words, wanted), stride) in
        cases.into_iter().flat_map(|case| [0, 16, 19, 4096].map(|stride| (case, stride)))
    {
        let mut vertex = bytemuck::cast_slice(words).to_vec();
        vertex.resize(vertex.len().max(stride), 0);
        bind(&mut device, kind, DeclUsage::Color, &vertex.repeat(3), stride as u32);
        let uploads = [(); 2].map(|()| {
            device.draw(Geometry::buffered(LIST, 0, 1)).unwrap();
            assert_near(pixel(&mut device, &target, 3, 3), rgba(wanted), 1, (kind, stride));
            device.stats().uploaded_bytes
        });
        assert_eq!(uploads[0], uploads[1], "{kind} at {stride}");
    }
}

#[test]
fn a_static_skinned_mesh_uploads_nothing_and_a_matrix_that_was_never_set_is_the_identity() {
    let (mut device, target) = device_with_target(Policy::Standard);
    bind(&mut device, DeclType::UByte4, DeclUsage::BlendIndices, &[200; 12], 4);
    device.set_render_state(D3DRS_VERTEXBLEND, D3DVBF_0WEIGHTS);
    device.set_render_state(D3DRS_INDEXEDVERTEXBLENDENABLE, true);
    device.set_world_matrix(7, [0.0; 16]);
    device.submit().unwrap();
    let before = device.stats().uploaded_bytes;
    let uploads = [(); 2].map(|()| {
        device.draw(Geometry::buffered(LIST, 0, 1)).unwrap();
        assert_eq!(color_at(&mut device, &target, 3, 3), u32::MAX);
        device.stats().uploaded_bytes - before
    });
    // The first draw uploads ten matrices, and no vertices.
    assert!(uploads[0] < 1024 && uploads[1] == uploads[0], "{uploads:?}");
}

/// Metal would read that vertex as zeros.
#[test]
fn a_last_vertex_without_its_padding_is_not_left_to_wgpu() {
    let [padded, unpadded] = [24, 20].map(|length| {
        let (mut device, target) = device_with_target(Policy::Standard);
        bind(&mut device, DeclType::D3dColor, DeclUsage::Color, &[0xff; 24][..length], 8);
        let before = device.stats().uploaded_bytes;
        device.draw(Geometry::buffered(LIST, 0, 1)).unwrap();
        assert_eq!(color_at(&mut device, &target, 3, 3), u32::MAX);
        device.stats().uploaded_bytes - before
    });
    assert!(unpadded > padded);
}

#[test]
fn a_bad_declaration_is_refused_with_the_cause() {
    let (mut device, target) = device_with_target(Policy::Standard);
    let bad = [
        (VertexElement { stream: 16, ..POSITION }, "stream 16"),
        (VertexElement { offset: 6, usage_index: 1, ..POSITION }, "multiple of 4"),
        (POSITION, "repeats D3DDECLUSAGE_POSITION"),
    ];
    for (element, cause) in bad {
        let error = device.create_vertex_declaration(&[POSITION, element]).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    bind(&mut device, DeclType::D3dColor, DeclUsage::Color, &[0xff; 8], 4);
    assert!(matches!(
        device.draw(Geometry::buffered(LIST, 0, 1)),
        Err(Error::PastBufferEnd { .. })
    ));
    assert!(matches!(device.draw(Geometry::new(LIST, 1, &CORNERS)), Err(Error::WrongUse(_))));
    device.set_stream_source(15, None, 0, 0).unwrap();
    assert_eq!(device.draw(Geometry::buffered(LIST, 0, 1)), Err(Error::UnboundStream(15)));
    device.set_vertex_declaration(&device.create_vertex_declaration(&[]).unwrap());
    assert!(matches!(device.draw(Geometry::buffered(LIST, 0, 1)), Err(Error::BadDeclaration(_))));
    assert_eq!(color_at(&mut device, &target, 3, 3), BACKGROUND);
}
