//! Adds draws to the batch, doing again only the work that a state change calls for.

use foldhash::HashMap;

use super::assembly::Assembly;
use super::batch::push_run;
use super::geometry::corners;
use super::setup::{DrawKind, Purpose, Setup};
use super::vertices::VertexProcessor;
use super::{Device, Error, Geometry, Texture};
use crate::d3d9::{Fvf, RenderState};
use crate::pass::Pass;
use crate::pipeline::Variation;
use crate::state::Changes;

/// A larger draw is added in pieces of this many primitives, which bounds the batch.
const PIECE: u32 = 1 << 17;

/// What the bound state works out to.
pub(super) struct Current {
    kind: DrawKind,
    setup: Setup,
    fvf: u32,
    processor: VertexProcessor,
    /// By output word: the state's number in the batch, and whether it is programmable.
    states: HashMap<u64, (u32, bool)>,
}

impl Current {
    pub fn forget_batch(&mut self) {
        self.states.clear();
    }
}

impl Device {
    /// `DrawPrimitiveUP` and `DrawIndexedPrimitiveUP`. The vertices are copied.
    ///
    /// A primitive with a coordinate that is infinite or not a number draws nothing.
    ///
    /// # Errors
    /// If there is no target, the bound surfaces do not go together, or the geometry is wrong.
    #[doc(alias("DrawPrimitiveUP", "DrawIndexedPrimitiveUP"))]
    pub fn draw(&mut self, geometry: Geometry<'_>) -> Result<(), Error> {
        self.draw_varied(&geometry, Variation::empty())
    }

    /// Draws `geometry` once for each of `passes`, each in a render pass of its own. The states
    /// and textures are as they were afterwards.
    ///
    /// # Errors
    /// As for [`Device::draw`], or if a pass's texture cannot be sampled.
    pub fn draw_multipass(
        &mut self,
        geometry: Geometry<'_>,
        passes: &[Pass<Texture>],
    ) -> Result<(), Error> {
        passes.iter().try_for_each(|pass| self.check_sampled(pass.texture()))?;
        if geometry.primitives == 0 {
            return Ok(());
        }
        // Nothing is drawn unless every pass can be.
        self.for_each_pass(passes, |device, variation| {
            let current = device.update(&geometry, variation)?;
            let output = device.plan_output(&current.setup, &device.bound.states)?;
            device.draw_state(&current.setup, output, Purpose::Draw(current.kind)).map(drop)
        })?;
        self.for_each_pass(passes, |device, variation| {
            if !device.batch.runs.is_empty() {
                device.close_batch()?;
            }
            device.draw_varied(&geometry, variation)
        })
    }

    fn for_each_pass(
        &mut self,
        passes: &[Pass<Texture>],
        mut work: impl FnMut(&mut Self, Variation) -> Result<(), Error>,
    ) -> Result<(), Error> {
        passes.iter().enumerate().try_for_each(|(index, pass)| {
            let states = pass.states(index, &self.bound.states);
            let states = std::mem::replace(&mut self.bound.states, states);
            let texture = self.bound.textures[0].replace(pass.texture().clone());
            let result = work(self, Variation::of_pass(index, passes.len()));
            (self.bound.states, self.bound.textures[0], self.current) = (states, texture, None);
            result
        })
    }

    pub(super) fn draw_varied(
        &mut self,
        geometry: &Geometry<'_>,
        variation: Variation,
    ) -> Result<(), Error> {
        if geometry.primitives == 0 {
            return Ok(());
        }
        let mut current = self.update(geometry, variation)?;
        let drawn = self.append(&mut current, geometry);
        self.current = drawn.is_ok().then_some(current);
        drawn
    }

    /// Checks the draw, and brings what is worked out for it up to date.
    fn update(
        &mut self,
        geometry: &Geometry<'_>,
        variation: Variation,
    ) -> Result<Box<Current>, Error> {
        let (changes, fvf) =
            (self.bound.states.take_changes(), geometry.fvf.unwrap_or(self.bound.states.fvf()));
        let known = self.current.take().filter(|_| !changes.contains(Changes::REST));
        let layout = match &known {
            Some(known) if known.fvf == fvf => known.processor.layout,
            _ if self.bound.targets[0].is_none() => return Err(Error::NoRenderTarget),
            _ => Fvf::new(fvf).map_err(|problem| Error::BadFvf(fvf, problem))?,
        };
        geometry.check(&layout)?;
        let kind = DrawKind {
            affine: self.gpu.pays_for_perspective
                && layout.pretransformed
                && geometry.has_unit_rhw(),
            pretransformed: layout.pretransformed,
            corners: corners(geometry.kind),
            variation,
        };
        Ok(match known.filter(|known| known.kind == kind) {
            Some(mut known) => {
                if known.fvf != fvf || changes.contains(Changes::VERTICES) {
                    (known.fvf, known.processor) = (fvf, self.processor(&known.setup, layout));
                }
                known
            }
            None => {
                let setup = self.set_up(kind)?;
                let processor = self.processor(&setup, layout);
                Box::new(Current { kind, setup, fvf, processor, states: HashMap::default() })
            }
        })
    }

    fn processor(&self, setup: &Setup, layout: Fvf) -> VertexProcessor {
        let (states, attachments) = (&self.bound.states, &setup.attachments);
        let tests_depth = attachments.depth.is_some() && states.is_on(RenderState::ZEnable);
        VertexProcessor::new(
            states,
            layout,
            (&setup.key.shading, &setup.inputs),
            attachments.rect,
            tests_depth,
        )
    }

    fn append(&mut self, current: &mut Current, geometry: &Geometry<'_>) -> Result<(), Error> {
        if current.setup.area.is_empty() {
            return Ok(());
        }
        for (target, snapshot) in &current.setup.snapshots {
            self.close_batch()?;
            current.states.clear();
            let copier = self.commands.blitter.copier(
                target.0.views.own(),
                snapshot.own(),
                target.raw().format(),
            )?;
            copier.record(self.commands.encoder(), None);
        }
        let (words, mut programmable) = (current.processor.words, false);
        for first in (0..geometry.primitives).step_by(PIECE as usize) {
            if self.batch.is_full(words) {
                self.close_batch()?;
                current.states.clear();
            }
            let state;
            (state, programmable) = self.find_state(current)?;
            let (start, batch) = (self.batch.indices.len() as u32, &mut self.batch);
            let (vertices, indices) = (&mut batch.streams[words], &mut batch.indices);
            let mut assembly = Assembly { processor: &current.processor, vertices, indices };
            assembly.append(
                geometry,
                first..geometry.primitives.min(first + PIECE),
                &mut batch.picks,
            );
            if batch.indices.len() as u32 > start {
                push_run(&mut batch.runs, 0, state, start..batch.indices.len() as u32);
            }
        }
        self.commands.stats.draws += 1;
        self.commands.stats.programmable_draws += u64::from(programmable);
        Ok(())
    }

    #[inline]
    fn find_state(&mut self, current: &mut Current) -> Result<(u32, bool), Error> {
        let word = self.bound.states.output_word();
        if let Some(found) = current.states.get(&word) {
            self.pipelines.count_hit();
            return Ok(*found);
        }
        let output = self.plan_output(&current.setup, &self.bound.states)?;
        let state = self.draw_state(&current.setup, output, Purpose::Draw(current.kind))?;
        let found = (self.join_batch(&current.setup, &output, state)?, output.is_programmable());
        // A batch that has just been opened knows no other state.
        if self.batch.runs.is_empty() {
            current.states.clear();
        }
        current.states.insert(word, found);
        Ok(found)
    }
}
