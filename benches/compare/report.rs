//! Results as Markdown tables and an SVG chart.

use crate::measure::{Comparison, Cost};
use crate::workloads::{GNU, SWI};

impl Comparison {
    fn cost_of(&self, other: &str) -> Option<Cost> {
        self.others.iter().find(|(name, _)| *name == other).map(|(_, cost)| *cost)
    }

    fn speed_up(&self, other: &str) -> Option<f64> {
        Some(self.cost_of(other)?.seconds / self.ours.seconds)
    }
}

fn mean_speed_up(results: &[Comparison], other: &str) -> Option<f64> {
    let logarithms: Option<f64> = results.iter().map(|result| Some(result.speed_up(other)?.ln())).sum();
    Some((logarithms? / results.len() as f64).exp())
}

fn groups(results: &[Comparison]) -> impl Iterator<Item = &[Comparison]> {
    results.chunk_by(|a, b| a.group.is_some() && a.group == b.group)
}

fn figure(value: Option<f64>, decimals: usize) -> String {
    value.map_or(String::new(), |value| format!("{value:.decimals$}"))
}

pub fn race_table(results: &[Comparison]) -> String {
    let mut table = format!("| workload | seconds | times {SWI} | times {GNU} | MB | {SWI}'s MB |\n");
    table += "| --- | ---: | ---: | ---: | ---: | ---: |\n";
    for group in groups(results) {
        for result in group {
            let (name, Cost { seconds, megabytes }) = (&result.name, result.ours);
            let [swi, gnu] = [SWI, GNU].map(|other| figure(result.speed_up(other), 2));
            let theirs = figure(result.cost_of(SWI).map(|cost| cost.megabytes), 0);
            table += &format!("| {name} | {seconds:.3} | {swi} | {gnu} | {megabytes:.0} | {theirs} |\n");
        }
        if let Some(name) = group[0].group {
            let bold = |mean: Option<f64>| mean.map_or(String::new(), |mean| format!("**{mean:.2}**"));
            let [swi, gnu] = [SWI, GNU].map(|other| bold(mean_speed_up(group, other)));
            table += &format!("| **{name}, geometric mean** | | {swi} | {gnu} | | |\n");
        }
    }
    table
}

pub fn growth_table(results: &[Comparison]) -> String {
    let mut table =
        "| workload | time grows by | MB | MB at ten times |\n| --- | ---: | ---: | ---: |\n".to_owned();
    for Comparison { name, ours, others, .. } in results {
        let (larger, megabytes) = (others[0].1, ours.megabytes);
        let growth = larger.seconds / ours.seconds;
        table += &format!("| {name} | {growth:.1} | {megabytes:.0} | {:.0} |\n", larger.megabytes);
    }
    table
}

/// A bar for each group or lone workload: its speed as a multiple of SWI-Prolog's.
pub fn chart(results: &[Comparison]) -> String {
    const LEFT: f64 = 130.0;
    const WIDTH: f64 = 440.0;
    const ROW: usize = 24;
    let bars: Vec<(&str, f64)> = groups(results)
        .filter_map(|group| Some((group[0].group.unwrap_or(&group[0].name), mean_speed_up(group, SWI)?)))
        .collect();
    let scale = WIDTH / bars.iter().map(|(_, speed_up)| *speed_up).fold(1.0, f64::max);
    let bottom = 40 + ROW * bars.len();
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='640' height='{}' font-family='sans-serif' font-size='13'>\n\
         <rect width='100%' height='100%' fill='white'/>\n\
         <text x='{LEFT}' y='24' font-weight='bold'>Hornpipe's speed as a multiple of {SWI}'s</text>\n",
        bottom + 28
    );
    for (row, (name, speed_up)) in bars.into_iter().enumerate() {
        let (top, length) = (40 + ROW * row, speed_up * scale);
        let (line, label, value) = (top + 13, LEFT - 8.0, LEFT + length + 6.0);
        svg += &format!(
            "<text x='{label}' y='{line}' text-anchor='end'>{name}</text>\
             <rect x='{LEFT}' y='{top}' width='{length:.1}' height='17' fill='#2b6cb0'/>\
             <text x='{value:.1}' y='{line}'>{speed_up:.1}</text>\n"
        );
    }
    let (level, caption) = (LEFT + scale, bottom + 16);
    svg + &format!(
        "<line x1='{level:.1}' y1='34' x2='{level:.1}' y2='{bottom}' stroke='#c05621' stroke-width='2'/>\n\
         <text x='{level:.1}' y='{caption}' text-anchor='middle' fill='#c05621'>{SWI}</text>\n</svg>\n"
    )
}
