//! A benchmark's results, for people.

use super::contestant::Contestant;
use super::{Ratios, Row};
use crate::text::{BAD, Cell, PLAIN, Page, STRONG, VALUE, cell, count};

const HEADINGS: [&str; 10] = ["program", "", "ms", "ratio", "process ms", "peak MiB", "ratio", "states", "single", ""];

pub fn write(page: &mut Page, rows: &[Row], rivals: &[Contestant]) {
    page.table(0, std::iter::once(HEADINGS.map(|heading| cell(STRONG, heading))).chain(rows.iter().map(cells)));
    for rival in rivals {
        let ratios: Vec<_> =
            rows.iter().filter(|row| row.contestant == rival.name).filter_map(|row| row.ratios).collect();
        if !ratios.is_empty() {
            page.end();
            page.line(STRONG, format!("{} over absdb, on {}", rival.name, count(ratios.len() as u64, "program")));
            page.line(PLAIN, format!("  time:   {}", spread(&ratios, |ratios| ratios.time_ratio)));
            page.line(PLAIN, format!("  memory: {}", spread(&ratios, |ratios| ratios.memory_ratio)));
        }
    }
}

fn cells(row: &Row) -> [Cell; HEADINGS.len()] {
    let analysis = row.median.and_then(|sample| sample.analysis);
    let plain = |text: Option<String>| cell(PLAIN, text.unwrap_or_default());
    let times = |ratio: Option<f64>| cell(VALUE, ratio.map(times).unwrap_or_default());
    let stopped = analysis.filter(|analysis| !analysis.complete).map(|_| "stopped at a limit");
    [
        cell(PLAIN, &row.program),
        cell(PLAIN, &row.contestant),
        plain(row.median.map(|sample| figure(sample.time_ms))),
        times(row.ratios.map(|ratios| ratios.time_ratio)),
        plain(row.median.map(|sample| figure(sample.process_ms))),
        plain(row.median.map(|sample| figure(sample.peak_mib))),
        times(row.ratios.map(|ratios| ratios.memory_ratio)),
        plain(analysis.map(|analysis| analysis.states.to_string())),
        plain(analysis.map(|analysis| format!("{}/{}", analysis.single, analysis.variables))),
        cell(BAD, row.error.as_deref().or(stopped).unwrap_or_default()),
    ]
}

fn spread(all: &[Ratios], pick: fn(&Ratios) -> f64) -> String {
    let ratios = || all.iter().map(pick);
    let mean = (ratios().map(f64::ln).sum::<f64>() / all.len() as f64).exp();
    let (least, most) = (ratios().fold(f64::INFINITY, f64::min), ratios().fold(0.0, f64::max));
    format!("geometric mean {}, least {}, most {}", times(mean), times(least), times(most))
}

pub fn times(ratio: f64) -> String {
    format!("{}×", figure(ratio))
}

/// About three significant digits.
pub fn figure(number: f64) -> String {
    let decimals = [100.0, 10.0].into_iter().filter(|&limit| number < limit).count();
    format!("{number:.decimals$}")
}
