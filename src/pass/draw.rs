//! A host's draw call, and how it is cut into parts that can be drawn one layer at a time.

use std::ops::Range;

use super::error::{DrawError, MAX_LAYERS};
use crate::d3d9::Rect;
use crate::order::{Footprint, Layering, Rank};

/// What the host knows about where a draw's primitives fall. Only states that read the target
/// look at it.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub enum Overlap<'a> {
    /// Nothing. Each primitive gets a render pass and a copy of the target: slow, and right.
    #[default]
    Unknown,
    /// No two primitives of the draw touch one sample.
    Disjoint,
    /// A footprint for each primitive: all of the first instance, then all of the second.
    Primitives(&'a [Footprint]),
    /// A footprint for each instance, whose own primitives do not overlap one another.
    Instances(&'a [Footprint]),
}

/// The arguments of wgpu's `draw` or `draw_indexed`, and what is known about overlap.
#[derive(Clone, Debug)]
pub struct Draw<'a> {
    elements: Range<u32>,
    base_vertex: Option<i32>,
    instances: Range<u32>,
    overlap: Overlap<'a>,
}

impl<'a> Draw<'a> {
    /// One instance of these vertices.
    pub const fn vertices(vertices: Range<u32>) -> Self {
        Self { elements: vertices, base_vertex: None, instances: 0..1, overlap: Overlap::Unknown }
    }

    /// One instance of these indices. A strip must not use primitive restart.
    pub const fn indexed(indices: Range<u32>, base_vertex: i32) -> Self {
        Self { base_vertex: Some(base_vertex), ..Self::vertices(indices) }
    }

    /// The same draw with these instances.
    #[must_use]
    pub const fn with_instances(self, instances: Range<u32>) -> Self {
        Self { instances, ..self }
    }

    /// The same draw with this knowledge.
    #[must_use]
    pub const fn with_overlap(self, overlap: Overlap<'a>) -> Self {
        Self { overlap, ..self }
    }

    pub(super) fn whole(&self, pixels: Rect) -> Part {
        let (elements, instances) = (self.elements.clone(), self.instances.clone());
        Part { layer: 0, elements, instances, is_odd: false, pixels }
    }

    pub(super) fn issue(&self, part: &Part, pass: &mut wgpu::RenderPass<'_>) {
        let (elements, instances) = (part.elements.clone(), part.instances.clone());
        match self.base_vertex {
            Some(base_vertex) => pass.draw_indexed(elements, base_vertex, instances),
            None => pass.draw(elements, instances),
        }
    }

    /// The parts of the draw, by layer. No two of one layer overlap.
    pub(super) fn layered(
        &self,
        topology: wgpu::PrimitiveTopology,
        target: Rect,
        layering: &mut Layering,
    ) -> Result<Vec<Part>, DrawError> {
        let shape = Shape::new(topology);
        let (primitives, instances) =
            (shape.primitives(&self.elements), self.instances.len() as u64);
        let primitive = |index: u64, layer: u32, pixels: Rect| {
            let (instance, nth) = ((index / primitives) as u32, (index % primitives) as u32);
            let (first, instance) =
                (self.elements.start + nth * shape.step, self.instances.start + instance);
            let is_odd = topology == wgpu::PrimitiveTopology::TriangleStrip && nth % 2 == 1;
            let (elements, instances) = (first..first + shape.corners, instance..instance + 1);
            Part { layer, elements, instances, is_odd, pixels }
        };
        let instance = |index: u64, layer: u32, pixels: Rect| {
            let instance = self.instances.start + index as u32;
            Part { layer, instances: instance..instance + 1, ..self.whole(pixels) }
        };
        let (footprints, unit, needed, part): (_, _, _, &dyn Fn(u64, u32, Rect) -> Part) =
            match self.overlap {
                Overlap::Disjoint => return Ok(vec![self.whole(target)]),
                Overlap::Unknown => {
                    let count = within_limit(primitives * instances)?;
                    return Ok((0..count).map(|it| primitive(it, it as u32, target)).collect());
                }
                Overlap::Primitives(all) => (all, "primitive", primitives * instances, &primitive),
                Overlap::Instances(all) => (all, "instance", instances, &instance),
            };
        let given = footprints.len() as u64;
        if given != needed {
            return Err(DrawError::FootprintCount { unit, needed, given });
        }
        let layers = layering.assign(target, footprints, |_| Rank::ALONE);
        within_limit(layers.iter().max().map_or(0, |last| u64::from(*last) + 1))?;
        let placed = (0..).zip(layers).zip(footprints);
        let mut parts: Vec<_> = placed
            .map(|((index, layer), footprint)| {
                part(index, *layer, footprint.pixels().intersection(target))
            })
            .collect();
        parts.sort_by_key(|part| part.layer);
        Ok(parts)
    }
}

fn within_limit(layers: u64) -> Result<u64, DrawError> {
    if layers > MAX_LAYERS { Err(DrawError::TooManyLayers(layers)) } else { Ok(layers) }
}

/// Some primitives of some instances.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub layer: u32,
    elements: Range<u32>,
    instances: Range<u32>,
    /// Whether it starts at an odd triangle of a strip.
    pub is_odd: bool,
    pub pixels: Rect,
}

impl Part {
    /// Takes in `next` if one draw call can do both.
    pub fn absorb(&mut self, next: &Self, topology: wgpu::PrimitiveTopology) -> bool {
        let Shape { corners, step } = Shape::new(topology);
        let follows = self.elements.end.checked_sub(corners - step) == Some(next.elements.start);
        if self.instances == next.instances && follows {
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

    fn primitives(self, elements: &Range<u32>) -> u64 {
        ((elements.len() as u32).saturating_sub(self.corners - self.step) / self.step).into()
    }
}
