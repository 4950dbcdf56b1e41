//! Writes the recorded results into docs/benchmarks.md and its chart.

use anyhow::{Context, Result, ensure};

use super::results::{Results, Row};
use super::{chart, workloads};
use crate::project;

/// Starts a table. The names of its workloads, or `machine`, follow up to the comment's end.
const BEGIN: &str = "<!-- results: ";
const END: &str = "<!-- end -->";

pub fn run() -> Result<()> {
    let results = Results::load()?;
    ensure!(!results.workloads.is_empty(), "nothing is recorded; run `cargo xtask bench` first");
    let page = project::root().join("docs/benchmarks.md");
    project::write(&page, rewrite(&project::read_text(&page)?, &results)?)?;
    project::write(&project::root().join("docs/images/benchmarks.svg"), chart::draw(&results))?;
    let missing: Vec<&str> = workloads::all()
        .map(|one| one.name)
        .filter(|name| rows(&results, name).is_empty())
        .collect();
    if !missing.is_empty() {
        eprintln!("not measured, and so in no new table: {}", missing.join(", "));
    }
    Ok(())
}

pub fn rows<'a>(results: &'a Results, workload: &str) -> &'a [Row] {
    results.workloads.get(workload).map_or(&[], Vec::as_slice)
}

/// Replaces each table of which anything was measured, and leaves the others as they are.
fn rewrite(page: &str, results: &Results) -> Result<String> {
    let mut pieces = page.split(BEGIN);
    let mut new = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (names, rest) = piece.split_once(" -->\n").context("a results marker is not closed")?;
        let (old, after) =
            rest.split_once(END).with_context(|| format!("`{names}` lacks `{END}`"))?;
        let fresh = match names {
            "machine" => Some(format!("{}\n", results.machine)),
            _ => table(names, results),
        };
        new += &format!("{BEGIN}{names} -->\n{}{END}{after}", fresh.as_deref().unwrap_or(old));
    }
    Ok(new)
}

/// The rows of some workloads, without the columns that none of them fills.
fn table(names: &str, results: &Results) -> Option<String> {
    let named = |name| rows(results, name).iter().map(move |row| (name, row.cells()));
    let body: Vec<(&str, [String; 9])> = names.split(' ').flat_map(named).collect();
    let is_filled = |&column: &usize| body.iter().any(|(_, cells)| !cells[column].is_empty());
    let columns: Vec<usize> = (0..Row::HEADINGS.len()).filter(is_filled).collect();
    let line = |first: &str, cell: &dyn Fn(usize) -> String| {
        let cells: String = columns.iter().map(|&column| format!(" {} |", cell(column))).collect();
        format!("| {first} |{cells}\n")
    };
    let mut table = line("workload", &|column| Row::HEADINGS[column].into());
    table += &line("---", &|_| "---".into());
    for (number, (name, cells)) in body.iter().enumerate() {
        // A figure of ours that meets several peers stands once.
        let above = number.checked_sub(1).map(|above| &body[above]);
        let repeats = above.is_some_and(|(_, above)| above[..3] == cells[..3]);
        let cell = |column: usize| {
            if repeats && column < 3 { String::new() } else { cells[column].clone() }
        };
        table += &line(if above.is_some_and(|above| above.0 == *name) { "" } else { name }, &cell);
    }
    (!body.is_empty()).then(|| format!("\n{table}\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_measured_tables_change() -> Result<()> {
        let mut results = Results::default();
        results.workloads.insert("B3".into(), vec![Row::new("size", 6.0, "bytes")]);
        let page =
            |table: &str| format!("a\n{BEGIN}B3 -->\n{table}{END}\n{BEGIN}B4 -->\nkept\n{END}\n");
        let table = "\n| workload | measure | suftree |\n| --- | --- | --- |\n| B3 | size | 6.00 bytes |\n\n";
        assert_eq!(rewrite(&page("old\n"), &results)?, page(table));
        Ok(())
    }

    #[test]
    fn every_workload_has_one_table() -> Result<()> {
        let page = project::read_text(&project::root().join("docs/benchmarks.md"))?;
        let markers = page.lines().filter_map(|line| line.strip_prefix(BEGIN));
        let names: Vec<&str> = markers.flat_map(|marker| marker.split(' ')).collect();
        for workload in workloads::all() {
            let tables = names.iter().filter(|&&name| name == workload.name).count();
            assert_eq!(tables, 1, "{}", workload.name);
        }
        Ok(())
    }
}
