//! The limits of one run, and its reports of progress.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// How far a run has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The bins of the best packing so far.
    pub bins: usize,
    /// The best proven lower bound so far.
    pub lower_bound: usize,
    /// The nodes of the search so far.
    pub nodes: u64,
    /// The time since the run began.
    pub elapsed: Duration,
}

/// Receives [`Progress`], from any thread.
pub(crate) type Observer = Arc<dyn Fn(Progress) + Send + Sync>;

/// What a long computation must obey. Time may only end it, never steer it, so that results repeat.
#[derive(Clone)]
pub(crate) struct Control {
    /// When the run began.
    pub start: Instant,
    /// How long it may take.
    pub time_limit: Duration,
    /// Set from outside to end it early.
    pub cancel: Option<Arc<AtomicBool>>,
    /// Told of progress.
    pub observer: Option<Observer>,
    /// The most threads to use, at least 1.
    pub threads: usize,
    /// The source of every random choice.
    pub seed: u64,
}

impl Control {
    /// Whether the time is up or the run was cancelled.
    pub fn stopped(&self) -> bool {
        self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) || self.start.elapsed() >= self.time_limit
    }

    /// Tells the observer of the current bounds.
    pub fn report(&self, bins: usize, lower_bound: usize, nodes: u64) {
        if let Some(observer) = &self.observer {
            observer(Progress { bins, lower_bound, nodes, elapsed: self.start.elapsed() });
        }
    }
}
