//! The memory that resources are charged for.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crate::device::error::Error;
use crate::device::limits::MAX_SURFACE_MEMORY;

/// The memory that one device's resources take. It also tells whose they are.
#[derive(Debug, Default)]
pub(crate) struct MemoryBudget {
    bytes: AtomicU64,
    any_freed: AtomicBool,
}

impl MemoryBudget {
    pub fn allocate(self: &Arc<Self>, bytes: u64) -> Result<Allocation, Error> {
        let total = self.bytes.load(Ordering::Relaxed).saturating_add(bytes);
        if total > MAX_SURFACE_MEMORY {
            return Err(Error::TooMuchMemory(total));
        }
        self.bytes.fetch_add(bytes, Ordering::Relaxed);
        Ok(Allocation { memory: self.clone(), bytes })
    }

    pub fn check_owns(&self, allocation: &Allocation) -> Result<(), Error> {
        self.check_is(&allocation.memory)
    }

    pub fn check_is(&self, owner: &Self) -> Result<(), Error> {
        if std::ptr::eq(self, owner) { Ok(()) } else { Err(Error::ForeignResource) }
    }

    pub fn take_any_freed(&self) -> bool {
        self.any_freed.swap(false, Ordering::Relaxed)
    }
}

#[derive(Debug)]
pub(crate) struct Allocation {
    memory: Arc<MemoryBudget>,
    bytes: u64,
}

impl Drop for Allocation {
    fn drop(&mut self) {
        self.memory.bytes.fetch_sub(self.bytes, Ordering::Relaxed);
        self.memory.any_freed.store(true, Ordering::Relaxed);
    }
}
