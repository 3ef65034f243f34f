//! The D3D9 state that is set on an open pass, with each variant that could draw it.

use std::sync::Arc;

use super::targets::HostTargets;
use crate::output_merger::{OutputConstants, PrimitiveTable};
use crate::pass::error::DrawError;
use crate::pass::record::{PipelineBinding, VariantBindings};
use crate::pass::resources::RecorderResources;
use crate::pipeline::variants::{Variant, Winding};
use crate::plan::FirstPrimitive;
use crate::state::States;

/// A binding in the command list, and the first primitive of its table.
#[derive(Clone, Copy, Debug)]
struct MadeBinding {
    index: u32,
    table_start: u32,
}

/// A variant with its dynamic states, and the bindings that have been made of it.
#[derive(Clone, Debug)]
pub(super) struct ActiveVariant {
    pub variant: Arc<Variant>,
    constants: OutputConstants,
    pass_index: Option<usize>,
    /// The latest for each [`Winding`].
    made: [Option<MadeBinding>; 2],
}

fn constants(variant: &Variant, states: &States) -> OutputConstants {
    if variant.is_static {
        OutputConstants::default()
    } else {
        OutputConstants::new(&variant.output, states)
    }
}

impl ActiveVariant {
    fn new(variant: &Arc<Variant>, states: &States, pass_index: Option<usize>) -> Self {
        Self {
            constants: constants(variant, states),
            variant: variant.clone(),
            pass_index,
            made: [None; 2],
        }
    }

    /// The index of the binding that draws a range which starts at `first_primitive`.
    #[inline]
    pub fn binding(
        &mut self,
        resources: &mut RecorderResources,
        targets: &mut HostTargets,
        winding: Winding,
        first_primitive: u32,
    ) -> Result<u32, DrawError> {
        let table_start = match self.variant.output.first_primitive {
            None => 0,
            Some(FirstPrimitive::OwnGroup) => first_primitive,
            Some(_) => PrimitiveTable::start(first_primitive),
        };
        if let Some(made) =
            self.made[winding as usize].filter(|made| made.table_start == table_start)
        {
            return Ok(made.index);
        }
        let binding = self.make_binding(resources, targets, winding, table_start)?;
        let index = resources.list.add_binding(binding);
        self.made[winding as usize] = Some(MadeBinding { index, table_start });
        Ok(index)
    }

    pub fn make_binding(
        &self,
        resources: &mut RecorderResources,
        targets: &mut HostTargets,
        winding: Winding,
        table_start: u32,
    ) -> Result<PipelineBinding, DrawError> {
        let (variant, mut constants) = (&self.variant, self.constants);
        constants.first_primitive = table_start;
        let pipeline = variant.pipeline(winding)?.clone();
        let bindings = VariantBindings {
            constants,
            group_index: variant.group,
            groups: targets.bind(resources, variant, constants)?,
            views: variant.views,
            merges: variant.output.reads_copy(),
            first_primitive: variant.output.first_primitive,
            pass_index: self.pass_index,
        };
        Ok(PipelineBinding {
            pipeline,
            immediate_size: Some(variant.immediate_size()),
            variant: Some(bindings),
        })
    }
}

/// The ways to draw a state to one set of textures.
#[derive(Debug)]
pub(super) struct Routes {
    /// The route that the policy gives.
    pub planned: ActiveVariant,
    /// wgpu's blender, for draws whose overlap is not known.
    pub native: Option<ActiveVariant>,
}

impl Routes {
    /// A draw with a `pass_index` keeps to the route of its policy.
    fn new(variant: &Arc<Variant>, states: &States, pass_index: Option<usize>) -> Self {
        let native = variant.native.as_ref().filter(|_| pass_index.is_none());
        Self {
            planned: ActiveVariant::new(variant, states, pass_index),
            native: native.map(|native| ActiveVariant::new(native, states, None)),
        }
    }
}

#[derive(Debug)]
pub(super) struct ActiveState {
    pub on_host: Routes,
    /// `None` if the state needs no stand-in, or the pass allows none.
    pub on_stand_in: Option<Routes>,
}

impl ActiveState {
    /// Fails if the state has one way to be drawn, and that does not work. With several, only a
    /// draw tells which of them has to.
    pub fn new(
        resources: &mut RecorderResources,
        targets: &mut HostTargets,
        variant: &Arc<Variant>,
        states: &States,
        pass_index: Option<usize>,
    ) -> Result<Self, DrawError> {
        let on_stand_in =
            variant.on_stand_in.as_ref().filter(|other| targets.allows_stand_ins(resources, other));
        let mut state = Self {
            on_host: Routes::new(variant, states, pass_index),
            on_stand_in: on_stand_in.map(|other| Routes::new(other, states, pass_index)),
        };
        let usual = match &mut state.on_stand_in {
            Some(routes) if variant.output.reads_copy() => routes,
            _ => &mut state.on_host,
        };
        if usual.native.is_none() {
            usual.planned.binding(resources, targets, Winding::AsDescribed, 0)?;
        }
        Ok(state)
    }

    /// Whether `set_states` with these arguments would change nothing.
    #[inline]
    pub fn is(&self, variant: &Arc<Variant>, states: &States, pass_index: Option<usize>) -> bool {
        let planned = &self.on_host.planned;
        Arc::ptr_eq(&planned.variant, variant)
            && planned.pass_index == pass_index
            && planned.constants == constants(variant, states)
    }
}
