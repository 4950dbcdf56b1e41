//! Texts that make a careless algorithm quadratic: ten times the text must cost about ten times.

use anyhow::{Result, ensure};

use crate::bench::answers;
use crate::bench::results::Target::AtMost;
use crate::bench::results::{Row, bases};
use crate::bench::session::Session;
use crate::bench::synthetic::{Random, SATELLITE, fibonacci_word, repeated};
use crate::bench::timing::Timing;
use crate::fasta::{self, Record};

/// Records each of `commands` at ten times `length` against itself at `length`.
fn tenfold(
    session: &mut Session,
    (text, length): (&str, usize),
    commands: &[&str],
    measure: impl Fn(&Session, usize) -> Result<Vec<Timing>>,
) -> Result<()> {
    let length = session.scaled(length);
    let (small, large) = (measure(session, length)?, measure(session, 10 * length)?);
    for ((command, small), large) in commands.iter().zip(small).zip(large) {
        let row = Row::timed(format!("`{command}`, {} of {text}", bases(10 * length)), large);
        session.record(row.relative_to(&bases(length), small).bar(AtMost(25.0)))?;
    }
    Ok(())
}

pub fn scaling(session: &mut Session) -> Result<()> {
    const COMMANDS: [&str; 4] = ["build", "matstats", "tandems", "palindromes --mirror"];
    for (name, unit) in [
        ("one letter", Some(&b"A"[..])),
        ("a 5-base satellite", Some(SATELLITE)),
        ("a Fibonacci word", None),
    ] {
        tenfold(session, (name, 200_000), &COMMANDS, |session, length| {
            let text = unit.map_or_else(|| fibonacci_word(length), |unit| repeated(unit, length));
            let input = session.file("text.fa");
            fasta::write(&input, &[Record::new("t", text)])?;
            let built = session.build(&input, "", session.file("text.stx"))?;
            let matstats = session.suftree(COMMANDS[1], &[&built.path, &input]);
            let (matstats, output) = session.time(&matstats, "ours.out")?;
            let to_the_end = (0..length).map(|at| format!("{at} {}", length - at)).collect();
            answers::columns(&output, &[1, 2])?.must_equal(&to_the_end, "the definition")?;
            let mut timings = vec![built.timing, matstats];
            for command in &COMMANDS[2..] {
                timings
                    .push(session.time(&session.suftree(command, &[&built.path]), "ours.out")?.0);
            }
            Ok(timings)
        })?;
    }
    Ok(())
}

pub fn unique_matches(session: &mut Session) -> Result<()> {
    const COMMANDS: [&str; 2] = ["match --mode mum-ref", "match --mode mum"];
    for (name, unit) in
        [("poly-A on both sides", &b"A"[..]), ("satellite on both sides", SATELLITE)]
    {
        tenfold(session, (name, 100_000), &COMMANDS, |session, length| {
            let mut random = Random(1);
            let (left, right) = (random.bases(1000), random.bases(1000));
            let [reference, query] = ["reference.fa", "query.fa"].map(|name| session.file(name));
            for (path, length) in [(&reference, length), (&query, length + length / 10)] {
                let bases = [&left[..], &repeated(unit, length), &right].concat();
                fasta::write(path, &[Record::new("t", bases)])?;
            }
            let index = session.build(&reference, "", session.file("text.stx"))?.path;
            let measure = |command: &&str| {
                let (timing, output) =
                    session.time(&session.suftree(command, &[&index, &query]), "ours.out")?;
                let found =
                    answers::pairs(&output)?.lines().any(|row| row.starts_with("t 0 t 0 +"));
                ensure!(found, "`{command}` misses the match through the left flank");
                Ok(timing)
            };
            COMMANDS.iter().map(measure).collect()
        })?;
    }
    Ok(())
}
