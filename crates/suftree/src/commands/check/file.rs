//! The user's file: read strictly, and rewritten with its comments and layout.

use std::collections::HashSet;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{fs, process};

use anyhow::{Result, anyhow, bail};
use toml_edit::{Array, Document, DocumentMut, Item, RawString, Table, Value};

use crate::options::is_dash;
use crate::table::printable;

const MAX_BYTES: u64 = 1 << 28;

/// What a key's value must be.
#[derive(Clone, Copy)]
enum Kind {
    Text,
    Flag,
    /// TOML's integers end at 2⁶³, so a greater one is written as a string.
    Number,
    Mismatches,
    Strand,
    Listing,
}

const INDEX_KEYS: &[(&str, Kind)] = &[
    ("digest", Kind::Text),
    ("alphabet", Kind::Text),
    ("ignore_case", Kind::Flag),
    ("symbols", Kind::Number),
    ("leaves", Kind::Number),
    ("inner_nodes", Kind::Number),
    ("distinct_substrings", Kind::Number),
    ("longest_repeat", Kind::Number),
    ("max_file_bytes", Kind::Number),
    ("record_count", Kind::Number),
    ("records", Kind::Listing),
];
const PATTERN_KEYS: &[(&str, Kind)] = &[
    ("name", Kind::Text),
    ("sequence", Kind::Text),
    ("mismatches", Kind::Mismatches),
    ("strand", Kind::Strand),
    ("count", Kind::Number),
    ("hits", Kind::Listing),
];

impl Kind {
    /// What to give instead, if `item` is not of this kind.
    fn objection(self, item: &Item) -> Option<&'static str> {
        let text = item.as_str();
        let (fits, wanted) = match self {
            Self::Text => (text.is_some(), "a string in quotes"),
            Self::Flag => (item.is_bool(), "true or false"),
            Self::Number => (number(item).is_some(), "a whole number from 0 up"),
            Self::Mismatches => (
                number(item).is_some_and(|n| n <= u32::MAX.into()),
                "a small whole number from 0 up",
            ),
            Self::Strand => (
                matches!(text, Some("both" | "forward" | "reverse")),
                r#""both", "forward" or "reverse""#,
            ),
            Self::Listing => (
                text.is_some_and(|text| text.starts_with("sha256:"))
                    || item.as_array().is_some_and(|rows| rows.iter().all(Value::is_str)),
                r#"a list of strings or "sha256:…", as --update writes them"#,
            ),
        };
        (!fits).then_some(wanted)
    }
}

pub fn number(item: &Item) -> Option<u128> {
    item.as_integer().map_or_else(|| item.as_str()?.parse().ok(), |n| n.try_into().ok())
}

/// A file whose keys are all known and whose values are all of the right kind.
pub struct CheckFile {
    pub name: String,
    pub document: DocumentMut,
    path: PathBuf,
    text: String,
}

impl CheckFile {
    /// For an `update`, the file may be missing and its patterns may lack answers.
    pub fn read(path: &Path, update: bool) -> Result<Self> {
        let name = printable(path.as_os_str().as_encoded_bytes());
        let mut text = String::new();
        let read = match is_dash(path) {
            true => io::stdin().take(MAX_BYTES).read_to_string(&mut text),
            false => fs::File::open(path).and_then(|f| f.take(MAX_BYTES).read_to_string(&mut text)),
        };
        match read {
            Ok(len) if len as u64 == MAX_BYTES => {
                bail!("{name} is too large to be a file of answers")
            }
            Err(cause) if !(update && cause.kind() == io::ErrorKind::NotFound) => bail!(
                "cannot read {name}: {cause}; give a TOML file in UTF-8, or make one with --update"
            ),
            _ => {}
        }
        let document = Document::parse(text.as_str()).map_err(|cause| {
            let place = place(&name, &text, cause.span());
            anyhow!("{place}: this is not TOML: {}; correct it", printable(cause.message().trim()))
        })?;
        validate(&document, update)
            .map_err(|(span, cause)| anyhow!("{}: {cause}", place(&name, &text, span)))?;
        let mut document = document.into_mut();
        if update && !document.contains_key("index") {
            // Comments at the end of the file belong to what stands above them.
            let mut table = Table::new();
            let last = document.trailing().as_str().unwrap_or_default().trim_end();
            let gap = if last.is_empty() { "" } else { "\n" };
            table
                .decor_mut()
                .set_prefix(format!("{last}{gap}{}", if text.is_empty() { "" } else { "\n" }));
            document.set_trailing("");
            document.insert("index", Item::Table(table));
        }
        Ok(Self { name, document, path: path.into(), text })
    }

    /// Replaces the file in one step, and says whether it changed.
    pub fn save(&self) -> Result<bool> {
        let text = self.document.to_string();
        if text.lines().eq(self.text.lines()) {
            return Ok(false);
        }
        let path = fs::canonicalize(&self.path).unwrap_or_else(|_| self.path.clone());
        let partial = path.with_extension(format!("partial{}", process::id()));
        let written = fs::write(&partial, text).and_then(|()| {
            if let Ok(old) = fs::metadata(&path) {
                fs::set_permissions(&partial, old.permissions())?;
            }
            fs::rename(&partial, &path)
        });
        written.map(|()| true).map_err(|cause| {
            let _ = fs::remove_file(&partial);
            anyhow!("cannot write {}: {cause}; check that its folder is writable", self.name)
        })
    }
}

fn place(name: &str, text: &str, span: Option<Range<usize>>) -> String {
    let line = |start| text.bytes().take(start).filter(|&byte| byte == b'\n').count() + 1;
    span.map_or(name.into(), |span| format!("{name}, line {}", line(span.start)))
}

/// A place in the file, and what is wrong there.
type Objection = (Option<Range<usize>>, String);

fn validate(root: &Table, update: bool) -> Result<(), Objection> {
    let mut has_answers = false;
    for (key, item) in root {
        match (key, item) {
            ("index", Item::Table(table)) => {
                validate_keys(table, "[index]", INDEX_KEYS)?;
                has_answers |= !table.is_empty();
            }
            ("pattern", Item::ArrayOfTables(tables)) => {
                let mut names = HashSet::new();
                tables.iter().try_for_each(|table| validate_pattern(table, &mut names, update))?;
                has_answers = true;
            }
            _ => {
                let cause = format!(
                    "unknown key or table `{}`; the file has one [index] table and [[pattern]] tables",
                    printable(key)
                );
                return Err((root.key(key).and_then(|key| key.span()), cause));
            }
        }
    }
    if has_answers || update {
        return Ok(());
    }
    Err((None, "there is nothing to check; add [[pattern]] tables and run with --update".into()))
}

fn validate_pattern<'a>(
    table: &'a Table,
    names: &mut HashSet<&'a str>,
    update: bool,
) -> Result<(), Objection> {
    validate_keys(table, "[[pattern]]", PATTERN_KEYS)?;
    let cause = match table.get("name").and_then(Item::as_str) {
        Some(name) if table.contains_key("sequence") => {
            if !names.insert(name) {
                format!("two patterns are named '{}'; rename one", printable(name))
            } else if update || table.contains_key("count") || table.contains_key("hits") {
                return Ok(());
            } else {
                format!(
                    "pattern '{}' has nothing to check; record its answers with --update",
                    printable(name)
                )
            }
        }
        _ => "a [[pattern]] needs a `name` and a `sequence`".into(),
    };
    Err((table.span(), cause))
}

fn validate_keys(table: &Table, title: &str, known: &[(&str, Kind)]) -> Result<(), Objection> {
    for (key, item) in table {
        let cause = match known.iter().find(|(name, _)| *name == key) {
            Some((_, kind)) => {
                kind.objection(item).map(|wanted| format!("`{key}` must be {wanted}"))
            }
            None => {
                let names: Vec<_> = known.iter().map(|(name, _)| *name).collect();
                Some(format!(
                    "unknown key `{}` in {title}, which takes {}",
                    printable(key),
                    names.join(", ")
                ))
            }
        };
        if let Some(cause) = cause {
            return Err((table.key(key).and_then(|key| key.span()), cause));
        }
    }
    Ok(())
}

/// A list with a row on each line.
pub fn list(rows: &[String]) -> Value {
    let mut array = Array::new();
    for row in rows {
        array.push_formatted(Value::from(row).decorated("\n    ", ""));
    }
    if !rows.is_empty() {
        array.set_trailing_comma(true);
        array.set_trailing("\n");
    }
    array.into()
}

/// Sets `key`, keeping the comments around its old value. Those within an old list move above it.
pub fn set(table: &mut Table, key: &str, mut value: Value) {
    let Some((mut key, Item::Value(old))) = table.get_key_value_mut(key) else {
        table.insert(key, Item::Value(value));
        return;
    };
    if let Some(rows) = old.as_array() {
        let around = rows.iter().flat_map(|row| [row.decor().prefix(), row.decor().suffix()]);
        let texts = around.flatten().chain([rows.trailing()]).filter_map(RawString::as_str);
        let mut above =
            key.leaf_decor().prefix().and_then(RawString::as_str).unwrap_or("").to_owned();
        for comment in texts.flat_map(str::lines).map(str::trim).filter(|line| !line.is_empty()) {
            above.extend([comment, "\n"]);
        }
        key.leaf_decor_mut().set_prefix(above);
    }
    *value.decor_mut() = old.decor().clone();
    *old = value;
}
