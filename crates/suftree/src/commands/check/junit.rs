//! The report in the JUnit XML that CI systems show.

use super::Outcome;

pub fn report(suite: &str, outcomes: &[Outcome]) -> String {
    let failures = outcomes.iter().filter(|outcome| !outcome.failure.is_empty()).count();
    let counts = format!(r#"tests="{}" failures="{failures}" errors="0""#, outcomes.len());
    let suite = escape(suite);
    let mut xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n  \
         <testsuite name=\"{suite}\" {counts}>\n"
    );
    for Outcome { subject, key, failure } in outcomes {
        xml += &format!(r#"    <testcase classname="{suite}" name="{}, {key}""#, escape(subject));
        xml += &match failure.first() {
            None => "/>\n".into(),
            Some(summary) => format!(
                ">\n      <failure message=\"{}\">{}</failure>\n    </testcase>\n",
                escape(summary),
                escape(&failure.join("\n"))
            ),
        };
    }
    xml + "  </testsuite>\n</testsuites>\n"
}

/// XML 1.0 cannot hold most control characters in any form, so they are written as Rust would.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\n' => escaped.push(c),
            ..' ' | '\u{fffe}' | '\u{ffff}' => escaped.extend(c.escape_unicode()),
            _ => escaped.push(c),
        }
    }
    escaped
}
