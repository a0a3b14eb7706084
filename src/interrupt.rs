//! Lets another thread end long work, as Ctrl-C in Python must.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static CURRENT: RefCell<Interrupt> = RefCell::default();
}

/// A request to stop, which the work looks at between its steps.
#[derive(Clone, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// That of the work on this thread.
    pub(crate) fn current() -> Self {
        CURRENT.with_borrow(Self::clone)
    }

    /// Does some work on this thread, and gives its result unless it was asked to stop.
    pub fn watch<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        CURRENT.set(self.clone());
        match catch_unwind(AssertUnwindSafe(work)) {
            Err(cause) if !cause.is::<Self>() => resume_unwind(cause),
            result => result.ok(),
        }
    }

    /// Asks the work to stop.
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Unwinds to `watch` if a stop is asked for. An error would be taken for a failed attempt, and
    /// the next one would start.
    pub(crate) fn check(&self) {
        if self.0.load(Ordering::Relaxed) {
            resume_unwind(Box::new(self.clone()));
        }
    }
}
