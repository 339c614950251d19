//! The handle through which a long study reports progress and is cancelled.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// Progress and cancellation of one study. Clones share one state, so another thread can watch.
#[derive(Clone, Debug)]
pub struct Control {
    shared: Arc<Shared>,
    /// The share of the whole that this handle's work makes up.
    weight: f64,
}

#[derive(Debug, Default)]
struct Shared {
    cancelled: AtomicBool,
    progress: AtomicU64,
}

impl Default for Control {
    fn default() -> Self {
        Self { shared: Arc::default(), weight: 1.0 }
    }
}

impl Control {
    /// Asks the study to stop soon and return what it has, marked as partial.
    pub fn cancel(&self) {
        self.shared.cancelled.store(true, Relaxed);
    }

    /// Whether [`Control::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.shared.cancelled.load(Relaxed)
    }

    /// The share of the whole work that is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        f64::from_bits(self.shared.progress.load(Relaxed)).min(1.0)
    }

    /// A handle for a study that makes up `share` of this one's work, and is cancelled with it.
    #[must_use]
    pub fn part(&self, share: f64) -> Self {
        Self { shared: Arc::clone(&self.shared), weight: self.weight * share }
    }

    /// Counts a further `share` of this handle's work as done.
    pub(crate) fn advance(&self, share: f64) {
        let add = |bits| Some((f64::from_bits(bits) + share * self.weight).to_bits());
        _ = self.shared.progress.fetch_update(Relaxed, Relaxed, add);
    }
}
