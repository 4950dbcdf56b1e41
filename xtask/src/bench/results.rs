//! Measured figures with their targets, and the file that gathers them from run to run.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::timing::Timing;
use crate::project;

pub const SECONDS: &str = "s";

/// A bound on a row's ratio or, if it has none, on its value.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Target {
    AtLeast(f64),
    AtMost(f64),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Figure {
    pub value: f64,
    pub peak: Option<u64>,
}

/// One line of a table.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Row {
    pub what: String,
    pub unit: String,
    pub ours: f64,
    pub peak: Option<u64>,
    /// What ours is set against: a peer, or another run of suftree.
    pub other: Option<(String, Figure)>,
    pub ratio: Option<f64>,
    pub bar: Option<Target>,
    pub goal: Option<Target>,
}

impl Row {
    pub fn new(what: impl Into<String>, ours: f64, unit: &str) -> Self {
        Self { what: what.into(), unit: unit.into(), ours, ..Self::default() }
    }

    pub fn timed(what: impl Into<String>, timing: Timing) -> Self {
        Self { peak: timing.peak, ..Self::new(what, timing.seconds, SECONDS) }
    }

    /// Sets a peer's figure beside ours. The ratio is the peer's over ours: more is better.
    pub fn versus(&self, name: &str, figure: impl Into<Figure>) -> Self {
        let figure = figure.into();
        let ratio = Some(figure.value / self.ours);
        Self { ratio, other: Some((name.into(), figure)), ..self.clone() }
    }

    /// Sets another figure of suftree beside ours. The ratio is ours over it: less is better.
    pub fn relative_to(&self, name: &str, figure: impl Into<Figure>) -> Self {
        let row = self.versus(name, figure);
        Self { ratio: row.ratio.map(f64::recip), ..row }
    }

    pub fn bar(self, target: Target) -> Self {
        Self { bar: Some(target), ..self }
    }

    pub fn goal(self, target: Target) -> Self {
        Self { goal: Some(target), ..self }
    }

    pub const HEADINGS: [&str; 9] =
        ["measure", "suftree", "peak", "against", "its figure", "its peak", "ratio", "bar", "goal"];

    /// The text under each of [`Self::HEADINGS`]; empty where there is nothing to say.
    pub fn cells(&self) -> [String; 9] {
        let peak =
            |bytes: Option<u64>| bytes.map(|bytes| format!("{} MB", digits(bytes as f64 / 1e6)));
        let other = self.other.as_ref();
        [
            Some(self.what.clone()),
            Some(self.quantity(self.ours)),
            peak(self.peak),
            other.map(|(name, _)| name.clone()),
            other.map(|(_, figure)| self.quantity(figure.value)),
            other.and_then(|(_, figure)| peak(figure.peak)),
            self.ratio.map(|ratio| format!("{}×", digits(ratio))),
            self.bar.map(|target| self.verdict(target)),
            self.goal.map(|target| self.verdict(target)),
        ]
        .map(Option::unwrap_or_default)
    }

    /// The row as a line for the terminal.
    pub fn line(&self) -> String {
        let leads = ["", ": ", ", peak ", " | ", ": ", ", peak ", " | ", " | bar ", " | goal "];
        let cells = leads.into_iter().zip(self.cells()).filter(|(_, cell)| !cell.is_empty());
        cells.map(|(lead, cell)| format!("{lead}{cell}")).collect()
    }

    fn quantity(&self, value: f64) -> String {
        let (value, unit) = match self.unit.as_str() {
            SECONDS if value < 2e-6 => (value * 1e9, "ns"),
            SECONDS if value < 1e-3 => (value * 1e6, "µs"),
            SECONDS if value < 1.0 => (value * 1e3, "ms"),
            unit => (value, unit),
        };
        format!("{} {unit}", digits(value))
    }

    fn verdict(&self, target: Target) -> String {
        let found = self.ratio.unwrap_or(self.ours);
        let (sign, bound, met) = match target {
            Target::AtLeast(bound) => ("≥", bound, found >= bound),
            Target::AtMost(bound) => ("≤", bound, found <= bound),
        };
        let times = if self.ratio.is_some() { "×" } else { "" };
        let bound = (bound * 100.0).round() / 100.0;
        format!("{sign} {bound}{times} {}", if met { "met" } else { "**missed**" })
    }
}

impl From<Timing> for Figure {
    fn from(timing: Timing) -> Self {
        Self { value: timing.seconds, peak: timing.peak }
    }
}

impl From<f64> for Figure {
    fn from(value: f64) -> Self {
        Self { value, peak: None }
    }
}

/// About three significant digits.
pub fn digits(value: f64) -> String {
    let decimals = [100.0, 10.0].iter().filter(|&&limit| value < limit).count();
    format!("{value:.decimals$}")
}

/// A count with commas.
pub fn counted(count: usize) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", counted(count / 1000), count % 1000),
    }
}

/// A length of DNA.
pub fn bases(count: usize) -> String {
    let (unit, name) = match count {
        0..1_000_000 => (1e3, "kb"),
        1_000_000..1_000_000_000 => (1e6, "Mb"),
        _ => (1e9, "Gb"),
    };
    format!("{} {name}", (count as f64 / unit * 10.0).round() / 10.0)
}

/// The latest rows of each workload.
#[derive(Default, Serialize, Deserialize)]
pub struct Results {
    pub machine: String,
    pub workloads: BTreeMap<String, Vec<Row>>,
}

impl Results {
    pub fn path() -> PathBuf {
        project::target().join("bench/results.json")
    }

    pub fn load() -> Result<Self> {
        let path = Self::path();
        if !path.exists() {
            return Ok(Self::default());
        }
        serde_json::from_slice(&project::read(&path)?)
            .with_context(|| format!("{} is damaged; delete it", path.display()))
    }

    /// Puts `rows` in the place of a workload's earlier ones.
    pub fn replace(workload: &str, rows: &[Row]) -> Result<()> {
        let mut results = Self { machine: machine(), ..Self::load()? };
        results.workloads.insert(workload.into(), rows.to_vec());
        project::write(&Self::path(), serde_json::to_vec_pretty(&results)?)
    }
}

fn machine() -> String {
    let field = |file: &str, key: &str| {
        let text = std::fs::read_to_string(file).ok()?;
        Some(text.lines().find(|line| line.starts_with(key))?.split_once(':')?.1.trim().to_owned())
    };
    let processor = field("/proc/cpuinfo", "model name").unwrap_or(std::env::consts::ARCH.into());
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let memory = field("/proc/meminfo", "MemTotal")
        .and_then(|total| total.trim_end_matches(" kB").parse::<f64>().ok())
        .map(|kibibytes| format!(" with {:.0} GiB of memory", kibibytes / f64::from(1 << 20)));
    format!("Measured on {cores} cores of {processor}{}.", memory.unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::Target::{AtLeast, AtMost};
    use super::*;

    #[test]
    fn targets_bind_the_ratio_or_else_the_value() {
        let row = Row::new("build", 0.5, SECONDS);
        assert_eq!(
            row.versus("peer", 2.0).bar(AtLeast(3.5)).goal(AtLeast(5.0)).line(),
            "build: 500 ms | peer: 2.00 s | 4.00× | bar ≥ 3.5× met | goal ≥ 5× **missed**"
        );
        assert_eq!(row.relative_to("small", 0.01).bar(AtMost(25.0)).cells()[7], "≤ 25× **missed**");
        assert_eq!(row.bar(AtMost(1.0)).cells()[7], "≤ 1 met");
    }
}
