//! Reads statements.

use super::arguments::Arguments;
use super::error::{Parsed, fault};
use super::lexer::{Kind, Lexer};
use super::receiver::call_name;
use super::scope::{DECLARATION, Resource, Scope};
use super::statement::{Call, Expectation, Id, Statement};
use super::textures::ANY_TEXTURE;
use super::{buffers, textures, vertices};
use crate::d3d9::names::{nearest, suggestion};
use crate::d3d9::*;

const USAGES: [&str; 52] = [
    "SetRenderState(state, value)",
    "DrawRect(x, y, width, height, diffuse[, specular[, z]])",
    "Scene(name)",
    "CreateRenderTarget(name, width, height, format[, samples])",
    "CreateDepthStencilSurface(name, width, height, format[, samples])",
    "CreateTexture(name, width, height, format, texel...)",
    "CreateMipTexture(name, width, height, format, levels, texel...)",
    "UpdateTexture(name, level, texel...)",
    "CreateStateBlock(name, type)",
    "BeginStateBlock()",
    "EndStateBlock(name)",
    "CaptureStateBlock(name)",
    "ApplyStateBlock(name)",
    "SetRenderTarget(index, name or NULL)",
    "SetDepthStencilSurface(name or NULL)",
    "SetTexture(stage, name or NULL)",
    "SetTextureStageState(stage, state, value)",
    "SetSamplerState(sampler, state, value)",
    "SetTransform(state, 16 floats)",
    "SetMaterial(diffuse rgba, ambient rgba, specular rgba, emissive rgba, power)",
    "SetViewport(x, y, width, height, min_z, max_z)",
    "SetScissorRect(left, top, right, bottom)",
    "SetFVF(fvf)",
    "SetConstantShader(r, g, b, a[, r, g, b, a]... or NULL)",
    "Clear(flags, color, z, stencil[, left, top, right, bottom]...)",
    "DrawPrimitiveUP(type, primitive_count, component...)",
    "DrawIndexedPrimitiveUP(type, vertex_count, primitive_count, index..., component...)",
    "Expect(target, x, y, 0xAARRGGBB, tolerance)",
    "ExpectFloat(target, x, y, r, g, b, a, tolerance)",
    "CreateVertexBuffer(name, word...)",
    "CreateIndexBuffer(name, format, index...)",
    "UpdateVertexBuffer(name, offset, word...)",
    "UpdateIndexBuffer(name, offset, index...)",
    "SetStreamSource(stream, name or NULL, offset, stride)",
    "SetIndices(name or NULL)",
    "DrawPrimitive(type, start_vertex, primitive_count)",
    "DrawIndexedPrimitive(type, base_vertex, min_index, vertex_count, start_index, primitive_count)",
    "SetLight(index, type, diffuse rgba, specular rgba, ambient rgba, position xyz, direction xyz, range, falloff, 3 attenuations, theta, phi)",
    "LightEnable(index, enable)",
    "SetClipPlane(index, a, b, c, d)",
    "CreateVertexDeclaration(name, stream, offset, type, usage, usage_index, ...)",
    "SetVertexDeclaration(name)",
    "CreateCubeTexture(name, edge, format, levels, texel...)",
    "CreateVolumeTexture(name, width, height, depth, format, levels, texel...)",
    "CreateAutoMipTexture(name, width, height, format, texel...)",
    "CreateTargetTexture(name, width, height, format, levels)",
    "CreateTargetCubeTexture(name, edge, format, levels)",
    "GetSurfaceLevel(name, texture, level)",
    "GetCubeMapSurface(name, texture, face, level)",
    "UpdateRect(surface, left, top, right, bottom, texel...)",
    "StretchRect(source, left, top, right, bottom, destination, left, top, right, bottom, filter)",
    "ColorFill(surface, left, top, right, bottom, color)",
];

fn name_of(usage: &'static str) -> &'static str {
    usage.split('(').next().unwrap_or(usage)
}

fn usage_of(name: &str) -> Option<&'static str> {
    let is_named = |usage: &&str| {
        usage
            .split_at_checked(name.len())
            .is_some_and(|(start, rest)| rest.starts_with('(') && start.eq_ignore_ascii_case(name))
    };
    USAGES.into_iter().find(is_named)
}

pub(super) fn parse(text: &str) -> Parsed<Vec<Statement>> {
    let (mut lexer, mut scope, mut statements) = (Lexer::new(text)?, Scope::default(), Vec::new());
    loop {
        while lexer.accept(";")? {}
        if lexer.next.kind == Kind::End {
            return Ok(statements);
        }
        let token = call_name(&mut lexer, |name| usage_of(name).is_some())?;
        let Some(usage) = usage_of(token.text) else {
            let offer = suggestion(nearest(token.text, USAGES.map(name_of)));
            return fault(token.line, format_args!("unknown call {token}{offer}"));
        };
        let (name, mut arguments) =
            (name_of(usage), Arguments::open(&mut lexer, usage, token.line)?);
        let call = call(name, &mut arguments, &mut scope)?;
        arguments.close()?;
        statements.push(Statement { line: token.line, name, call });
    }
}

fn call<'a>(name: &str, a: &mut Arguments<'_, 'a>, scope: &mut Scope<'a>) -> Parsed<Call> {
    Ok(match name {
        "Scene" => {
            *scope = Scope::default();
            Call::Scene(a.label()?)
        }
        "SetRenderTarget" => Call::SetRenderTarget(a.unsigned()?, nullable(a, scope, ANY_TEXTURE)?),
        "SetDepthStencilSurface" => Call::SetDepthSurface(nullable(a, scope, Resource::Depth)?),
        "SetTexture" => Call::SetTexture(a.unsigned()?, nullable(a, scope, ANY_TEXTURE)?),
        "SetRenderState" => Call::SetRenderState(a.of_family("D3DRS_")?, a.state_value()?),
        "SetTextureStageState" => {
            Call::SetStageState(a.unsigned()?, a.of_family("D3DTSS_")?, a.state_value()?)
        }
        "SetSamplerState" => {
            Call::SetSamplerState(a.unsigned()?, a.of_family("D3DSAMP_")?, a.state_value()?)
        }
        "SetTransform" => Call::SetTransform(a.transform()?, Box::new(a.floats()?)),
        "SetMaterial" => {
            let [diffuse, ambient, specular, emissive] =
                [a.floats()?, a.floats()?, a.floats()?, a.floats()?];
            Call::SetMaterial(Box::new(Material {
                diffuse,
                ambient,
                specular,
                emissive,
                power: a.float()?,
            }))
        }
        "SetLight" => Call::SetLight(a.unsigned()?, light(a)?.into()),
        "LightEnable" => Call::LightEnable(a.unsigned()?, a.dword()? != 0),
        "SetClipPlane" => Call::SetClipPlane(a.unsigned()?, a.floats()?),
        "SetStreamSource" => Call::SetStreamSource {
            stream: a.unsigned()?,
            id: nullable(a, scope, Resource::Vertices)?,
            offset: a.unsigned()?,
            stride: a.unsigned()?,
        },
        "SetIndices" => Call::SetIndices(nullable(a, scope, buffers::ANY_INDICES)?),
        "DrawPrimitive" => Call::DrawPrimitive {
            kind: a.member("D3DPT_")?,
            start: a.unsigned()?,
            count: a.unsigned()?,
        },
        "DrawIndexedPrimitive" => {
            let (kind, base) = (a.member("D3DPT_")?, a.dword()?.cast_signed());
            // The range of the vertices is a hint, which games get wrong. Only a count of 0 is heeded.
            let [_, vertices, start, count] =
                [a.unsigned()?, a.unsigned()?, a.unsigned()?, a.unsigned()?];
            Call::DrawIndexedPrimitive {
                kind,
                base,
                start,
                count: if vertices == 0 { 0 } else { count },
            }
        }
        "SetViewport" => {
            let [x, y, width, height] =
                [a.unsigned()?, a.unsigned()?, a.unsigned()?, a.unsigned()?];
            Call::SetViewport(Viewport {
                x,
                y,
                width,
                height,
                min_z: a.float()?,
                max_z: a.float()?,
            })
        }
        "SetScissorRect" => Call::SetScissorRect(a.rect()?),
        "SetVertexDeclaration" => {
            scope.set_fvf(DECLARATION);
            Call::SetVertexDeclaration(scope.find(a.name()?, Resource::Declaration)?.0)
        }
        "SetFVF" => {
            let fvf = a.dword()?;
            scope.set_fvf(fvf);
            Call::SetFvf(fvf)
        }
        "SetConstantShader" if a.accept_null()? => Call::SetConstantShader(Vec::new()),
        "SetConstantShader" => {
            let mut outputs = vec![a.floats()?];
            while outputs.len() < MAX_TARGETS && a.has_more()? {
                outputs.push(a.floats()?);
            }
            Call::SetConstantShader(outputs)
        }
        "Clear" => {
            let (flags, color, z, stencil, mut rects) =
                (a.dword()?, a.dword()?, a.float()?, a.dword()?, Vec::new());
            while a.has_more()? {
                rects.push(a.rect()?);
            }
            Call::Clear { flags, color, z, stencil, rects }
        }
        "DrawRect" => Call::DrawRect {
            place: a.floats()?,
            diffuse: a.dword()?,
            specular: a.optional(Arguments::dword)?.unwrap_or(0),
            z: a.optional(Arguments::float)?.unwrap_or(0.5),
        },
        "DrawPrimitiveUP" => Call::Draw(vertices::plain(a, scope.fvf)?.into()),
        "DrawIndexedPrimitiveUP" => Call::Draw(vertices::indexed(a, scope.fvf)?.into()),
        "Expect" | "ExpectFloat" => {
            let (id, place) =
                (scope.find(a.name()?, ANY_TEXTURE)?.0, [a.unsigned()?, a.unsigned()?]);
            let expectation = match name {
                "Expect" => Expectation::Bytes(Color(a.dword()?), tolerance(a)?),
                _ => Expectation::Floats(a.floats()?, tolerance(a)?),
            };
            Call::Expect(id, place, expectation)
        }
        _ if name.ends_with("StateBlock") => state_block(name, a, scope)?,
        _ if name.ends_with("Buffer") || name == "CreateVertexDeclaration" => {
            buffers::call(name, a, scope)?
        }
        _ => textures::call(name, a, scope)?,
    })
}

fn light(a: &mut Arguments<'_, '_>) -> Parsed<Light> {
    Ok(Light {
        kind: a.member("D3DLIGHT_")?,
        diffuse: a.floats()?,
        specular: a.floats()?,
        ambient: a.floats()?,
        position: a.floats()?,
        direction: a.floats()?,
        range: a.float()?,
        falloff: a.float()?,
        attenuation: a.floats()?,
        theta: a.float()?,
        phi: a.float()?,
    })
}

fn tolerance(a: &mut Arguments<'_, '_>) -> Parsed<f32> {
    match a.float()? {
        tolerance @ 0.0.. => Ok(tolerance),
        tolerance => a.wrong(format_args!("a tolerance of {tolerance} can never be met")),
    }
}

fn nullable(
    a: &mut Arguments<'_, '_>,
    scope: &mut Scope<'_>,
    like: Resource,
) -> Parsed<Option<Id>> {
    if a.accept_null()? {
        return Ok(None);
    }
    let name = a.name()?;
    (name.text != "0").then(|| Ok(scope.find(name, like)?.0)).transpose()
}

fn state_block<'a>(call: &str, a: &mut Arguments<'_, 'a>, scope: &mut Scope<'a>) -> Parsed<Call> {
    if call == "BeginStateBlock" {
        scope.recording = Some(None);
        return Ok(Call::BeginStateBlock);
    }
    let (name, fvf) = (a.name()?, scope.fvf);
    Ok(match call {
        "CreateStateBlock" => {
            let kind = a.member("D3DSBT_")?;
            let held = (kind != StateBlockType::PixelState).then_some(fvf);
            Call::CreateStateBlock(scope.define(name, Resource::Block(held))?, kind)
        }
        "EndStateBlock" => {
            let held = scope.recording.take().flatten();
            Call::EndStateBlock(scope.define(name, Resource::Block(held))?)
        }
        "CaptureStateBlock" => {
            let (id, block) = scope.find(name, Resource::Block(None))?;
            if let Resource::Block(Some(held)) = block {
                *held = fvf;
            }
            Call::CaptureStateBlock(id)
        }
        _ => {
            let (id, &mut block) = scope.find(name, Resource::Block(None))?;
            if let Resource::Block(Some(held @ 1..)) = block {
                scope.fvf = held;
            }
            Call::ApplyStateBlock(id)
        }
    })
}
