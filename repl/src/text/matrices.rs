//! What a matrix solver did: in all, and in one round.

use absdb_gpu::Round;
use absdb_sessions::{MatrixSummary, Venue};

use super::{BAD, DOUBTFUL, FAINT, GOOD, PLAIN, Page, STRONG, VALUE, cell, count};

/// The most forms, and the most variables, that one round lists.
const MAX_LISTED: usize = 12;

impl Page {
    /// Why `gpu` did not run, if it did not.
    pub(super) fn fallback(&mut self, venue: &Venue) {
        if let Some(reason) = &venue.fallback {
            self.put(DOUBTFUL, "warning: ").line(PLAIN, reason);
        }
    }

    pub fn matrices(&mut self, summary: &MatrixSummary) {
        let (sizes, times) = (&summary.matrices, &summary.stats.solver);
        let mut store = format!("{} rows by {} columns", sizes.rows, sizes.columns);
        let mut dynamic = format!("{} entries", sizes.dynamic_entries);
        let mut rounds = sizes.rounds.to_string();
        if summary.venue.adapter.is_some() {
            store += &format!(", in {}", count(sizes.parts as u64, "part"));
            dynamic += &format!(", {}", count(sizes.defragmentations, "defragmentation"));
            rounds += &format!(", in {}", count(sizes.submissions, "submission"));
        }
        if sizes.regrowths > 0 {
            rounds += &format!("; the buffers grew {}", count(sizes.regrowths, "time"));
        }
        let [turns, links, states] = [sizes.host.passes, sizes.host.links, sizes.host.states].map(|it| it as u64);
        let host = format!("{}, {}, {}", count(turns, "turn"), count(links, "late link"), count(states, "state"));
        let phases = [
            ("encode", times.encode_ms),
            ("open", times.open_ms),
            ("rounds", times.rounds_ms),
            ("host", times.host_ms),
        ];
        let kernels = match &times.kernels[..] {
            [] => "not timed, since the device has no clock".to_owned(),
            kernels => listed(kernels.iter().map(|kernel| (kernel.name, kernel.time_ms))),
        };
        let rows = [
            ("store", store),
            ("reachability", count(sizes.nodes as u64, "node")),
            ("static matrix", format!("{} entries", sizes.static_entries)),
            ("dynamic matrix", dynamic),
            ("rounds", rounds),
            ("on the host", host),
            ("time, ms", format!("{}; solver fast takes {:.2}", listed(phases), summary.stats.fast_ms)),
            ("kernels, ms", kernels),
        ];
        self.line(STRONG, summary.venue.heading());
        self.table(2, rows.map(|(name, text)| [cell(FAINT, name), cell(PLAIN, text)]));
        self.line(if summary.agrees { GOOD } else { BAD }, summary.agreement());
    }

    pub(super) fn round(&mut self, round: &Round) {
        let [nodes, bits, rules] =
            [count(round.nodes as u64, "node"), count(round.bits, "bit"), count(round.entries, "rule")];
        self.put(STRONG, format!("round {}", round.number)).line(PLAIN, format!(" adds {nodes}, {bits} and {rules}"));
        if !round.reached.is_empty() {
            let places = Vec::from_iter(round.reached.iter().take(MAX_LISTED).map(ToString::to_string));
            self.line(PLAIN, format!("  reaches {}", places.join(", ")));
            self.more(round.reached.len().saturating_sub(MAX_LISTED), "form", "");
        }
        for gain in round.gains.iter().take(MAX_LISTED) {
            self.put(PLAIN, format!("  {} at {} gains ", gain.name, gain.at)).line(VALUE, &gain.added);
        }
        self.more(round.gains.len().saturating_sub(MAX_LISTED), "variable", "");
        if round.extended {
            self.line(FAINT, "  the matrices have settled, and the host has extended them");
        }
    }
}

fn listed<'a>(times: impl IntoIterator<Item = (&'a str, f64)>) -> String {
    Vec::from_iter(times.into_iter().map(|(name, time)| format!("{name} {time:.2}"))).join(", ")
}
