//! An allocator from outside the crate: the whole stack of calls, up to the first that recurs.

use std::error::Error;
use std::rc::Rc;

use absdb_engine::alloc::{Allocator, Call, Context, Mark};
use absdb_engine::{AllocSpec, Input, Machine, Program, Settings, Source};

struct Acyclic;

impl Allocator for Acyclic {
    /// No call is in a context twice, so there are finitely many contexts and the analysis ends.
    fn enter(&self, call: &Call) -> Context {
        let mark = Mark::Call(call.site);
        if call.context.marks().contains(&mark) { call.context.clone() } else { call.context.push(mark) }
    }
}

pub(crate) fn main() -> Result<(), Box<dyn Error>> {
    let text = "(define (final items) (if (null? (cdr items)) (car items) (final (cdr items))))
                (final '(a b c))
                (final '(1 2 3))";
    let input = Input::new(vec![Source::new("final.scm", text)]);
    let program = Program::load(input, &mut |path| std::fs::read(path))?;

    let mut settings = Settings::default();
    settings.alloc = AllocSpec::custom("acyclic", Rc::new(Acyclic));
    let mut machine = Machine::new(&program, &settings)?;
    machine.run(u64::MAX);

    let result = machine.report().result;
    println!("{}", result.text);
    assert_eq!(result.kinds, ["integer"]);
    Ok(())
}
