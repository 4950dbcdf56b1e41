//! The time and peak memory of whole processes, and the time of library calls.

use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::project::{self, command};

/// What takes longer than this is run once.
const SLOW_SECONDS: f64 = 15.0;
/// Runs of a process that takes only milliseconds.
const BRIEF_RUNS: usize = 51;

#[derive(Clone, Copy, Debug)]
pub struct Timing {
    pub seconds: f64,
    /// The most resident bytes, pages of mapped files included.
    pub peak: Option<u64>,
}

impl Timing {
    /// This and `next`, one after the other.
    pub fn then(self, next: Self) -> Self {
        Self { seconds: self.seconds + next.seconds, peak: self.peak.max(next.peak) }
    }
}

/// One run, with standard output in `output`.
///
/// GNU time stands between, because a direct child would inherit this process's peak.
pub fn once(command: &Command, output: &Path) -> Result<Timing> {
    let peak_file = output.with_extension("peak");
    let mut timed = command!("time", "--format=%M", "--output", peak_file, command.get_program());
    let seconds = seconds_of(timed.args(command.get_args()), output)?;
    let kibibytes: u64 = project::read_text(&peak_file)?.trim().parse()?;
    Ok(Timing { seconds, peak: Some(kibibytes << 10) })
}

/// The median of three runs with the largest peak, or one run of a slow command.
pub fn process(command: &Command, output: &Path) -> Result<Timing> {
    repeated(|| once(command, output))
}

/// Like [`process`], for a run that needs more than one command.
pub fn repeated(mut run: impl FnMut() -> Result<Timing>) -> Result<Timing> {
    let first = run()?;
    if first.seconds > SLOW_SECONDS {
        return Ok(first);
    }
    let runs = [first, run()?, run()?];
    let peak = runs.iter().filter_map(|run| run.peak).max();
    Ok(Timing { seconds: median(runs.map(|run| run.seconds).to_vec()), peak })
}

/// The median of many runs, with nothing between that would add its own start.
pub fn brief(command: &mut Command, output: &Path) -> Result<Timing> {
    let runs = (0..BRIEF_RUNS).map(|_| seconds_of(command, output)).collect::<Result<_>>()?;
    Ok(Timing { seconds: median(runs), peak: None })
}

/// The median seconds of three calls, and the last one's answer.
pub fn call<T>(mut work: impl FnMut() -> Result<T>) -> Result<(f64, T)> {
    let mut seconds = Vec::new();
    loop {
        let start = Instant::now();
        let answer = work()?;
        seconds.push(start.elapsed().as_secs_f64());
        if seconds.len() == 3 {
            return Ok((median(seconds), answer));
        }
    }
}

/// The seconds of one run. It works in the folder of `output`, where peers leave their litter.
pub fn seconds_of(command: &mut Command, output: &Path) -> Result<f64> {
    let log = output.with_extension("log");
    command.current_dir(output.parent().context("the output has no folder")?);
    command.stdin(Stdio::null()).stdout(File::create(output)?).stderr(File::create(&log)?);
    let start = Instant::now();
    let status = command.status().with_context(|| project::not_started(command))?;
    let seconds = start.elapsed().as_secs_f64();
    let complaint = project::read(&log)?;
    let complaint = String::from_utf8_lossy(&complaint);
    ensure!(status.success(), "{command:?} failed ({status}):\n{complaint}");
    Ok(seconds)
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Brings a file into the page cache.
pub fn warm(path: &Path) -> Result<()> {
    let mut file = File::open(path).with_context(|| format!("cannot open {}", path.display()))?;
    std::io::copy(&mut file, &mut std::io::sink())?;
    Ok(())
}

/// Drops a synced file from the page cache: `dd` calls `posix_fadvise` with `DONTNEED`.
pub fn chill(path: &Path) -> Result<()> {
    let input = format!("if={}", path.display());
    project::run(&mut command!("dd", input, "iflag=nocache", "count=0", "status=none"))
}
