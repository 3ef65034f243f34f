//! Makes a scene file's calls on a device, through its public interface.

use std::collections::HashMap;
use std::path::Path;

use super::statement::{Call, Id, InlineDraw, Statement};
use super::{Probe, SceneError, SceneFile, Tally};
use crate::d3d9::*;
use crate::device::{
    DepthSurface, Device, Error, Geometry, IndexBuffer, StateBlock, Texture, VertexBuffer,
    VertexDeclaration, block_on,
};

const RECT_FVF: u32 = D3DFVF_XYZRHW | D3DFVF_DIFFUSE | D3DFVF_SPECULAR | D3DFVF_TEX8;

/// Plays scene files, and holds the resources of the scene that it is in.
#[derive(Debug, Default)]
pub struct Player {
    scene: String,
    textures: HashMap<Id, Texture>,
    depths: HashMap<Id, DepthSurface>,
    vertices: HashMap<Id, VertexBuffer>,
    indices: HashMap<Id, IndexBuffer>,
    declarations: HashMap<Id, VertexDeclaration>,
    blocks: HashMap<Id, StateBlock>,
    /// What the adapter lacks for this scene. The rest of the scene is then skipped.
    lack: Option<String>,
}

impl Player {
    /// Plays the whole of `file` from D3D9's default state, and tells `report` of every probe.
    ///
    /// The device is left as the file leaves it.
    ///
    /// # Errors
    /// If the device refuses a call as wrong. What it only cannot do skips the scene's probes.
    pub fn play(
        &mut self,
        device: &mut Device,
        file: &SceneFile,
        report: impl FnMut(&Probe<'_>),
    ) -> Result<Tally, SceneError> {
        blocking(file, self.play_async(device, file, report))
    }

    /// [`Player::play`] for a browser, where nothing may block.
    ///
    /// # Errors
    /// As for [`Player::play`].
    pub async fn play_async(
        &mut self,
        device: &mut Device,
        file: &SceneFile,
        mut report: impl FnMut(&Probe<'_>),
    ) -> Result<Tally, SceneError> {
        let mut tally = self.set_up(device, file, &mut report).await?;
        tally += self.run(device, &file.name, file.set_up_and_frame().1, report).await?;
        Ok(tally)
    }

    /// Plays `file` as [`Player::play`] does, but only up to its last `Create*` or `Scene`.
    ///
    /// # Errors
    /// As for [`Player::play`].
    pub fn play_set_up(
        &mut self,
        device: &mut Device,
        file: &SceneFile,
        report: impl FnMut(&Probe<'_>),
    ) -> Result<Tally, SceneError> {
        blocking(file, self.set_up(device, file, report))
    }

    async fn set_up(
        &mut self,
        device: &mut Device,
        file: &SceneFile,
        report: impl FnMut(&Probe<'_>),
    ) -> Result<Tally, SceneError> {
        let stem = Path::new(&file.name).file_stem().unwrap_or_default().to_string_lossy();
        self.start(device, &stem)
            .map_err(|error| SceneError::refused(&file.name, 1, "Scene", error))?;
        self.run(device, &file.name, file.set_up_and_frame().0, report).await
    }

    /// Plays all that follows the set-up of `file`, which has been played. It can be repeated.
    ///
    /// # Errors
    /// As for [`Player::play`].
    pub fn play_frame(
        &mut self,
        device: &mut Device,
        file: &SceneFile,
        report: impl FnMut(&Probe<'_>),
    ) -> Result<Tally, SceneError> {
        blocking(file, self.run(device, &file.name, file.set_up_and_frame().1, report))
    }

    fn start(&mut self, device: &mut Device, scene: &str) -> Result<(), Error> {
        *self = Self { scene: scene.into(), ..Self::default() };
        device.reset()
    }

    async fn run(
        &mut self,
        device: &mut Device,
        file: &str,
        statements: &[Statement],
        mut report: impl FnMut(&Probe<'_>),
    ) -> Result<Tally, SceneError> {
        let mut tally = Tally::default();
        for &Statement { line, name, ref call } in statements {
            let mut pixel = [0.0; 4];
            if self.lack.is_none() || matches!(call, Call::Scene(_)) {
                let made = match *call {
                    Call::Expect(id, [x, y], _) => {
                        self.probe(device, id, x, y).await.map(|seen| pixel = seen)
                    }
                    _ => self.call(device, call),
                };
                match made {
                    Ok(()) => {}
                    Err(Error::Unsupported(lack)) => self.lack = Some(lack),
                    Err(error) => return Err(SceneError::refused(file, line, name, error)),
                }
            }
            if let Call::Expect(_, _, wanted) = *call {
                let seen = self.lack.as_deref().map_or(Ok(pixel), Err);
                let probe = Probe { file, line, scene: &self.scene, wanted, seen };
                tally.count(probe.outcome());
                report(&probe);
            }
        }
        // A file that ends without a probe has still to be drawn.
        if let Some(last) = statements.last() {
            device
                .submit()
                .map_err(|error| SceneError::refused(file, last.line, last.name, error))?;
        }
        Ok(tally)
    }

    async fn probe(&self, device: &mut Device, id: Id, x: u32, y: u32) -> Result<[f32; 4], Error> {
        Ok(device.read_pixels_async(find(&self.textures, id)?, Rect::at(x, y, 1, 1)).await?[0])
    }

    fn call(&mut self, device: &mut Device, call: &Call) -> Result<(), Error> {
        let texture = |id: Option<Id>| id.map(|id| find(&self.textures, id)).transpose();
        match *call {
            Call::Scene(ref name) => self.start(device, name)?,
            Call::CreateDepthSurface { id, size: [width, height], format, samples } => {
                self.depths.remove(&id);
                self.depths
                    .insert(id, device.create_depth_surface(width, height, format, samples)?);
            }
            Call::CreateTexture(id, request, ref levels) => {
                self.textures.remove(&id);
                self.textures.insert(
                    id,
                    device.create(request, &Vec::from_iter(levels.iter().map(Vec::as_slice)))?,
                );
            }
            Call::GetSurface { id, texture, face, level } => {
                let texture = find(&self.textures, texture)?;
                let surface = match face {
                    Some(face) => device.cube_map_surface(texture, face, level)?,
                    None => device.surface_level(texture, level)?,
                };
                self.textures.insert(id, surface);
            }
            Call::UpdateRect(id, rect, ref texels) => {
                device.update_rect(find(&self.textures, id)?, rect, texels)?
            }
            Call::StretchRect {
                source: (source, from),
                destination: (destination, to),
                filter,
            } => device.stretch_rect(
                find(&self.textures, source)?,
                from,
                find(&self.textures, destination)?,
                to,
                filter,
            )?,
            Call::ColorFill(id, rect, color) => {
                device.color_fill(find(&self.textures, id)?, rect, color)?
            }
            Call::CreateVertexDeclaration(id, ref elements) => {
                drop(self.declarations.insert(id, device.create_vertex_declaration(elements)?))
            }
            Call::SetVertexDeclaration(id) => {
                device.set_vertex_declaration(find(&self.declarations, id)?)
            }
            Call::UpdateTexture { id, level, ref texels } => {
                device.update_texture(find(&self.textures, id)?, level, texels)?
            }
            Call::CreateVertexBuffer(id, ref bytes) => {
                self.vertices.remove(&id);
                self.vertices.insert(id, device.create_vertex_buffer(bytes)?);
            }
            Call::CreateIndexBuffer(id, format, ref bytes) => {
                self.indices.remove(&id);
                self.indices.insert(id, device.create_index_buffer(format, bytes)?);
            }
            Call::UpdateVertexBuffer(id, offset, ref bytes) => {
                device.update_vertex_buffer(find(&self.vertices, id)?, offset, bytes)?
            }
            Call::UpdateIndexBuffer(id, offset, ref bytes) => {
                device.update_index_buffer(find(&self.indices, id)?, offset, bytes)?
            }
            Call::SetStreamSource { stream, id, offset, stride } => {
                let buffer = id.map(|id| find(&self.vertices, id)).transpose()?;
                device.set_stream_source(stream, buffer, offset, stride)?
            }
            Call::SetIndices(id) => {
                device.set_indices(id.map(|id| find(&self.indices, id)).transpose()?)?
            }
            Call::SetLight(index, ref light) => device.set_light(index, **light),
            Call::LightEnable(index, enable) => device.light_enable(index, enable),
            Call::SetClipPlane(index, plane) => device.set_clip_plane(index, plane)?,
            Call::DrawPrimitive { kind, start, count } => {
                device.draw(Geometry::buffered(kind, start, count))?
            }
            Call::DrawIndexedPrimitive { kind, base, start, count } => {
                device.draw(Geometry::buffered_indexed(kind, base, start, count))?
            }
            Call::CreateStateBlock(id, kind) => {
                drop(self.blocks.insert(id, device.create_state_block(kind)?))
            }
            Call::BeginStateBlock => device.begin_state_block()?,
            Call::EndStateBlock(id) => drop(self.blocks.insert(id, device.end_state_block()?)),
            Call::CaptureStateBlock(id) => {
                device.capture_state_block(self.blocks.get_mut(&id).ok_or(NOT_SET_UP)?)?
            }
            Call::ApplyStateBlock(id) => device.apply_state_block(find(&self.blocks, id)?)?,
            Call::SetRenderTarget(index, id) => device.set_render_target(index, texture(id)?)?,
            Call::SetDepthSurface(id) => {
                device.set_depth_surface(id.map(|id| find(&self.depths, id)).transpose()?)?
            }
            Call::SetTexture(stage, id) => device.set_texture(stage, texture(id)?)?,
            Call::SetRenderState(state, value) => device.set_render_state(state, value),
            Call::SetStageState(stage, state, value) => {
                device.set_texture_stage_state(stage, state, value)?
            }
            Call::SetSamplerState(sampler, state, value) => {
                device.set_sampler_state(sampler, state, value)?
            }
            Call::SetTransform(raw, ref matrix) => match Transform::from_raw(raw) {
                Some(transform) => device.set_transform(transform, **matrix),
                None => device.set_world_matrix((raw - D3DTS_WORLD) as u8, **matrix),
            },
            Call::SetMaterial(ref material) => device.set_material(**material),
            Call::SetViewport(viewport) => device.set_viewport(viewport),
            Call::SetScissorRect(rect) => device.set_scissor_rect(rect),
            Call::SetFvf(fvf) => device.set_fvf(fvf),
            Call::SetConstantShader(ref outputs) => device.set_constant_shader(outputs)?,
            Call::Clear { flags, color, z, stencil, ref rects } if rects.is_empty() => {
                device.clear(flags, color, z, stencil)?
            }
            Call::Clear { flags, color, z, stencil, ref rects } => {
                device.clear_rects(rects, flags, color, z, stencil)?
            }
            Call::Draw(ref primitives) => device.draw(geometry(primitives))?,
            Call::DrawRect { place, diffuse, specular, z } => {
                let corners = rect_corners(place, [diffuse, specular], z);
                device.draw(
                    Geometry::new(PrimitiveType::TriangleStrip, 2, &corners).with_fvf(RECT_FVF),
                )?;
            }
            Call::Expect(..) => {}
        }
        Ok(())
    }
}

fn blocking(
    file: &SceneFile,
    playing: impl Future<Output = Result<Tally, SceneError>>,
) -> Result<Tally, SceneError> {
    block_on("Player::play_async", playing)
        .unwrap_or_else(|error| Err(SceneError::refused(&file.name, 1, "Scene", error)))
}

const NOT_SET_UP: Error =
    Error::WrongUse("the resource does not exist; play the file's set-up first");

fn find<T>(resources: &HashMap<Id, T>, id: Id) -> Result<&T, Error> {
    resources.get(&id).ok_or(NOT_SET_UP)
}

fn geometry(primitives: &InlineDraw) -> Geometry<'_> {
    let InlineDraw { kind, count, fvf, stride, ref vertices, ref indices } = *primitives;
    let geometry = Geometry::new(kind, count, vertices).with_stride(stride).with_fvf(fvf);
    indices.as_ref().map_or(geometry, |indices| geometry.with_indices32(indices))
}

fn rect_corners(
    [x, y, width, height]: [f32; 4],
    colors: [u32; 2],
    z: f32,
) -> [[[u32; 2]; 3 + MAX_STAGES]; 4] {
    let corner = |u: f32, v: f32| {
        let mut pairs = [[u.to_bits(), v.to_bits()]; 3 + MAX_STAGES];
        pairs[0] = [(x + u * width - 0.5).to_bits(), (y + v * height - 0.5).to_bits()];
        (pairs[1], pairs[2]) = ([z.to_bits(), 1f32.to_bits()], colors);
        pairs
    };
    [corner(0.0, 0.0), corner(1.0, 0.0), corner(0.0, 1.0), corner(1.0, 1.0)]
}
