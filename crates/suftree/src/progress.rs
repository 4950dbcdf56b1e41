//! A one-line progress bar, drawn by a thread of its own so that the work only stores numbers.

use std::io::{self, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use index_reader::Index;

pub const CLEAR_LINE: &str = "\r\x1b[K";
/// Work that ends sooner than this never shows a bar.
const TICK: Duration = Duration::from_millis(300);
const WIDTH: usize = 24;

/// The bar. Dropping it wipes the line.
pub struct Meter {
    gauge: Gauge,
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

/// Moves a bar, from any thread.
#[derive(Clone)]
pub struct Gauge(Option<Arc<Mutex<State>>>);

struct State {
    stage: String,
    since: Instant,
    done: u64,
    /// 0 if it is not known.
    total: u64,
}

impl Meter {
    pub fn hidden() -> Self {
        Self { gauge: Gauge(None), painter: None }
    }

    pub fn start(stage: &str) -> Self {
        let state = State { stage: stage.into(), since: Instant::now(), done: 0, total: 0 };
        let gauge = Gauge(Some(Arc::new(Mutex::new(state))));
        let ((stop, stopped), shown) = (mpsc::channel(), gauge.clone());
        let paint = move || {
            let mut line = String::new();
            while stopped.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                shown.with(|state| line = state.line(state.since.elapsed()));
                let _ = io::stderr().write_all(format!("{CLEAR_LINE}{line}").as_bytes());
            }
            if !line.is_empty() {
                let _ = io::stderr().write_all(CLEAR_LINE.as_bytes());
            }
        };
        Self { gauge, painter: thread::Builder::new().spawn(paint).ok().map(|t| (stop, t)) }
    }

    pub fn is_shown(&self) -> bool {
        self.painter.is_some()
    }

    pub fn gauge(&self) -> Gauge {
        self.gauge.clone()
    }

    /// A `total` of 0 means that it is not known.
    pub fn set(&self, done: u64, total: u64) {
        self.gauge.with(|state| (state.done, state.total) = (done, total));
    }

    /// Shows how far a reader has come.
    pub fn follow(&self, reader: &sequence_input::Progress) {
        self.set(reader.bytes_read(), reader.bytes_total().unwrap_or(0));
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        if let Some((stop, painter)) = self.painter.take() {
            drop(stop);
            let _ = painter.join();
        }
    }
}

impl Gauge {
    /// A new `stage` starts the clock again.
    pub fn set(&self, stage: &str, done: u64, total: u64) {
        self.with(|state| {
            if state.stage != stage {
                (state.stage, state.since) = (stage.into(), Instant::now());
            }
            (state.done, state.total) = (done, total);
        });
    }

    fn with(&self, visit: impl FnOnce(&mut State)) {
        if let Some(state) = &self.0 {
            visit(&mut state.lock().unwrap_or_else(PoisonError::into_inner));
        }
    }
}

/// Moves a bar along the index, for results that come in the order of the text.
pub struct Sweep<'a> {
    index: &'a Index,
    meter: Meter,
    record: usize,
    /// The symbols in the records before `record`.
    before: u64,
}

impl<'a> Sweep<'a> {
    pub fn new(index: &'a Index, meter: Meter) -> Self {
        Self { index, meter, record: 0, before: 0 }
    }

    pub fn reach(&mut self, record: usize, position: u64) {
        if self.meter.is_shown() {
            let passed = (self.record..record).filter_map(|number| self.index.record(number));
            self.before = passed.fold(self.before, |sum, passed| sum.saturating_add(passed.len()));
            self.record = record;
            self.meter.set(self.before.saturating_add(position), self.index.symbols());
        }
    }
}

impl State {
    fn line(&self, spent: Duration) -> String {
        let (stage, spent) = (&self.stage, spent.as_secs_f64());
        if self.done == 0 || self.total == 0 {
            return format!("{stage}: {} so far", clock(spent));
        }
        let share = (self.done as f64 / self.total as f64).min(1.0);
        let bar = "#".repeat((share * WIDTH as f64) as usize);
        let left = clock(spent / share - spent);
        format!("{stage} [{bar:-<WIDTH$}] {:3.0}%, {left} left", share * 100.0)
    }
}

fn clock(seconds: f64) -> String {
    match seconds.ceil() as u64 {
        seconds @ ..120 => format!("{seconds} s"),
        seconds @ 120..7200 => format!("{} min", seconds / 60),
        seconds => format!("{} h {} min", seconds / 3600, seconds % 3600 / 60),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_gives_the_stage_and_the_time_left() {
        let mut state = State { stage: "sorting".into(), since: Instant::now(), done: 1, total: 4 };
        let minute = Duration::from_secs(60);
        assert_eq!(state.line(minute), "sorting [######------------------]  25%, 3 min left");
        state.total = 0;
        assert_eq!(state.line(minute), "sorting: 60 s so far");
    }
}
