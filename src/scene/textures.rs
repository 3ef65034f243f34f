//! Reads the calls that create, name, update and copy textures and surfaces.

use super::arguments::Arguments;
use super::error::Parsed;
use super::scope::{Resource, Scope};
use super::statement::{Call, Id};
use crate::d3d9::Format;
use crate::device::{MAX_SURFACE_SIZE, TextureRequest};
use crate::plan::TextureShape;

pub(super) const ANY_TEXTURE: Resource = Resource::Texture(Format::A8R8G8B8);

pub(super) fn call<'a>(
    call: &str,
    a: &mut Arguments<'_, 'a>,
    scope: &mut Scope<'a>,
) -> Parsed<Call> {
    Ok(match call {
        "UpdateTexture" => {
            let (id, format) = texture(a, scope)?;
            Call::UpdateTexture { id, level: a.unsigned()?, texels: texels(a, format)? }
        }
        "UpdateRect" => {
            let (id, format) = texture(a, scope)?;
            Call::UpdateRect(id, a.rect()?, texels(a, format)?)
        }
        "ColorFill" => Call::ColorFill(texture(a, scope)?.0, a.rect()?, a.dword()?),
        "StretchRect" => Call::StretchRect {
            source: (texture(a, scope)?.0, a.rect()?),
            destination: (texture(a, scope)?.0, a.rect()?),
            filter: a.member("D3DTEXF_")?,
        },
        "GetSurfaceLevel" | "GetCubeMapSurface" => {
            let (name, (texture, format)) = (a.name()?, texture(a, scope)?);
            let face =
                (call == "GetCubeMapSurface").then(|| a.member("D3DCUBEMAP_FACE_")).transpose()?;
            Call::GetSurface {
                id: scope.define(name, Resource::Texture(format))?,
                texture,
                face,
                level: a.unsigned()?,
            }
        }
        "CreateDepthStencilSurface" => Call::CreateDepthSurface {
            id: scope.define(a.name()?, Resource::Depth)?,
            size: [a.unsigned()?, a.unsigned()?],
            format: a.member("D3DFMT_")?,
            samples: samples(a)?,
        },
        _ => create(call, a, scope)?,
    })
}

fn texture(a: &mut Arguments<'_, '_>, scope: &mut Scope<'_>) -> Parsed<(Id, Format)> {
    match scope.find(a.name()?, ANY_TEXTURE)? {
        (id, &mut Resource::Texture(format)) => Ok((id, format)),
        _ => a.wrong("only a texture has texels"),
    }
}

fn samples(a: &mut Arguments<'_, '_>) -> Parsed<u32> {
    Ok(a.optional(Arguments::unsigned)?.unwrap_or(1).max(1))
}

fn create<'a>(call: &str, a: &mut Arguments<'_, 'a>, scope: &mut Scope<'a>) -> Parsed<Call> {
    let (name, width) = (a.name()?, a.unsigned()?);
    let (shape, size) = match call {
        "CreateCubeTexture" | "CreateTargetCubeTexture" => (TextureShape::Cube, [width, width, 1]),
        "CreateVolumeTexture" => (TextureShape::Volume, [width, a.unsigned()?, a.unsigned()?]),
        _ => (TextureShape::Flat, [width, a.unsigned()?, 1]),
    };
    let (format, is_target) = (a.member("D3DFMT_")?, call.contains("Target"));
    let id = scope.define(name, Resource::Texture(format))?;
    let (levels, samples) = match call {
        "CreateRenderTarget" => (Some(1), samples(a)?),
        "CreateTexture" => (Some(1), 1),
        "CreateAutoMipTexture" => (None, 1),
        _ => (Some(a.unsigned()?).filter(|levels| *levels > 0 || !is_target), 1),
    };
    let request = TextureRequest { shape, size, format, levels, samples, is_target };
    Ok(Call::CreateTexture(
        id,
        request,
        if is_target { Vec::new() } else { levels_of(a, &request)? },
    ))
}

/// All the arguments that are left: one integer for each texel, or for each 4x4 block.
fn texels(a: &mut Arguments<'_, '_>, format: Format) -> Parsed<Vec<u8>> {
    let (size, mut bytes) = (format.block_bytes(), Vec::new());
    while a.has_more()? {
        bytes.extend(&a.bits(8 * size as u32)?.to_le_bytes()[..size]);
    }
    Ok(bytes)
}

/// The same, cut into the levels that `request` has.
fn levels_of(a: &mut Arguments<'_, '_>, request: &TextureRequest) -> Parsed<Vec<Vec<u8>>> {
    let TextureRequest { size: [width, height, depth], format, .. } = *request;
    let size = if request.shape == TextureShape::Volume {
        format!("{width}x{height}x{depth}")
    } else {
        format!("{width}x{height}")
    };
    let most = TextureRequest { levels: None, ..*request }
        .checked_levels(MAX_SURFACE_SIZE)
        .or_else(|error| a.wrong(error))?;
    if let Some(levels) = request.levels.filter(|levels| !(1..=most).contains(levels)) {
        return a.wrong(format_args!("a {size} texture has 1 to {most} levels, not {levels}"));
    }
    let counts = request.regions().map(|region| region.blocks(format));
    let (bytes, needed) = (texels(a, format)?, counts.clone().sum::<u64>());
    let given = (bytes.len() / format.block_bytes()) as u64;
    if given != needed {
        let unit = if format.is_compressed() { "4x4 blocks" } else { "texels" };
        return a.wrong(format_args!(
            "the {size} texture takes {needed} {unit}, and {given} are given"
        ));
    }
    let mut bytes = bytes.into_iter();
    Ok(counts
        .map(|count| bytes.by_ref().take(count as usize * format.block_bytes()).collect())
        .collect())
}
