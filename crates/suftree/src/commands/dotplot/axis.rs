//! Records laid end to end, and the ticks and names that there is room for.

use std::cmp::Reverse;

use index_reader::Alphabet;

/// The least distances between ticks and between names, in points.
const TICK_SPACING: f64 = 70.0;
const NAME_SPACING: f32 = 14.0;

/// The names of 1, a thousand, a million and a billion symbols.
pub fn units(alphabet: Alphabet) -> [&'static str; 4] {
    match alphabet {
        Alphabet::Dna => ["bp", "kb", "Mb", "Gb"],
        Alphabet::Protein => ["aa", "k aa", "M aa", "G aa"],
        _ => ["B", "kB", "MB", "GB"],
    }
}

/// Text that is safe to show: what is not UTF-8, or not allowed in XML, becomes U+FFFD.
fn legible(bytes: &[u8]) -> String {
    let show = |c: char| match c {
        '\t' => ' ',
        _ if c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}') => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    String::from_utf8_lossy(bytes).chars().map(show).collect()
}

pub struct Axis<'a> {
    pub title: String,
    names: Vec<&'a [u8]>,
    /// Where each record starts, and where the last ends.
    starts: Vec<u64>,
}

/// A record's name and its stretch of the axis, in points.
pub struct Name {
    pub text: String,
    pub middle: f32,
    pub room: f32,
}

impl<'a> Axis<'a> {
    /// A lone record lends the title its name and `description`; several go by their `source`.
    pub fn new(
        source: String,
        description: &[u8],
        records: impl Iterator<Item = (&'a [u8], u64)>,
    ) -> Self {
        let (mut names, mut starts, mut end) = (Vec::new(), vec![0], 0u64);
        for (name, len) in records {
            end = end.saturating_add(len);
            names.push(name);
            starts.push(end);
        }
        let title = match names[..] {
            [name] => legible([name, description].join(&b' ').trim_ascii_end()),
            _ => legible(format!("{source}, {} records", grouped(names.len() as u64)).as_bytes()),
        };
        Self { title, names, starts }
    }

    pub fn len(&self) -> u64 {
        self.starts[self.names.len()].max(1)
    }

    #[inline]
    pub fn start(&self, record: usize) -> u64 {
        self.starts.get(record).copied().unwrap_or(0)
    }

    fn place(&self, position: u64, extent: f32) -> f32 {
        (position as f64 / self.len() as f64) as f32 * extent
    }

    /// Round positions on an axis of `extent` points, with their labels.
    pub fn ticks(&self, extent: f32, alphabet: Alphabet) -> Vec<(f32, String)> {
        let least = self.len() as f64 * TICK_SPACING / f64::from(extent);
        let mut steps = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
        let step = steps.find(|&step| step as f64 >= least).unwrap_or(u64::MAX);
        let power = (self.len().ilog10() / 3).min(3);
        let (unit, name) = (1000u64.pow(power), units(alphabet)[power as usize]);
        let decimals = unit.ilog10().saturating_sub(step.ilog10()) as usize;
        let label = |position: u64| match position {
            0 => "0".into(),
            _ => format!("{:.decimals$} {name}", position as f64 / unit as f64),
        };
        (0..=self.len() / step).map(|n| (self.place(n * step, extent), label(n * step))).collect()
    }

    /// The borders between records, at most one a point, each with the width of the wider
    /// record beside it.
    pub fn borders(&self, extent: f32) -> Vec<(f32, f32)> {
        let mut borders: Vec<(f32, f32)> = Vec::new();
        for around in self.starts.windows(3) {
            let wider = (around[1] - around[0]).max(around[2] - around[1]);
            let (at, room) = (self.place(around[1], extent), self.place(wider, extent));
            match borders.last_mut() {
                Some(last) if at - last.0 < 1.0 => last.1 = last.1.max(room),
                _ => borders.push((at, room)),
            }
        }
        borders
    }

    /// As many names as fit side by side; longer records come first. The title names a lone one.
    pub fn names(&self, extent: f32) -> Vec<Name> {
        if self.names.len() == 1 {
            return Vec::new();
        }
        let len = |record: usize| self.starts[record + 1] - self.starts[record];
        let mut records: Vec<usize> = (0..self.names.len()).filter(|&r| len(r) > 0).collect();
        records.sort_by_key(|&record| Reverse(len(record)));
        let mut names: Vec<Name> = Vec::new();
        for record in records {
            let room = self.place(len(record), extent);
            let middle = self.place(self.starts[record], extent) + room / 2.0;
            if names.iter().all(|name| (name.middle - middle).abs() >= NAME_SPACING) {
                names.push(Name { text: legible(self.names[record]), middle, room });
            }
        }
        names
    }
}

/// A number with commas between its thousands.
pub fn grouped(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}
