//! The memory that resources are charged for.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crate::device::error::Error;
use crate::device::limits::MAX_SURFACE_MEMORY;

/// The memory that one device's resources take. It also tells whose they are.
#[derive(Debug, Default)]
pub(crate) struct Ledger {
    bytes: AtomicU64,
    any_freed: AtomicBool,
}

impl Ledger {
    pub fn charge(self: &Arc<Self>, bytes: u64) -> Result<Charge, Error> {
        let total = self.bytes.load(Ordering::Relaxed).saturating_add(bytes);
        if total > MAX_SURFACE_MEMORY {
            return Err(Error::TooMuchMemory(total));
        }
        self.bytes.fetch_add(bytes, Ordering::Relaxed);
        Ok(Charge { ledger: self.clone(), bytes })
    }

    pub fn check_owns(&self, charge: &Charge) -> Result<(), Error> {
        self.check_is(&charge.ledger)
    }

    pub fn check_is(&self, owner: &Self) -> Result<(), Error> {
        if std::ptr::eq(self, owner) { Ok(()) } else { Err(Error::ForeignResource) }
    }

    pub fn take_any_freed(&self) -> bool {
        self.any_freed.swap(false, Ordering::Relaxed)
    }
}

#[derive(Debug)]
pub(crate) struct Charge {
    ledger: Arc<Ledger>,
    bytes: u64,
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.ledger.bytes.fetch_sub(self.bytes, Ordering::Relaxed);
        self.ledger.any_freed.store(true, Ordering::Relaxed);
    }
}
