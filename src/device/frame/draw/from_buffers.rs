//! Adds a draw from the bound buffers.

use super::from_memory::pieces;
use crate::d3d9::IndexFormat;
use crate::device::bound::Stream;
use crate::device::error::Error;
use crate::device::frame::batch::{Batch, DrawRun, IndexSource, VertexBinding, push_run};
use crate::device::frame::lifecycle::{CachedDrawState, CachedSetup, Frame, FrameContext};
use crate::device::setup::DrawSetup;
use crate::device::vertex::*;

/// A software rasteriser takes about as long for a draw call as for this many hidden points.
const MAX_HIDDEN_POINTS: u32 = 4;

/// The strides of the draw's buffers, if wgpu can draw from them as they are.
#[inline]
pub(super) fn direct_strides(
    context: &FrameContext<'_>,
    setup: &DrawSetup,
    draw: &BufferDraw,
    info: &VertexRangeInfo,
) -> Option<Strides> {
    let (gpu, packer) = (context.gpu, &setup.packer);
    // Instances have no indices, and so cannot be sorted into layers either.
    let needs_layers = || {
        context
            .builder
            .plan_output(setup, &context.bound.states)
            .is_ok_and(|output| output.reads_copy())
    };
    if packer.makes_squares()
        && (draw.indices.is_some() || setup.is_drawn_per_sample() || needs_layers())
    {
        return None;
    }
    let needs_base_vertex = draw.indices.is_some() && draw.base_vertex != 0;
    let has_slots = draw.streams.len() <= MAX_SLOTS.min(gpu.limits.max_vertex_buffers as usize);
    if !(info.is_clean && draw.kind.is_list() && has_slots)
        || needs_base_vertex && !gpu.has_base_vertex
    {
        return None;
    }
    let mut strides = Strides::default();
    for (slot, Stream { buffer, offset, stride }) in strides.iter_mut().zip(&draw.streams) {
        // Metal reads a vertex as zeros unless its whole stride is in the buffer.
        let is_padded =
            u64::from(*offset) + info.span.end as u64 * u64::from(*stride) <= buffer.0.raw.size();
        let is_in_range =
            (4..=gpu.limits.max_vertex_buffer_array_stride.min(2048)).contains(stride);
        *slot = (is_padded && is_in_range && (offset | stride).is_multiple_of(4))
            .then_some(*stride as u16)?;
    }
    packer.can_skip(&strides).then_some(strides)
}

/// Notes which bytes of its vertex buffers the draw reads, so that an update of them waits for it.
fn note_vertices(batch: &mut Batch, draw: &BufferDraw, info: &VertexRangeInfo) {
    for Stream { buffer, offset, stride } in &draw.streams {
        let byte = |vertex: i64| u64::from(*offset) + vertex as u64 * u64::from(*stride);
        batch.note_read(&buffer.0, byte(info.span.start)..byte(info.span.end));
    }
}

impl Frame {
    /// A list is read where it is. Anything else is made into one: once, if wgpu blends and culls
    /// it, and otherwise at each draw. What lies wholly outside the view is not drawn.
    pub(super) fn add_from_buffers(
        &mut self,
        context: &mut FrameContext<'_>,
        current: &mut CachedSetup,
        draw: BufferDraw,
        info: &VertexRangeInfo,
    ) -> Result<CachedDrawState, Error> {
        let strides = direct_strides(context, &current.setup, &draw, info);
        let cached = self.join(context, current, strides)?;
        if cached.reads_copy || current.setup.cpu_cull.is_some() {
            return self.add_each_primitive(context, current, &draw, info, strides);
        }
        if strides.is_some() && current.setup.packer.makes_squares() {
            return self.add_instances(context, current, cached, &draw, info, strides);
        }
        let area = current.setup.area;
        let pixels =
            if info.is_clean { current.setup.projector.pixels_within(info.bounds) } else { area };
        let is_seen = !pixels.intersection(area).is_empty();
        let (state, layout) = (cached.state, &current.layout);
        if strides.is_none() {
            let lists = context.vertex_ranges.converted_lists(
                context.gpu,
                context.commands,
                &draw,
                layout,
                &current.setup.packer,
            )?;
            for ConvertedList { vertices, indices, elements } in
                lists.iter().filter(|_| is_seen).cloned()
            {
                let indices = IndexSource::Buffer(indices, IndexFormat::Index32, 0);
                let input =
                    self.input(context, current, VertexBinding::ConvertedList(vertices), indices)?;
                push_run(&mut self.batch.runs, 0, DrawRun { state, input, elements, pixels });
            }
        } else if is_seen {
            note_vertices(&mut self.batch, &draw, info);
            let (indices, elements) = match draw.indices {
                Some((buffer, drawn)) => {
                    let byte = |index: u32| u64::from(index) * buffer.format().bytes() as u64;
                    self.batch.note_read(&buffer.0, byte(drawn.start)..byte(drawn.end));
                    (
                        IndexSource::Buffer(
                            buffer.0.raw.clone(),
                            buffer.format(),
                            draw.base_vertex as i32,
                        ),
                        drawn,
                    )
                }
                None => (IndexSource::None, info.span.start as u32..info.span.end as u32),
            };
            let input =
                self.input(context, current, VertexBinding::Buffers(draw.streams), indices)?;
            push_run(&mut self.batch.runs, 0, DrawRun { state, input, elements, pixels });
        }
        Ok(cached)
    }

    /// Adds points as instances of a square. A software rasteriser gets only the stretches of them
    /// that are in view.
    fn add_instances(
        &mut self,
        context: &mut FrameContext<'_>,
        current: &mut CachedSetup,
        mut cached: CachedDrawState,
        draw: &BufferDraw,
        info: &VertexRangeInfo,
        strides: Option<Strides>,
    ) -> Result<CachedDrawState, Error> {
        let (first, area) = (info.span.start as u32, current.setup.area);
        for piece in pieces(draw.count) {
            if piece.start > 0 {
                cached = self.join(context, current, strides)?;
            }
            let (state, vertices) = (cached.state, VertexBinding::Buffers(draw.streams.clone()));
            let input = self.input(context, current, vertices, IndexSource::Instances)?;
            note_vertices(&mut self.batch, draw, info);
            let mut add = |elements, pixels| {
                push_run(&mut self.batch.runs, 0, DrawRun { state, input, elements, pixels });
            };
            let points = first + piece.start..first + piece.end;
            if !context.gpu.pays_for_instances {
                add(points, area);
                continue;
            }
            let (streams, DrawSetup { packer, projector, .. }) =
                (lock(&draw.streams), &current.setup);
            let positions = packer.own_positions.columns(VertexData::Streams(&streams));
            let mut end = None;
            projector.squares_within(&positions, points, area, |point, pixels| {
                let start = end.replace(point + 1).filter(|end| point - end <= MAX_HIDDEN_POINTS);
                add(start.unwrap_or(point)..point + 1, pixels);
            });
        }
        Ok(cached)
    }

    /// Lists the primitives in the batch, where they can be put in another order.
    fn add_each_primitive(
        &mut self,
        context: &mut FrameContext<'_>,
        current: &mut CachedSetup,
        draw: &BufferDraw,
        info: &VertexRangeInfo,
        strides: Option<Strides>,
    ) -> Result<CachedDrawState, Error> {
        let mut cached = self.join(context, current, strides)?;
        let area = current.setup.area;
        if info.is_clean
            && current.setup.projector.pixels_within(info.bounds).intersection(area).is_empty()
        {
            return Ok(cached);
        }
        for piece in pieces(draw.count) {
            if piece.start > 0 {
                cached = self.join(context, current, strides)?;
            }
            if strides.is_some() {
                let input = self.input(
                    context,
                    current,
                    VertexBinding::Buffers(draw.streams.clone()),
                    IndexSource::Listed,
                )?;
                let start = self.batch.indices.len();
                draw.with_primitives(|primitives| {
                    list_corners(primitives, piece, &mut self.batch.indices)
                });
                self.batch.add_listed(cached.state, input, start);
                note_vertices(&mut self.batch, draw, info);
            } else {
                let (input, start) =
                    (self.packed_input(context, current)?, self.batch.indices.len());
                draw.with_primitives(|primitives| {
                    self.batch.assembly(&current.setup).append(primitives, piece, !info.is_clean)
                });
                self.batch.add_listed(cached.state, input, start);
            }
        }
        Ok(cached)
    }
}

#[cfg(all(test, feature = "wgpu-31"))]
mod tests {
    use crate::d3d9::*;
    use crate::device::Geometry;

    #[test]
    fn an_adapter_without_a_base_vertex_gets_a_converted_list() {
        let [with, without] = [true, false].map(|has_base_vertex| {
            let mut device =
                crate::translation_tests::open(crate::Policy::Standard, Default::default());
            device.gpu.has_base_vertex = has_base_vertex;
            let target = device.create_render_target(4, 4, Format::A8R8G8B8, 1).unwrap();
            let vertices = device.create_vertex_buffer(&[[0f32; 3]; 4]).unwrap();
            let indices = device.create_index_buffer(IndexFormat::Index16, &[0u16, 1, 2]).unwrap();
            device.set_render_target(0, Some(&target)).unwrap();
            device.set_stream_source(0, Some(&vertices), 0, 12).unwrap();
            device.set_indices(Some(&indices)).unwrap();
            device
                .draw(
                    Geometry::buffered_indexed(PrimitiveType::TriangleList, 1, 0, 1)
                        .with_fvf(D3DFVF_XYZ),
                )
                .unwrap();
            device.submit().unwrap();
            device.stats().uploaded_bytes
        });
        // Three positions and three indices.
        assert_eq!(without - with, 3 * 12 + 3 * 4);
    }
}
