//! A host's draw call, and how it is cut into parts that can be drawn one layer at a time.

use std::ops::Range;

use super::error::{DrawError, MAX_LAYERS};
use crate::order::Footprint;

/// What the host knows about where a draw's primitives fall. Only states that read the target
/// look at it.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub enum Overlap<'a> {
    /// Nothing. An open pass uses the state's exact native equation, if it has one. Otherwise
    /// each primitive gets a render pass and a copy of the target: slow, and right.
    #[default]
    Unknown,
    /// No two primitives of the draw touch one sample.
    Disjoint,
    /// A footprint for each primitive: all of the first instance, then all of the second.
    Primitives(&'a [Footprint]),
    /// A footprint for each instance, whose own primitives do not overlap one another.
    Instances(&'a [Footprint]),
}

/// An [`Overlap`] that waits for its draw.
#[derive(Debug, Default)]
pub(super) struct Known {
    /// Without its footprints.
    overlap: Overlap<'static>,
    footprints: Vec<Footprint>,
}

impl Known {
    #[inline]
    pub fn set(&mut self, overlap: Overlap<'_>) {
        let footprints;
        (self.overlap, footprints) = match overlap {
            Overlap::Unknown => (Overlap::Unknown, &[][..]),
            Overlap::Disjoint => (Overlap::Disjoint, &[][..]),
            Overlap::Primitives(all) => (Overlap::Primitives(&[]), all),
            Overlap::Instances(all) => (Overlap::Instances(&[]), all),
        };
        footprints.clone_into(&mut self.footprints);
    }

    #[inline]
    pub fn take(&mut self) -> Overlap<'_> {
        match std::mem::take(&mut self.overlap) {
            Overlap::Primitives(_) => Overlap::Primitives(&self.footprints),
            Overlap::Instances(_) => Overlap::Instances(&self.footprints),
            other => other,
        }
    }
}

/// The arguments of wgpu's `draw` or `draw_indexed`, and what is known about overlap.
#[derive(Clone, Debug)]
pub struct Draw<'a> {
    pub(super) whole: Part,
    pub(super) overlap: Overlap<'a>,
}

impl<'a> Draw<'a> {
    /// One instance of these vertices.
    pub const fn vertices(vertices: Range<u32>) -> Self {
        Self { whole: Part::new(vertices, None, 0..1), overlap: Overlap::Unknown }
    }

    /// One instance of these indices. A strip must not use primitive restart.
    pub const fn indexed(indices: Range<u32>, base_vertex: i32) -> Self {
        Self { whole: Part::new(indices, Some(base_vertex), 0..1), overlap: Overlap::Unknown }
    }

    /// The same draw with these instances.
    #[must_use]
    pub const fn with_instances(self, instances: Range<u32>) -> Self {
        Self { whole: Part { instances, ..self.whole }, ..self }
    }

    /// The same draw with this knowledge.
    #[must_use]
    pub const fn with_overlap(self, overlap: Overlap<'a>) -> Self {
        Self { overlap, ..self }
    }
}

/// Some primitives of some instances.
#[derive(Clone, Debug)]
pub(super) struct Part {
    elements: Range<u32>,
    base_vertex: Option<i32>,
    instances: Range<u32>,
    /// Whether it is known to be whole primitives of a list, which others can join.
    can_join: bool,
}

/// Where in its draw a part starts.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Start {
    pub primitive: u32,
    /// Whether that is an odd triangle of a strip, which winds the other way.
    pub is_odd: bool,
}

impl Part {
    pub const fn new(
        elements: Range<u32>,
        base_vertex: Option<i32>,
        instances: Range<u32>,
    ) -> Self {
        Self { elements, base_vertex, instances, can_join: false }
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
                Shape::new(topology).primitives(&self.elements) * instances,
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
        mut take: impl FnMut(Self, Start, Option<&Footprint>) -> Result<(), DrawError>,
    ) -> Result<(), DrawError> {
        self.check(overlap, topology)?;
        let shape = Shape::new(topology);
        let primitives = shape.primitives(&self.elements);
        let part = |elements, instance: u32| Self {
            can_join: shape.is_whole_list(&elements),
            elements,
            instances: instance..instance + 1,
            base_vertex: self.base_vertex,
        };
        let mut footprints = match overlap {
            Overlap::Instances(all) => {
                return self.instances.clone().zip(all).try_for_each(|(instance, footprint)| {
                    take(part(self.elements.clone(), instance), Start::default(), Some(footprint))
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
            for primitive in 0..primitives as u32 {
                let first = self.elements.start + primitive * shape.step;
                let is_odd =
                    topology == wgpu::PrimitiveTopology::TriangleStrip && primitive % 2 == 1;
                take(
                    part(first..first + shape.corners, instance),
                    Start { primitive, is_odd },
                    footprints.next(),
                )?;
            }
        }
        Ok(())
    }

    /// Takes in `next` if one draw call can do both.
    #[inline]
    pub fn absorb(&mut self, next: &Self) -> bool {
        let follows = self.can_join && next.can_join && self.elements.end == next.elements.start;
        if self.base_vertex != next.base_vertex {
            return false;
        } else if self.instances == next.instances && self.instances.len() == 1 && follows {
            self.elements.end = next.elements.end;
        } else if self.elements == next.elements && self.instances.end == next.instances.start {
            self.instances.end = next.instances.end;
        } else {
            return false;
        }
        true
    }
}

/// How many vertices a primitive has, and how many lie between the starts of two.
#[derive(Clone, Copy)]
struct Shape {
    corners: u32,
    step: u32,
}

impl Shape {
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
