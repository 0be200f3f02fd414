//! A progress bar on standard error, if that is a terminal and the work takes over a second.

use exactmat::Progress;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

const DELAY: Duration = Duration::from_secs(1);
const FRAME: Duration = Duration::from_millis(100);
const LENGTH: u64 = 1000;

enum State {
    Waiting,
    Shown(ProgressBar),
    Ended,
}

fn state() -> MutexGuard<'static, State> {
    static STATE: Mutex<State> = Mutex::new(State::Waiting);
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn start(progress: Progress) {
    if !std::io::stderr().is_terminal() {
        return;
    }
    let watch = move || {
        let bar = ProgressBar::new(LENGTH);
        let [counted, open] = ["{spinner} {elapsed} {wide_bar} {percent:>3}%", "{spinner} {elapsed}"]
            .map(|template| ProgressStyle::with_template(template).expect("the template is well formed"));
        std::thread::sleep(DELAY);
        loop {
            let mut state = state();
            if matches!(*state, State::Ended) {
                return;
            }
            let fraction = progress.fraction();
            bar.set_style(if fraction.is_some() { &counted } else { &open }.clone());
            bar.update(|bar| bar.set_pos((fraction.unwrap_or(0.0) * LENGTH as f64) as u64));
            *state = State::Shown(bar.clone());
            drop(state);
            std::thread::sleep(FRAME);
        }
    };
    // Without a thread there is no bar, and the work goes on.
    let _ = std::thread::Builder::new().spawn(watch);
}

/// Takes the bar away for good.
pub fn end() {
    if let State::Shown(bar) = std::mem::replace(&mut *state(), State::Ended) {
        bar.finish_and_clear();
    }
}

/// Takes it away while `print` runs.
pub fn suspend(print: impl FnOnce()) {
    match &*state() {
        State::Shown(bar) => bar.suspend(print),
        _ => print(),
    }
}
