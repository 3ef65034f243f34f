//! Counts command buffers against Metal's limit, for everything that records to one queue.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError, Weak};

/// Metal loses the device past 4,096 that are not submitted. The rest are left to the host.
const METAL_LIMIT: u64 = 3840;

/// The count of each queue, under a hash of its device. The device itself would be kept alive.
static COUNTS: Mutex<Vec<(u64, Weak<AtomicU64>)>> = Mutex::new(Vec::new());

/// The command buffers that wait on a device's queue. Only Metal has a limit, and a count.
#[derive(Debug)]
pub(crate) struct CommandBudget(Option<Arc<AtomicU64>>);

/// Command buffers that are counted until this is dropped.
#[derive(Debug)]
struct Reservation {
    count: Arc<AtomicU64>,
    buffers: u64,
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.count.fetch_sub(self.buffers, Relaxed);
    }
}

impl CommandBudget {
    pub fn new(device: &wgpu::Device) -> Self {
        Self((device.adapter_info().backend == wgpu::Backend::Metal).then(|| shared_count(device)))
    }

    /// How many more may be recorded.
    pub fn left(&self) -> u64 {
        self.0.as_ref().map_or(u64::MAX, |count| METAL_LIMIT.saturating_sub(count.load(Relaxed)))
    }

    /// Counts `buffers` until `encoder` has run, or has been dropped.
    pub fn reserve(&self, encoder: &wgpu::CommandEncoder, buffers: u64) {
        if let Some(count) = &self.0 {
            count.fetch_add(buffers, Relaxed);
            let reservation = Reservation { count: count.clone(), buffers };
            encoder.on_submitted_work_done(move || drop(reservation));
        }
    }
}

fn shared_count(device: &wgpu::Device) -> Arc<AtomicU64> {
    let id = BuildHasherDefault::<DefaultHasher>::default().hash_one(device);
    let mut counts = COUNTS.lock().unwrap_or_else(PoisonError::into_inner);
    counts.retain(|(_, count)| count.strong_count() > 0);
    let known =
        counts.iter().find(|(other, _)| *other == id).and_then(|(_, count)| count.upgrade());
    known.unwrap_or_else(|| {
        let count = Arc::default();
        counts.push((id, Arc::downgrade(&count)));
        count
    })
}

#[cfg(all(test, feature = "wgpu-31"))]
mod tests {
    use super::*;

    #[test]
    fn all_that_record_to_one_queue_share_a_count_until_their_commands_have_run_or_are_dropped() {
        let [(device, queue), (other, _queue)] =
            [(); 2].map(|()| wgpu::Device::noop(&Default::default()));
        let [first, second, apart] =
            [&device, &device, &other].map(|device| CommandBudget(Some(shared_count(device))));
        let [submitted, dropped] =
            [(); 2].map(|()| device.create_command_encoder(&Default::default()));

        first.reserve(&submitted, 3000);
        second.reserve(&dropped, 40);
        assert_eq!([&first, &second, &apart].map(CommandBudget::left), [800, 800, 3840]);
        queue.submit([submitted.finish()]);
        device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        assert_eq!(second.left(), 3800);
        drop(dropped);
        assert_eq!(first.left(), 3840);
        assert_eq!(CommandBudget::new(&device).left(), u64::MAX);
    }
}
