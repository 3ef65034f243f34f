//! Reads the calls that create and update vertex and index buffers, and that create declarations.

use super::arguments::Arguments;
use super::error::Parsed;
use super::scope::{Resource, Scope};
use super::statement::Call;
use crate::d3d9::{IndexFormat, VertexElement};

pub(super) const ANY_INDICES: Resource = Resource::Indices(IndexFormat::Index16);

pub(super) fn call<'a>(
    call: &str,
    a: &mut Arguments<'_, 'a>,
    scope: &mut Scope<'a>,
) -> Parsed<Call> {
    let name = a.name()?;
    Ok(match call {
        "CreateVertexBuffer" => {
            Call::CreateVertexBuffer(scope.define(name, Resource::Vertices)?, words(a)?)
        }
        "CreateIndexBuffer" => {
            let format = a.member("D3DFMT_")?;
            Call::CreateIndexBuffer(
                scope.define(name, Resource::Indices(format))?,
                format,
                indices(a, format)?,
            )
        }
        "CreateVertexDeclaration" => {
            Call::CreateVertexDeclaration(scope.define(name, Resource::Declaration)?, elements(a)?)
        }
        "UpdateVertexBuffer" => Call::UpdateVertexBuffer(
            scope.find(name, Resource::Vertices)?.0,
            a.unsigned()?,
            words(a)?,
        ),
        _ => match scope.find(name, ANY_INDICES)? {
            (id, &mut Resource::Indices(format)) => {
                Call::UpdateIndexBuffer(id, a.unsigned()?, indices(a, format)?)
            }
            _ => return a.wrong("only an index buffer can be updated so"),
        },
    })
}

fn elements(a: &mut Arguments<'_, '_>) -> Parsed<Vec<VertexElement>> {
    let mut elements = Vec::new();
    while a.has_more()? {
        elements.push(VertexElement {
            stream: a.narrow("a stream")?,
            offset: a.narrow("an offset")?,
            kind: a.member("D3DDECLTYPE_")?,
            usage: a.member("D3DDECLUSAGE_")?,
            usage_index: a.narrow("a usage index")?,
        });
    }
    Ok(elements)
}

/// A buffer has no FVF, so an integer stays one and a float is its bits.
fn words(a: &mut Arguments<'_, '_>) -> Parsed<Vec<u8>> {
    let mut bytes = Vec::new();
    while a.has_more()? {
        bytes.extend(a.state_value()?.to_ne_bytes());
    }
    Ok(bytes)
}

fn indices(a: &mut Arguments<'_, '_>, format: IndexFormat) -> Parsed<Vec<u8>> {
    let mut bytes = Vec::new();
    while a.has_more()? {
        match (format, a.unsigned()?) {
            (IndexFormat::Index32, index) => bytes.extend(index.to_ne_bytes()),
            (_, index @ ..=0xffff) => bytes.extend((index as u16).to_ne_bytes()),
            (_, index) => {
                return a.wrong(format_args!("the index {index} does not fit in {format}"));
            }
        }
    }
    Ok(bytes)
}
