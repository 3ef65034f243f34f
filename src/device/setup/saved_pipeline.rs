//! Notes the calls that led to a pipeline, for a saved list.

use super::attachments::Attachments;
use crate::d3d9::*;
use crate::device::bound::BoundState;
use crate::device::resource::{Texture, VertexFormat};
use crate::device::vertex::Strides;

use crate::output_merger::PipelineOverrides;
use crate::pipeline::warmup::SavedPipeline;
use crate::pipeline::warmup::SavedTexture;
use crate::plan::{FixedFunctionKey, Fog, TextureShape};

/// What, beside the bound state, a draw's pipeline depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DrawKind {
    /// Whether the draw is known to have no perspective.
    pub affine: bool,
    pub corners: u8,
    pub overrides: PipelineOverrides,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum PipelineUse<'a> {
    /// `strides` are those of buffers that are read as they are.
    Draw {
        kind: DrawKind,
        format: &'a VertexFormat,
        strides: Option<Strides>,
    },
    /// With its flags.
    Clear(u32),
    Stretch {
        source: &'a Texture,
        filter: Filter,
    },
}

fn powers_of_two(rect: Rect) -> u32 {
    u32::from(rect.width().is_power_of_two()) | u32::from(rect.height().is_power_of_two()) << 1
}

pub(super) fn saved(
    bound: &BoundState,
    attachments: &Attachments,
    shading: &FixedFunctionKey,
    pipeline_use: PipelineUse<'_>,
) -> SavedPipeline {
    let shape = |texture: &Texture| SavedTexture {
        format: texture.format(),
        powers_of_two: powers_of_two(texture.rect()),
        mipmapped: texture.0.traits.levels > 1,
        shape: texture.0.traits.shape,
    };
    let saved = match pipeline_use {
        PipelineUse::Clear(flags) => {
            SavedPipeline { clear: Some(flags), ..SavedPipeline::default() }
        }
        PipelineUse::Stretch { source, filter } => SavedPipeline {
            stretch: Some(filter),
            textures: std::array::from_fn(|stage| {
                (stage == 0).then(|| SavedTexture { shape: TextureShape::Flat, ..shape(source) })
            }),
            ..SavedPipeline::default()
        },
        PipelineUse::Draw { kind, format, strides } => SavedPipeline {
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
            fvf: format.fvf(),
            elements: format
                .declaration()
                .map_or(Vec::new(), |declaration| declaration.elements().into()),
            strides: strides
                .into_iter()
                .flatten()
                .take_while(|stride| *stride > 0)
                .map(u32::from)
                .collect(),
            lights: shading
                .lighting
                .filter(|_| shading.has_lights())
                .map(|lighting| lighting.counts),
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
