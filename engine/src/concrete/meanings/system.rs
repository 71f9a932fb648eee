//! Files, the clock, the environment, chance, and the end of the run.

use std::io;

use num_bigint::{BigInt, Sign};

use super::Topic;
use crate::concrete::call::Call;
use crate::concrete::fault::{Answer, Category, Upset};
use crate::concrete::host::Host;
use crate::concrete::value::Value;
use crate::number::Number;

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
    ("%environment-name", |c| {
        let found = c.world.host.environment().into_iter().nth(c.int(0) as usize);
        found.map_or(Ok(Value::FALSE), |(name, _)| c.give_text(&name))
    }),
    ("random", |c| match c.arguments[0] {
        Value::Int(bound) => Ok(Value::Int(c.world.random.i64(0..bound))),
        Value::Real(bound) => Ok(Value::Real(bound * c.world.random.f64())),
        _ => random_below_large(c),
    }),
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

/// Draws 64 bits more than the bound has, so that reducing them is as good as uniform.
fn random_below_large(call: &mut Call) -> Answer {
    let bound = call.number(0);
    let digits = (0..bound.bits() / 32 + 3).map(|_| call.world.random.u32(..)).collect();
    let drawn = Number::from(BigInt::new(Sign::Plus, digits));
    call.give_number(drawn.on_integers(&bound, |drawn, bound| drawn % bound).unwrap_or(Number::Int(0)))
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
