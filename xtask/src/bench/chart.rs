//! A bar chart of suftree's speed over each peer's, on a logarithmic axis.

use super::report::rows;
use super::results::{Results, Row, SECONDS, Target, digits};
use super::workloads::STANDARD;

const WIDTH: f64 = 900.0;
const PLOT_LEFT: f64 = 410.0;
const PLOT_WIDTH: f64 = 440.0;
const TOP: f64 = 64.0;
const ROW_HEIGHT: f64 = 22.0;
/// Okabe and Ito's blue and vermilion, which colour-blind people can tell apart.
const AHEAD: &str = "#0072b2";
const BEHIND: &str = "#d55e00";

fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    let content = content.replace('&', "&amp;").replace('<', "&lt;");
    format!("<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}'>{content}</text>\n")
}

fn bar_mark(x: f64, y: f64) -> String {
    format!("<path d='M{x:.1} {:.1}v18' stroke='black' stroke-width='2'/>\n", y - 9.0)
}

fn goal_mark(x: f64, y: f64) -> String {
    format!("<circle cx='{x:.1}' cy='{y:.1}' r='4' fill='white' stroke='black'/>\n")
}

fn bound(target: Option<Target>) -> Option<f64> {
    target.map(|(Target::AtLeast(bound) | Target::AtMost(bound))| bound)
}

pub fn draw(results: &Results) -> String {
    let numbered = STANDARD.iter().map(|one| one.name).filter(|name| name.starts_with('B'));
    let races: Vec<(&str, &Row, &str, f64)> = numbered
        .flat_map(|name| rows(results, name).iter().map(move |row| (name, row)))
        .filter(|(_, row)| row.unit == SECONDS)
        .filter_map(|(name, row)| Some((name, row, row.other.as_ref()?.0.as_str(), row.ratio?)))
        .collect();
    let ratios = || races.iter().map(|race| race.3);
    let (low, high) = (ratios().fold(0.5, f64::min) * 0.9, ratios().fold(50.0, f64::max) * 1.1);
    let x = |ratio: f64| PLOT_LEFT + PLOT_WIDTH * (ratio / low).ln() / (high / low).ln();
    let bottom = TOP + ROW_HEIGHT * races.len() as f64;
    let height = bottom + 30.0;

    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {WIDTH} {height}' width='{WIDTH}' \
         height='{height}' font-family='sans-serif' font-size='12'>\n\
         <rect width='100%' height='100%' fill='white'/>\n\
         <text x='12' y='26' font-size='16' font-weight='bold'>How many times as fast as each peer</text>\n"
    );
    svg += &(bar_mark(PLOT_LEFT + 100.0, 46.0) + &text(PLOT_LEFT + 108.0, 50.0, "start", "bar"));
    svg += &(goal_mark(PLOT_LEFT + 160.0, 46.0) + &text(PLOT_LEFT + 170.0, 50.0, "start", "goal"));
    let ticks = [0.01, 0.1, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 1000.0];
    for tick in ticks.into_iter().filter(|tick| (low..high).contains(tick)) {
        let colour = if tick == 1.0 { "#555" } else { "#ddd" };
        svg += &format!("<path d='M{:.1} {TOP}V{bottom}' stroke='{colour}'/>\n", x(tick));
        svg += &text(x(tick), bottom + 16.0, "middle", &format!("{tick}×"));
    }
    for (number, &(name, row, peer, ratio)) in races.iter().enumerate() {
        let y = TOP + ROW_HEIGHT * (number as f64 + 0.5);
        svg += &text(12.0, y + 4.0, "start", name);
        svg += &text(48.0, y + 4.0, "start", row.what.split(" (").next().unwrap_or_default());
        svg += &text(PLOT_LEFT - 8.0, y + 4.0, "end", peer);
        svg += &format!(
            "<path d='M{:.1} {y:.1}H{:.1}' stroke='{}' stroke-width='13'/>\n",
            x(1.0),
            x(ratio),
            if ratio < 1.0 { BEHIND } else { AHEAD }
        );
        svg.extend(bound(row.bar).map(|bar| bar_mark(x(bar), y)));
        svg.extend(bound(row.goal).map(|goal| goal_mark(x(goal), y)));
        svg += &text(WIDTH - 8.0, y + 4.0, "end", &format!("{}×", digits(ratio)));
    }
    svg + "</svg>\n"
}
