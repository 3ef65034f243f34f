//! A cache with a limit and counters.

use std::hash::Hash;
use std::num::NonZeroUsize;

use lru::LruCache;

use super::error_scope::late_error_count;

/// What a pipeline cache has done since it was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CacheStats {
    /// Pipelines that were built.
    pub created: u64,
    /// Look-ups that found their pipeline.
    pub hits: u64,
    /// Pipelines that were dropped to keep to the limit.
    pub evicted: u64,
}

/// Drops the entry that was used least recently.
#[derive(Debug)]
pub(crate) struct Cache<K: Hash + Eq, V> {
    entries: LruCache<K, V>,
    pub stats: CacheStats,
    /// The count of late errors when the entries were last known to be valid.
    late_errors: u64,
}

impl<K: Hash + Eq, V: Clone> Cache<K, V> {
    pub fn new(limit: usize) -> Self {
        // Unlike `LruCache::new`, this does not allocate for the whole limit at once.
        let mut entries = LruCache::unbounded();
        entries.resize(NonZeroUsize::new(limit).unwrap_or(NonZeroUsize::MIN));
        Self { entries, stats: CacheStats::default(), late_errors: late_error_count() }
    }

    pub fn get_or_create<E>(
        &mut self,
        key: K,
        create: impl FnOnce(&K) -> Result<V, E>,
    ) -> Result<V, E> {
        if std::mem::replace(&mut self.late_errors, late_error_count()) != self.late_errors {
            self.entries.clear();
        }
        if let Some(value) = self.entries.get(&key) {
            self.stats.hits += 1;
            return Ok(value.clone());
        }
        let value = create(&key)?;
        self.stats.created += 1;
        self.stats.evicted += u64::from(self.entries.push(key, value.clone()).is_some());
        Ok(value)
    }

    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.entries.iter().map(|(_, value)| value)
    }

    pub fn retain(&mut self, keep: impl Fn(&V) -> bool)
    where
        K: Clone,
    {
        let unwanted = self.entries.iter().filter(|(_, value)| !keep(value));
        for key in Vec::from_iter(unwanted.map(|(key, _)| key.clone())) {
            self.entries.pop(&key);
        }
    }

    pub fn clear(&mut self) {
        self.entries.clear();
    }
}
