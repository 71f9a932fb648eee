//! The size of the frontier against the step number.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::{Sparkline, Widget};

use crate::theme::VALUE;

/// A step, and the size of the frontier from then until the next sample.
pub type Sample = (u64, usize);

const LEVELS_PER_ROW: usize = 8;

/// Plots the run up to step `now`, as tall as its peak. Each step has a column of its own for as long as they fit.
pub fn draw(buffer: &mut Buffer, area: Rect, samples: &[Sample], now: u64) {
    let peaks = peaks(samples, now, u64::from(area.width));
    let (levels, top) = (usize::from(area.height) * LEVELS_PER_ROW, peaks.iter().copied().max().unwrap_or(0).max(4));
    // Rounding up keeps a small frontier apart from an empty one.
    let bars = peaks.iter().map(|peak| (peak * levels).div_ceil(top) as u64);
    Sparkline::default().data(bars).max(levels as u64).style(VALUE).render(area, buffer);
}

fn peaks(samples: &[Sample], now: u64, width: u64) -> Vec<usize> {
    let columns = width.min(now + 1);
    let count_before = |step| samples.partition_point(|&(start, _)| start < step);
    let peak = |column: u64| {
        let [first, end] = [column, column + 1].map(|column| column * (now + 1) / columns);
        let overlapping = &samples[count_before(first + 1).saturating_sub(1)..count_before(end)];
        overlapping.iter().map(|&(_, size)| size).max().unwrap_or(0)
    };
    (0..columns).map(peak).collect()
}

#[test]
fn each_column_is_the_peak_of_its_steps() {
    let samples = [(0, 1), (1, 5), (2, 2), (6, 3)];
    assert_eq!(peaks(&samples, 7, 20), [1, 5, 2, 2, 2, 2, 3, 3]);
    assert_eq!(peaks(&samples, 7, 4), [5, 2, 2, 3]);
    assert_eq!(peaks(&samples, 7, 0), [0; 0]);
}
