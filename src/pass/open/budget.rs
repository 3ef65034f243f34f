//! Keeps what is recorded for a host within Metal's number of command buffers.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::pass::error::DrawError;

/// Metal loses the device past 4,096 that are not submitted. The rest are left to the host.
const METAL_LIMIT: u64 = 3840;

#[derive(Debug)]
pub(super) struct Budget {
    limit: Option<u64>,
    held: Arc<AtomicU64>,
}

/// Gives its command buffers back when the encoder has run, or has been dropped.
struct Loan(Arc<AtomicU64>, u64);

impl Drop for Loan {
    fn drop(&mut self) {
        self.0.fetch_sub(self.1, Relaxed);
    }
}

impl Budget {
    pub fn new(backend: wgpu::Backend) -> Self {
        Self {
            limit: (backend == wgpu::Backend::Metal).then_some(METAL_LIMIT),
            held: Arc::default(),
        }
    }

    /// wgpu takes two command buffers for a pass, and one more for the transfers before it.
    pub fn take(
        &self,
        encoder: &wgpu::CommandEncoder,
        passes: u64,
        transfers: u64,
    ) -> Result<(), DrawError> {
        let Some(limit) = self.limit else { return Ok(()) };
        let (needed, left) =
            (2 * passes + transfers, limit.saturating_sub(self.held.load(Relaxed)));
        // A pass that is not split costs what the host's own would have.
        if passes > 1 && needed > left {
            return Err(DrawError::TooManyCommandBuffers { needed, left });
        }
        self.held.fetch_add(needed, Relaxed);
        let loan = Loan(self.held.clone(), needed);
        encoder.on_submitted_work_done(move || drop(loan));
        Ok(())
    }
}

#[cfg(all(test, feature = "wgpu-31"))]
mod tests {
    use super::*;

    #[test]
    fn on_metal_passes_are_refused_until_earlier_ones_have_run_or_are_dropped() {
        let (device, queue) = wgpu::Device::noop(&Default::default());
        let encoder = || device.create_command_encoder(&Default::default());
        let (budget, first, second) = (Budget::new(wgpu::Backend::Metal), encoder(), encoder());
        let too_many = |needed, left| Err(DrawError::TooManyCommandBuffers { needed, left });

        assert_eq!(budget.take(&first, 1401, 1400), too_many(4202, 3840));
        assert_eq!(budget.take(&first, 1000, 1000), Ok(()));
        let refusal = budget.take(&second, 1000, 1000);
        assert_eq!(refusal, too_many(3000, 840));
        let message = refusal.unwrap_err().to_string();
        assert!(["submit", "footprints", "Policy::Native"].iter().all(|it| message.contains(it)));

        queue.submit([first.finish()]);
        device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        assert_eq!(budget.take(&second, 1000, 1000), Ok(()));
        drop(second);
        assert_eq!(budget.take(&encoder(), 1280, 1280), Ok(()));
        assert_eq!(Budget::new(wgpu::Backend::Vulkan).take(&encoder(), 9999, 9999), Ok(()));
    }
}
