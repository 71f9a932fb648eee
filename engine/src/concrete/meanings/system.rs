//! Files, the clock, the environment, chance, and the end of the run.

use std::io;

use super::Topic;
use crate::concrete::call::Call;
use crate::concrete::fault::{Answer, Category, Upset};
use crate::concrete::host::Host;
use crate::concrete::value::Value;

pub const MEANINGS: Topic = &[
    ("file-exists?", |c| on_file(c, "look for", |host, path| Ok(host.exists(path).into()))),
    ("delete-file", |c| on_file(c, "delete", |host, path| host.delete(path).map(|()| Value::Void))),
    ("current-second", |c| Ok(Value::Real(c.world.host.now().as_secs_f64()))),
    ("current-jiffy", |c| Ok(Value::Int(c.world.host.now().as_micros() as i64))),
    ("jiffies-per-second", |_| Ok(Value::Int(1_000_000))),
    ("%command-line-path", |c| c.give_text(c.code.sources.paths().next().unwrap_or_default())),
    ("%environment-variable", |c| {
        let wanted = c.text(0);
        let found = c.world.host.environment().into_iter().find(|(name, _)| *name == wanted);
        found.map_or(Ok(Value::FALSE), |(_, value)| c.give_text(&value))
    }),
    ("random", |c| match c.arguments[0] {
        Value::Int(bound) => Ok(Value::Int(c.world.random.i64(0..bound))),
        _ => Ok(Value::Real(c.real(0) * c.world.random.f64())),
    }),
    ("exit", exit),
    ("emergency-exit", exit),
    ("%unreachable", unreachable),
    ("%any", unreachable),
];

/// Acts on the file that the first argument names.
pub fn on_file<T>(call: &mut Call, verb: &str, action: fn(&mut dyn Host, &str) -> io::Result<T>) -> Answer<T> {
    let path = call.text(0);
    action(call.world.host, &path)
        .map_err(|error| Upset::raises(Category::File, format!("cannot {verb} {path}: {error}")))
}

fn exit(call: &mut Call) -> Answer {
    Err(Box::new(Upset::Exited(match call.arguments.first() {
        Some(Value::Int(status)) => (status & 0xff) as i32,
        Some(Value::Boolean(false)) => 1,
        _ => 0,
    })))
}

fn unreachable(call: &mut Call) -> Answer {
    Err(Upset::raises(Category::Other, format!("{} has no meaning in a real run", call.row.name)))
}
