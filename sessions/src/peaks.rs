//! A series of any length in bounded room: the greatest number of each of a few equal stretches.

#[derive(Clone)]
pub(crate) struct Peaks {
    peaks: Vec<usize>,
    /// Each stretch is two to this power long.
    scale: u32,
    length: u64,
}

const MAX_STRETCHES: usize = 256;

impl Peaks {
    pub fn starting_with(first: usize) -> Self {
        Self { peaks: vec![first], scale: 0, length: 1 }
    }

    pub fn push(&mut self, number: usize) {
        if (self.length >> self.scale) as usize == MAX_STRETCHES {
            self.peaks = self.peaks.chunks(2).map(|pair| pair[0].max(pair[1])).collect();
            self.scale += 1;
        }
        match self.peaks.get_mut((self.length >> self.scale) as usize) {
            Some(peak) => *peak = number.max(*peak),
            None => self.peaks.push(number),
        }
        self.length += 1;
    }

    /// Where each stretch starts, and its peak.
    pub fn iter(&self) -> impl Iterator<Item = (u64, usize)> {
        (0..).map(|index: u64| index << self.scale).zip(self.peaks.iter().copied())
    }
}

#[test]
fn a_long_series_keeps_the_peak_of_each_stretch() {
    let series: Vec<usize> = (0..1000).map(|index| index * 7919 % 1009).collect();
    let mut peaks = Peaks::starting_with(series[0]);
    series[1..].iter().for_each(|&number| peaks.push(number));
    let expected = (0..).step_by(4).zip(series.chunks(4).flat_map(|stretch| stretch.iter().copied().max()));
    assert_eq!(Vec::from_iter(peaks.iter()), Vec::from_iter(expected));
}
