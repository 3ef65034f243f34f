//! Reads the arguments of the two draw calls.

use super::arguments::Arguments;
use super::error::Parsed;
use super::statement::InlineDraw;
use crate::d3d9::{PrimitiveType, VertexElement, fvf_elements};
use crate::device::{Error, MAX_PRIMITIVES};

pub(super) fn plain(a: &mut Arguments<'_, '_>, fvf: u32) -> Parsed<InlineDraw> {
    let (kind, count): (PrimitiveType, _) = (a.member("D3DPT_")?, primitive_count(a)?);
    let (vertices, stride) = components(a, fvf, kind.vertices_for(count))?;
    Ok(InlineDraw { kind, count, fvf, stride, vertices, indices: None })
}

pub(super) fn indexed(a: &mut Arguments<'_, '_>, fvf: u32) -> Parsed<InlineDraw> {
    let (kind, vertex_count, count): (PrimitiveType, _, _) =
        (a.member("D3DPT_")?, a.unsigned()?, primitive_count(a)?);
    let indices = (0..kind.vertices_for(count)).map(|_| a.unsigned()).collect::<Parsed<_>>()?;
    let (vertices, stride) = components(a, fvf, vertex_count.into())?;
    Ok(InlineDraw { kind, count, fvf, stride, vertices, indices: Some(indices) })
}

fn primitive_count(a: &mut Arguments<'_, '_>) -> Parsed<u32> {
    match a.unsigned()? {
        count @ ..=MAX_PRIMITIVES => Ok(count),
        count => a.wrong(Error::TooManyPrimitives(count)),
    }
}

/// The words of `needed` vertices, and their stride. A draw of nothing may have any number.
fn components(a: &mut Arguments<'_, '_>, fvf: u32, needed: u64) -> Parsed<(Vec<u32>, usize)> {
    if needed == 0 && !a.has_more()? {
        return Ok((Vec::new(), 0));
    }
    if fvf == super::scope::DECLARATION {
        return a.wrong(
            "in a scene, only draws from buffers follow a vertex declaration; call SetFVF first",
        );
    }
    let elements = fvf_elements(fvf).or_else(|problem| a.wrong(Error::BadFvf(fvf, problem)))?;
    let each_word = |element: &VertexElement| {
        std::iter::repeat_n(element.kind.is_float32(), usize::from(element.kind.bytes() / 4))
    };
    let (floats, mut words) = (Vec::from_iter(elements.iter().flat_map(each_word)), Vec::new());
    while a.has_more()? {
        words.push(if floats[words.len() % floats.len()] {
            a.float()?.to_bits()
        } else {
            a.dword()?
        });
    }
    let (given, each) = (words.len() as u64, floats.len() as u64);
    if needed > 0 && given != needed * each {
        let amount = if given < needed * each { "too few" } else { "too many" };
        return a.wrong(format_args!(
            "{amount} vertex components: the draw takes {needed} vertices of {each}, which is {}, and {given} are given",
            needed * each
        ));
    }
    Ok((words, 4 * floats.len()))
}
