//! What a person can see of a long run and do about it: a progress line, and Ctrl-C.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::console::Console;
use super::exit::Exit;

/// How long a run goes before its line first shows, and between two redraws.
const REDRAW: Duration = Duration::from_millis(200);

/// Tools such as `timeout` signal twice at once, which must count as one press of Ctrl-C.
const SAME_PRESS: Duration = Duration::from_millis(500);

/// Returns to the start of the line and erases it.
const ERASE: &str = "\r\x1b[K";

/// One line on standard error that is redrawn in place, and erased when dropped.
pub struct ProgressLine {
    /// When the line was made or last drawn, and whether it has been drawn.
    state: Mutex<(Instant, bool)>,
}

impl ProgressLine {
    /// A line, if standard error is a terminal that can erase one.
    pub fn on_terminal() -> Option<Self> {
        let capable = || std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        (io::stderr().is_terminal() && capable()).then(|| Self { state: Mutex::new((Instant::now(), false)) })
    }

    /// Redraws the line, unless it was drawn a moment ago.
    pub fn draw(&self, text: impl FnOnce() -> String) {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        if state.0.elapsed() >= REDRAW {
            *state = (Instant::now(), true);
            let _ = Console::Stderr.write(format!("{ERASE}{}", text()).as_bytes());
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        if self.state.get_mut().is_ok_and(|state| state.1) {
            let _ = Console::Stderr.write(ERASE.as_bytes());
        }
    }
}

/// A flag that Ctrl-C sets. A later press ends the process at once.
pub fn interruption() -> Arc<AtomicBool> {
    let flag = Arc::new(AtomicBool::new(false));
    let (raised, mut first) = (Arc::clone(&flag), None);
    // Without a handler Ctrl-C ends the process, which loses the result but harms no file.
    let _ = ctrlc::set_handler(move || {
        raised.store(true, Ordering::Relaxed);
        if first.get_or_insert_with(Instant::now).elapsed() > SAME_PRESS {
            std::process::exit(Exit::Undecided as i32);
        }
    });
    flag
}
