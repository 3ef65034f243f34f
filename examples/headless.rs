//! Step 4 with no window: three overlapping triangles, blended in order by the shader.

use d3d9_blend::{Device, Policy, d3d9::*, device::Geometry};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut device = Device::headless(Policy::Standard)?;
    let target = device.create_render_target(256, 256, Format::X8R8G8B8, 1)?;
    device.set_render_target(0, Some(&target))?;
    device.clear(D3DCLEAR_TARGET, 0xff202030, 1.0, 0)?;

    device.set_render_state(D3DRS_ALPHABLENDENABLE, true);
    device.set_render_state(D3DRS_SRCBLEND, D3DBLEND_BOTHSRCALPHA);
    device.set_fvf(D3DFVF_XYZRHW | D3DFVF_DIFFUSE);

    let mut vertices = Vec::new();
    for (x, y, color) in
        [(128.0, 20.0, 0x90ff4040), (90.0, 80.0, 0x9040ff40), (166.0, 80.0, 0x904040ff)]
    {
        for [x, y] in [[x, y], [x + 85.0, y + 150.0], [x - 85.0, y + 150.0]] {
            let [x, y, z, rhw] = [x, y, 0.5, 1.0].map(f32::to_bits);
            vertices.push([x, y, z, rhw, color]);
        }
    }
    device.draw(Geometry::new(PrimitiveType::TriangleList, 3, &vertices))?;

    let path = std::env::args().nth(1).unwrap_or("headless.png".into());
    device.read_image(&target)?.save(&path)?;
    println!("wrote {path} with {} destination copies", device.stats().destination_copies);
    Ok(())
}
