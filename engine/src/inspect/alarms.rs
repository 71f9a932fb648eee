//! Which alarms belong to the last step, and which to one piece of typed code.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::fault::{Fate, Fault};
use crate::machine::state::KontId;
use crate::report::alarms::Blame;
use crate::{Alarm, Machine};

impl Machine {
    /// The alarm that the last step found, if there was none of its kind at its place before.
    pub fn new_alarm(&self) -> Option<Alarm> {
        let is_new = |fate: Fate| fate.step == self.steps();
        let site = |fault: Fault| (self.state_of(fault.state).point, fault.reason.failure());
        let uncaught = || self.tables.faults.all().filter(|(_, fate)| fate.uncaught);
        let is_repeat = |new| uncaught().any(|(old, fate)| !is_new(fate) && site(old) == site(new));
        // Most faults repeat an old one in another context, and that is far cheaper to see than the alarms are.
        if uncaught().all(|(fault, fate)| !is_new(fate) || is_repeat(fault)) {
            return None;
        }
        let site = self.alarm_sites().into_iter().find(|site| site.blames.iter().all(|blame| is_new(blame.fate)))?;
        Some(self.alarm_at(&site))
    }

    /// The alarms in an entry, numbered as for [`Self::result`], and in all that it may call.
    pub fn alarms_under(&self, entry: usize) -> Vec<Alarm> {
        let mut callees = FxHashMap::<KontId, Vec<KontId>>::default();
        for kont in self.tables.states.konts() {
            self.callers(kont).for_each(|caller| callees.entry(self.state_of(caller).kont).or_default().push(kont));
        }
        let mut pending = Vec::from_iter(self.roots.get(entry).map(|&(_, root)| root));
        let mut under = FxHashSet::default();
        while let Some(kont) = pending.pop() {
            under.insert(kont);
            pending.extend(callees.remove(&kont).into_iter().flatten());
        }
        let is_under = |blame: &Blame| under.contains(&self.state_of(blame.user).kont);
        let sites = self.alarm_sites().into_iter().filter(|site| site.blames.iter().any(is_under));
        sites.map(|site| self.alarm_at(&site)).collect()
    }
}
