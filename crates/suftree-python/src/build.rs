//! Building: records are gathered first, so that their notices come before the long work.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;
use std::{panic, thread};

use index_builder::{Algorithm, Records};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use sequence_input::{Alphabet, Encoding, ReferenceOptions, References};

use crate::failure::{Failure, Result, choose};
use crate::letters::{Letters, bytes_of, shown};

const BETWEEN_SIGNALS: Duration = Duration::from_millis(20);
const ALPHABETS: [(&str, Alphabet); 3] =
    [("dna", Alphabet::Dna), ("protein", Alphabet::Protein), ("text", Alphabet::Text)];

/// One build: `read_files` or `read_strings`, and then `write`.
#[pyclass(frozen, module = "suftree._native")]
pub struct Builder {
    builder: index_builder::Builder,
    output: PathBuf,
    ignore_case: bool,
    memory: Option<u64>,
    cancelled: Arc<AtomicBool>,
    records: Mutex<Option<Records>>,
}

impl Builder {
    fn no_records(&self, alphabet: Alphabet) -> Records {
        let alphabet = match alphabet {
            Alphabet::Dna => index_builder::Alphabet::Dna,
            Alphabet::Protein => index_builder::Alphabet::Protein,
            Alphabet::Text => index_builder::Alphabet::Text,
        };
        let new = if self.ignore_case { Records::ignoring_case } else { Records::new };
        self.memory.into_iter().fold(new(alphabet), Records::memory)
    }

    fn swap_records(&self, records: Option<Records>) -> Option<Records> {
        let mut held = self.records.lock().unwrap_or_else(PoisonError::into_inner);
        std::mem::replace(&mut held, records)
    }

    fn go_on(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) {
            Err(index_builder::Error::Cancelled.into())
        } else {
            Ok(())
        }
    }

    /// Python runs its signal handlers on the main thread alone, and progress is reported from any.
    /// So `work` gets a thread of its own, and this one sets `cancelled` if a handler raises.
    fn interruptibly<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T> + Send,
    ) -> Result<T> {
        py.detach(|| {
            thread::scope(|scope| {
                let (running, ended) = mpsc::channel::<()>();
                let worker = thread::Builder::new().spawn_scoped(scope, move || {
                    let _running = running;
                    work()
                });
                let (worker, mut signals) = (worker.map_err(PyErr::from)?, Ok(()));
                while signals.is_ok()
                    && ended.recv_timeout(BETWEEN_SIGNALS) == Err(mpsc::RecvTimeoutError::Timeout)
                {
                    signals = Python::attach(|py| py.check_signals());
                }
                self.cancelled.store(signals.is_err(), Relaxed);
                let outcome = worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
                signals?;
                outcome
            })
        })
    }
}

#[pymethods]
impl Builder {
    #[new]
    fn new(
        output: PathBuf,
        ignore_case: bool,
        memory: Option<u64>,
        meta: BTreeMap<String, String>,
        algorithm: &str,
        threads: usize,
    ) -> Result<Self> {
        let algorithms =
            [("sort", Algorithm::Sort), ("dc3", Algorithm::Dc3), ("ukkonen", Algorithm::Ukkonen)];
        let algorithm = choose("algorithm", algorithm, &algorithms)?;
        let cancelled = Arc::new(AtomicBool::new(false));
        let stop = cancelled.clone();
        let builder = index_builder::Builder::new().algorithm(algorithm).threads(threads);
        let builder = builder.progress(move |_| {
            if stop.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let builder = memory.into_iter().fold(builder, index_builder::Builder::memory);
        let builder =
            meta.into_iter().fold(builder, |builder, (key, value)| builder.meta(key, value));
        Ok(Self { builder, output, ignore_case, memory, cancelled, records: Mutex::new(None) })
    }

    /// Returns the notices.
    fn read_files(
        &self,
        py: Python<'_>,
        paths: Vec<PathBuf>,
        alphabet: Option<&str>,
        lines: bool,
        encoding: Option<&str>,
        raw: bool,
    ) -> Result<Vec<String>> {
        let alphabet = alphabet.map(|name| choose("alphabet", name, &ALPHABETS)).transpose()?;
        let encoding = encoding.map(str::parse::<Encoding>).transpose();
        let encoding = encoding.map_err(|cause| PyValueError::new_err(cause.to_string()))?;
        let options = ReferenceOptions::new().alphabet(alphabet).lines(lines).raw(raw);
        self.interruptibly(py, || {
            sequence_input::check_output(&paths, &self.output)?;
            index_builder::check_output(&self.output)?;
            let mut references = References::open(&paths, &options.encoding(encoding))?;
            let mut records = self.no_records(references.alphabet());
            while let Some(header) = references.next_record()? {
                records.begin(header.name(), header.description())?;
                while let Some(letters) = references.next_letters()? {
                    records.extend(letters)?;
                    self.go_on()?;
                }
            }
            self.swap_records(Some(records));
            Ok(references.take_notices().iter().map(ToString::to_string).collect())
        })
    }

    fn read_strings(&self, pairs: &Bound<'_, PyAny>, alphabet: &str) -> Result<()> {
        let letters = Letters::new(choose("alphabet", alphabet, &ALPHABETS)?);
        index_builder::check_output(&self.output)?;
        let mut records = self.no_records(letters.alphabet());
        for pair in pairs.try_iter()? {
            let (name, sequence): (Bound<'_, PyAny>, Bound<'_, PyAny>) = pair?.extract()?;
            let (name, sequence) = (bytes_of(&name)?, bytes_of(&sequence)?);
            if let Some(cause) = letters.objection(&sequence) {
                let remedy = "correct it, or choose another alphabet";
                return Err(Failure::input(format!("record {}: {cause}; {remedy}", shown(&name))));
            }
            records.push(name, sequence)?;
        }
        if records.symbols() == 0 {
            return Err(Failure::input("there is no sequence at all; give at least one letter"));
        }
        self.swap_records(Some(records));
        Ok(())
    }

    fn write(&self, py: Python<'_>) -> Result<()> {
        let records = self.swap_records(None).ok_or_else(|| Failure::input("nothing was read"))?;
        self.interruptibly(py, || Ok(self.builder.build(records, &self.output).map(drop)?))
    }
}
