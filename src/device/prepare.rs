//! Lists the pipelines that a run used, and makes them ready before the next needs them.

use super::bound::Bound;
use super::setup::{Purpose, Setup};
use super::{Device, Error, Geometry, Texture};
use crate::d3d9::*;
use crate::pipeline::{PipelineList, Recipe, TextureShape};
use crate::plan::Fog;

fn powers_of_two(rect: Rect) -> u32 {
    u32::from(rect.width().is_power_of_two()) | u32::from(rect.height().is_power_of_two()) << 1
}

/// A small size that lavapipe compiles the same sampling code for.
fn size_like(powers_of_two: u32) -> [u32; 2] {
    [1, 2].map(|bit| if powers_of_two & bit == 0 { 24 } else { 16 })
}

/// The calls that lead from `bound` to the pipeline of `setup`.
pub(super) fn recipe(bound: &Bound, setup: &Setup, purpose: Purpose) -> Recipe {
    let shape = |texture: &Texture| TextureShape {
        format: texture.format(),
        powers_of_two: powers_of_two(texture.rect()),
        mipmapped: texture.levels() > 1,
    };
    let recipe = match purpose {
        Purpose::Clear(flags) => Recipe { clear: Some(flags), ..Recipe::default() },
        Purpose::Draw(kind) => Recipe {
            textures: bound.textures.each_ref().map(|texture| texture.as_ref().map(shape)),
            outputs: Some(bound.shader.len() as u32).filter(|outputs| *outputs > 0),
            primitive: Some(match kind.corners {
                1 => PrimitiveType::PointList,
                2 => PrimitiveType::LineList,
                _ => PrimitiveType::TriangleList,
            }),
            pretransformed: kind.pretransformed,
            unit_rhw: kind.affine,
            perspective: matches!(setup.key.shading.fog, Some(Fog::TableW(_))),
            ..Recipe::new(&bound.states, kind.variation)
        },
    };
    let attachments = &setup.attachments;
    Recipe {
        targets: attachments.targets.each_ref().map(|target| target.as_ref().map(Texture::format)),
        powers_of_two: powers_of_two(attachments.rect),
        samples: Some(attachments.samples).filter(|samples| *samples > 1),
        depth: attachments.depth.as_ref().map(|depth| depth.format),
        ..recipe
    }
}

impl Device {
    /// The states of the pipelines that are held, to prepare them at the next start.
    pub fn pipeline_list(&self) -> PipelineList {
        self.pipelines.list()
    }

    /// Builds each pipeline of `list` and draws with it once, off screen, because some drivers
    /// compile at the first draw. This submits and waits, and leaves the state as it was.
    ///
    /// Entries that this adapter cannot draw are passed over. It returns how many were prepared.
    ///
    /// # Errors
    /// If the list is of a host's pipelines and not a device's, or the device is lost.
    pub fn prepare(&mut self, list: &PipelineList) -> Result<usize, Error> {
        if list.recipes().iter().any(|recipe| recipe.targets[0].is_none()) {
            return Err(Error::WrongUse(
                "the list is of a host's pipelines; give it to Recorder::prepare",
            ));
        }
        self.submit()?;
        let (bound, stats) = (std::mem::take(&mut self.bound), self.commands.stats);
        let prepared =
            list.recipes().iter().try_fold(0, |prepared, recipe| match self.rehearse(recipe) {
                Ok(()) => Ok(prepared + 1),
                Err(Error::Unsupported(_) | Error::BadSampleCount { .. }) => Ok(prepared),
                Err(error) => Err(error),
            });
        (self.bound, self.current) = (bound, None);
        let closed = self.close_batch();
        self.commands.stats = stats;
        closed.and_then(|()| self.wait()).and(prepared)
    }

    fn rehearse(&mut self, recipe: &Recipe) -> Result<(), Error> {
        (self.bound, self.current) = (Bound { states: recipe.states(), ..Bound::default() }, None);
        let ([width, height], samples) =
            (size_like(recipe.powers_of_two), recipe.samples.unwrap_or(1));
        for (index, format) in (0..).zip(recipe.targets) {
            let target = format
                .map(|it| self.create_render_target(width, height, it, samples))
                .transpose()?;
            self.set_render_target(index, target.as_ref())?;
        }
        let depth = recipe
            .depth
            .map(|it| self.create_depth_surface(width, height, it, samples))
            .transpose()?;
        self.set_depth_surface(depth.as_ref())?;
        if let Some(flags) = recipe.clear {
            self.set_viewport(Viewport { width: 1, ..self.states().viewport() });
            return self.clear(flags, 0, 0.0, 0);
        }
        for (stage, shape) in (0..).zip(recipe.textures) {
            let texture = shape.map(|shape| self.blank_texture(shape)).transpose()?;
            self.set_texture(stage, texture.as_ref())?;
        }
        self.set_constant_shader(&[[0.0; 4]; MAX_TARGETS][..recipe.outputs.unwrap_or(0) as usize])?;
        if recipe.perspective {
            let mut projection = self.states().transform(Transform::Projection);
            projection[11] = 1.0;
            self.set_transform(Transform::Projection, projection);
        }
        let rhw: f32 = if recipe.unit_rhw { 1.0 } else { 0.5 };
        let vertices = [[0.0, 0.0, 0.5, rhw], [1.0, 0.0, 0.5, rhw], [0.0, 1.0, 0.5, rhw]];
        let geometry =
            Geometry::new(recipe.primitive.unwrap_or(PrimitiveType::TriangleList), 1, &vertices);
        let fvf = if recipe.pretransformed { D3DFVF_XYZRHW } else { D3DFVF_XYZ };
        self.draw_varied(&geometry.with_fvf(fvf), recipe.variation)
    }

    fn blank_texture(&mut self, shape: TextureShape) -> Result<Texture, Error> {
        let (size @ [width, height], format) = (size_like(shape.powers_of_two), shape.format);
        let blank = |[width, height]: [u32; 2]| {
            vec![0; format.blocks_in(width, height) as usize * format.block_bytes()]
        };
        let count = if shape.mipmapped { mip_count(size) } else { 1 };
        let levels = Vec::from_iter((0..count).map(|level| blank(mip_size(size, level))));
        self.create_texture(
            width,
            height,
            format,
            &Vec::from_iter(levels.iter().map(Vec::as_slice)),
        )
    }
}
