//! The table of built-in allocators. A new one is a file and a row here.

use std::rc::Rc;

use super::Allocator;
use super::arguments::ArgumentTypes;
use super::closure::Creation;
use super::concrete::Fresh;
use super::environment::Environment;
use super::history::History;
use super::monovariant::{Monovariant, Univariant};
use super::object::Receiver;
use super::random::Random;
use super::splitting::Splitting;
use super::stack::Stack;
use super::store::PathStore;
use crate::ir::Code;

pub struct Style {
    /// The name, and after a colon what its number stands for, if it takes one.
    pub spelling: &'static str,
    pub purpose: &'static str,
    pub make: Make,
}

pub type Make = fn(usize, &Code) -> Rc<dyn Allocator>;

const fn style(spelling: &'static str, purpose: &'static str, make: Make) -> Style {
    Style { spelling, purpose, make }
}

pub const STYLES: &[Style] = &[
    style("0cfa", "one address for each variable: fast, and the place to start", |_, _| Rc::new(Monovariant)),
    style("uni", "one address for all variables: the coarsest answer there is", |_, _| Rc::new(Univariant)),
    style("call:K", "the last K calls (also 1cfa, 2cfa, ...): small functions with many callers", |length, _| {
        Rc::new(History { length, calls: true, returns: false })
    }),
    style("call-return:K", "the last K calls or returns: k-CFA as it works out in CPS", |length, _| {
        Rc::new(History { length, calls: true, returns: true })
    }),
    style("return:K", "the last K returns: code that depends on which way a callee went", |length, _| {
        Rc::new(History { length, calls: false, returns: true })
    }),
    style("stack:K", "the top K frames: functions that call others before they use their arguments", |length, _| {
        Rc::new(Stack(length))
    }),
    style("split", "as many frames as there are lets around the callee: let-polymorphic code", |_, _| {
        Rc::new(Splitting)
    }),
    style("object:K", "where the first argument was made, K deep: object-oriented code", |length, _| {
        Rc::new(Receiver(length))
    }),
    style("closure:K", "the calls that made the closure, K deep: functions that return functions", |length, code| {
        Rc::new(Creation::new(length, code))
    }),
    style("cpa", "the types of all arguments: generic code under any depth of wrappers", |_, _| {
        Rc::new(ArgumentTypes(usize::MAX))
    }),
    style("arg0", "the type of the first argument: single dispatch, at less cost than cpa", |_, _| {
        Rc::new(ArgumentTypes(1))
    }),
    style("env", "the call and the callee's environment: curried functions", |_, _| Rc::new(Environment)),
    style("store", "all calls and argument types on the path: small programs only", |_, _| Rc::new(PathStore)),
    style("concrete", "a fresh address every time: follows a real run, and may not end", |_, _| Rc::new(Fresh)),
    style("random:SEED", "arbitrary choices: shows that every allocator is sound", |seed, _| {
        Rc::new(Random(seed as u64))
    }),
];

impl Style {
    pub fn name(&self) -> &'static str {
        self.spelling.split_once(':').map_or(self.spelling, |(name, _)| name)
    }

    pub fn takes_number(&self) -> bool {
        self.spelling.contains(':')
    }
}
