//! What a host knows about where its primitives fall.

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
pub(in crate::pass) struct PendingOverlap {
    /// Without its footprints.
    overlap: Overlap<'static>,
    footprints: Vec<Footprint>,
}

impl PendingOverlap {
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
