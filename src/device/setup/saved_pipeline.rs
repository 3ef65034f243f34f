//! Notes the calls that led to a pipeline, for a saved list.

use super::attachments::Attachments;
use crate::d3d9::*;
use crate::device::bound::BoundState;
use crate::device::resource::Texture;

use crate::output_merger::PipelineOverrides;
use crate::pipeline::warmup::SavedPipeline;
use crate::pipeline::warmup::TextureShape;
use crate::plan::{FixedFunctionKey, Fog};

/// What, beside the bound state, a draw's pipeline depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DrawKind {
    pub fvf: u32,
    /// Whether the draw is known to have no perspective.
    pub affine: bool,
    pub corners: u8,
    pub overrides: PipelineOverrides,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum PipelineUse {
    /// With the stride of a buffer that is read as it is.
    Draw(DrawKind, Option<u32>),
    /// With its flags.
    Clear(u32),
}

fn powers_of_two(rect: Rect) -> u32 {
    u32::from(rect.width().is_power_of_two()) | u32::from(rect.height().is_power_of_two()) << 1
}

pub(super) fn saved(
    bound: &BoundState,
    attachments: &Attachments,
    shading: &FixedFunctionKey,
    pipeline_use: PipelineUse,
) -> SavedPipeline {
    let shape = |texture: &Texture| TextureShape {
        format: texture.format(),
        powers_of_two: powers_of_two(texture.rect()),
        mipmapped: texture.levels() > 1,
    };
    let saved = match pipeline_use {
        PipelineUse::Clear(flags) => {
            SavedPipeline { clear: Some(flags), ..SavedPipeline::default() }
        }
        PipelineUse::Draw(kind, stride) => SavedPipeline {
            textures: std::array::from_fn(|stage| bound.inputs.textures[stage].as_ref().map(shape)),
            outputs: Some(bound.inputs.shader.len() as u32).filter(|outputs| *outputs > 0),
            primitive: Some(match kind.corners {
                1 => PrimitiveType::PointList,
                2 => PrimitiveType::LineList,
                _ => PrimitiveType::TriangleList,
            }),
            pretransformed: shading.pretransformed,
            unit_rhw: kind.affine,
            perspective: matches!(shading.fog, Some(Fog::TableW(_))),
            fvf: Some(kind.fvf),
            stride,
            lights: shading.lighting.filter(|_| shading.has_lights()).map(|it| it.counts),
            ..SavedPipeline::new(&bound.states, kind.overrides)
        },
    };
    SavedPipeline {
        targets: attachments.targets.each_ref().map(|target| target.as_ref().map(Texture::format)),
        powers_of_two: powers_of_two(attachments.rect),
        samples: Some(attachments.samples).filter(|samples| *samples > 1),
        depth: attachments.depth.as_ref().map(|depth| depth.format),
        ..saved
    }
}
