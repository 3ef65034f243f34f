//! Part of a draw call, and how a call is cut into parts that can be drawn one layer at a time.

use std::ops::Range;

use super::overlap::Overlap;
use crate::order::Footprint;
use crate::output_merger::PrimitiveTable;
use crate::pass::error::{DrawError, MAX_LAYERS};
use crate::pipeline::variants::Winding;
use crate::plan::FirstPrimitive;

/// Discarding a primitive whose box has up to this many pixels costs less than another draw call.
const MAX_GAP_PIXELS: u64 = 1024;

/// Some primitives of some instances.
#[derive(Clone, Debug)]
pub(in crate::pass) struct DrawRange {
    elements: Range<u32>,
    base_vertex: Option<i32>,
    pub instances: Range<u32>,
    /// Whether it is known to be whole primitives of a list, which others can join.
    can_join: bool,
    /// Which primitives of the host's draw it has, if it was cut into those. Otherwise `0..0`.
    pub primitives: Range<u32>,
    /// A bit for each of its primitives that is not to be drawn.
    pub gaps: u32,
    /// How many small primitives come just before it in the host's draw.
    small_before: u32,
    pub winding: Winding,
}

impl DrawRange {
    pub const fn new(
        elements: Range<u32>,
        base_vertex: Option<i32>,
        instances: Range<u32>,
    ) -> Self {
        Self {
            elements,
            base_vertex,
            instances,
            can_join: false,
            primitives: 0..0,
            gaps: 0,
            small_before: 0,
            winding: Winding::AsDescribed,
        }
    }

    #[inline]
    pub fn issue(&self, pass: &mut wgpu::RenderPass<'_>) {
        let (elements, instances) = (self.elements.clone(), self.instances.clone());
        match self.base_vertex {
            Some(base_vertex) => pass.draw_indexed(elements, base_vertex, instances),
            None => pass.draw(elements, instances),
        }
    }

    /// Fails if `overlap` has footprints, and not one for each primitive or instance.
    #[inline]
    pub fn check(
        &self,
        overlap: Overlap<'_>,
        topology: wgpu::PrimitiveTopology,
    ) -> Result<(), DrawError> {
        let instances = self.instances.len() as u64;
        let (given, unit, needed) = match overlap {
            Overlap::Unknown | Overlap::Disjoint => return Ok(()),
            Overlap::Instances(all) => (all.len() as u64, "instance", instances),
            Overlap::Primitives(all) => (
                all.len() as u64,
                "primitive",
                PrimitiveShape::new(topology).primitives(&self.elements) * instances,
            ),
        };
        if given == needed {
            Ok(())
        } else {
            Err(DrawError::FootprintCount { unit, needed, given })
        }
    }

    /// Hands `take` each instance, if `overlap` is of those, and otherwise each primitive.
    #[inline]
    pub fn cut(
        &self,
        overlap: Overlap<'_>,
        topology: wgpu::PrimitiveTopology,
        mut take: impl FnMut(Self, Option<&Footprint>) -> Result<(), DrawError>,
    ) -> Result<(), DrawError> {
        self.check(overlap, topology)?;
        let shape = PrimitiveShape::new(topology);
        let primitives = shape.primitives(&self.elements);
        let range = |elements, instance: u32| Self {
            can_join: shape.is_whole_list(&elements),
            elements,
            instances: instance..instance + 1,
            primitives: 0..0,
            ..*self
        };
        let mut footprints = match overlap {
            Overlap::Instances(all) => {
                return self.instances.clone().zip(all).try_for_each(|(instance, footprint)| {
                    take(range(self.elements.clone(), instance), Some(footprint))
                });
            }
            Overlap::Primitives([]) => return Ok(()),
            Overlap::Primitives(all) => all.iter(),
            _ => match primitives * self.instances.len() as u64 {
                0 => return Ok(()),
                layers if layers > MAX_LAYERS => return Err(DrawError::TooManyLayers(layers)),
                _ => [].iter(),
            },
        };
        for instance in self.instances.clone() {
            let mut small_before = 0;
            for primitive in 0..primitives as u32 {
                let first = self.elements.start + primitive * shape.step;
                let is_odd =
                    topology == wgpu::PrimitiveTopology::TriangleStrip && primitive % 2 == 1;
                let winding = if is_odd { Winding::Reversed } else { Winding::AsDescribed };
                let one = range(first..first + shape.corners, instance);
                let (primitives, footprint) = (primitive..primitive + 1, footprints.next());
                take(Self { primitives, small_before, winding, ..one }, footprint)?;
                small_before = if footprint.is_some_and(is_small) { small_before + 1 } else { 0 };
            }
        }
        Ok(())
    }

    /// Takes in `next` if one draw call can do both.
    #[inline]
    pub fn absorb(&mut self, next: &Self, first_primitive: Option<FirstPrimitive>) -> bool {
        self.join(next, first_primitive.is_some())
            || first_primitive == Some(FirstPrimitive::TableWithGaps) && self.join_across_gap(next)
    }

    /// If the shader `reads_index`, the call has to count the primitives as the host's draws would.
    #[inline]
    fn join(&mut self, next: &Self, reads_index: bool) -> bool {
        let counts_on = !self.primitives.is_empty() && self.primitives.end == next.primitives.start;
        let follows = self.can_join
            && next.can_join
            && self.elements.end == next.elements.start
            && (counts_on || !reads_index);
        let repeats = self.elements == next.elements
            && (self.primitives.start == next.primitives.start && self.gaps == 0 || !reads_index);
        if self.base_vertex != next.base_vertex {
            return false;
        } else if self.instances == next.instances && self.instances.len() == 1 && follows {
            (self.elements.end, self.primitives.end) = (next.elements.end, next.primitives.end);
        } else if repeats && self.instances.end == next.instances.start {
            self.instances.end = next.instances.end;
        } else {
            return false;
        }
        true
    }

    /// Takes in `next`, and as gaps the primitives before it, if those are few and small.
    fn join_across_gap(&mut self, next: &Self) -> bool {
        let gap = next.primitives.start.saturating_sub(self.primitives.end);
        let held = self.primitives.len() as u32;
        if !next.can_join || gap > next.small_before || held + gap > PrimitiveTable::GAP_SPAN {
            return false;
        }
        let mut widened = next.clone();
        widened.primitives.start -= gap;
        widened.elements.start -= gap * next.elements.len() as u32;
        let is_joined = self.instances == next.instances && self.join(&widened, true);
        if is_joined {
            self.gaps |= ((1 << gap) - 1) << held;
        }
        is_joined
    }
}

fn is_small(footprint: &Footprint) -> bool {
    let pixels = footprint.pixels();
    u64::from(pixels.width()) * u64::from(pixels.height()) <= MAX_GAP_PIXELS
}

/// How many vertices a primitive has, and how many lie between the starts of two.
#[derive(Clone, Copy)]
struct PrimitiveShape {
    corners: u32,
    step: u32,
}

impl PrimitiveShape {
    const fn new(topology: wgpu::PrimitiveTopology) -> Self {
        let (corners, step) = match topology {
            wgpu::PrimitiveTopology::PointList => (1, 1),
            wgpu::PrimitiveTopology::LineList => (2, 2),
            wgpu::PrimitiveTopology::LineStrip => (2, 1),
            wgpu::PrimitiveTopology::TriangleList => (3, 3),
            wgpu::PrimitiveTopology::TriangleStrip => (3, 1),
        };
        Self { corners, step }
    }

    fn is_whole_list(self, elements: &Range<u32>) -> bool {
        let count = elements.len() as u32;
        self.step == self.corners && count > 0 && count.is_multiple_of(self.corners)
    }

    fn primitives(self, elements: &Range<u32>) -> u64 {
        ((elements.len() as u32).saturating_sub(self.corners - self.step) / self.step).into()
    }
}
