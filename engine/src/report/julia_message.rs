//! The words of an alarm in a Julia program: the exception, and what it would say.

use super::message::Wording;
use super::value::Summary;
use crate::domain::Group;
use crate::ir::Op;
use crate::machine::fault::Reason;
use crate::primitives::Hazard;
use crate::types::TypeId;

/// What `@test` throws outside a test set. Its name and message would tell the user nothing.
const FAILED_TEST: &str = "FallbackTestSetException";
const FAILED_TEST_SET: &str = "TestSetException";

impl Wording<'_> {
    pub(super) fn julia_sentence(&self) -> String {
        let (tables, reason) = (&self.machine.tables, self.blame.fault.reason);
        let code = &tables.code;
        let detail = match reason {
            Reason::Thrown(TypeId::UNKNOWN) => {
                return self.on_behalf(format!("{} a value of unknown type", self.throws()));
            }
            Reason::Thrown(exception) if code.types.text(exception) == FAILED_TEST => {
                return format!("the test {}", self.verb("fails", "may fail"));
            }
            Reason::Thrown(exception) if code.types.text(exception) == FAILED_TEST_SET => {
                return format!("a test of this set {}", self.verb("fails", "may fail"));
            }
            Reason::Thrown(exception) => self.message_of(exception),
            Reason::Misuse { misuse, .. } => Some(misuse.text(&code.types)),
            Reason::Mismatch { query, .. } => {
                let query = &tables.typing.mismatches[query as usize];
                code.dispatch(query).failure.as_ref().map(|mismatch| code.explain(query, mismatch))
            }
            Reason::Hazard { hazard, .. } => Some(self.julia_hazard(hazard)),
            Reason::TooEarly if self.checks_own_variable() => {
                Some(format!("`{}` is used before it is assigned", self.checked()))
            }
            Reason::TooEarly | Reason::UnknownName => Some(format!("`{}` not defined", self.checked())),
            _ => Some(format!("an argument of type {} does not fit", self.value.julia_type())),
        };
        let detail = detail.map(|detail| format!(": {detail}")).unwrap_or_default();
        self.on_behalf(format!("{} {}{detail}", self.throws(), code.types.text(reason.exception())))
    }

    /// Whether the variable that has no value is one that the program binds somewhere.
    fn checks_own_variable(&self) -> bool {
        let (code, state) = (&self.machine.tables.code, &self.machine.tables.states.all[self.blame.fault.state]);
        let Op::Check { source, .. } = code.instructions[state.point].op else { return false };
        source.var().and_then(|var| code.vars[var].binder).is_some_and(|binder| code.binders[binder].reported)
    }

    fn throws(&self) -> &'static str {
        self.verb("throws", "may throw")
    }

    fn julia_hazard(&self, hazard: Hazard) -> String {
        match hazard {
            Hazard::Index => format!("the index {} out of range", self.verb("is", "may be")),
            Hazard::ExactZero | Hazard::Zero => "integer division by zero".to_owned(),
            other => format!("it {}", self.hazard(other)),
        }
    }

    /// The `msg` of the exceptions of one type, if it is one known string.
    fn message_of(&self, exception: TypeId) -> Option<String> {
        let tables = &self.machine.tables;
        let place = tables.code.types.fields(exception)?.iter().position(|field| &*field.name == "msg")?;
        let thrown =
            self.value.objects(Group::Record).into_iter().filter(|&object| tables.type_of(object) == exception);
        let messages = thrown.map(|object| self.machine.store.get(tables.objects.field(object, place as u32)));
        let message = Summary::of(self.machine, messages).report();
        (message.kinds == ["String"] && message.single && message.text != "\"\"").then_some(message.text)
    }
}
