use cranelift_entity::EntityRef;
use rustc_hash::FxHashSet;

use super::*;
use crate::ir::{Code, FunctionId, Kinds, Point};
use crate::source::Sources;

fn build(spec: &str) -> std::rc::Rc<dyn Allocator> {
    spec.parse::<AllocSpec>().unwrap().build(&Code::new(Sources::new(""))).unwrap()
}

fn site(index: usize) -> Site {
    Site(Point::new(index))
}

fn call<'a>(at: usize, context: &'a Context, arguments: &'a [Argument]) -> Call<'a> {
    let callee = Function(FunctionId::new(0));
    Call {
        site: site(at),
        callee,
        let_depth: 2,
        context,
        closure_context: context,
        arguments,
        captured: &[],
        serial: 0,
    }
}

#[test]
fn an_error_points_at_the_wrong_part() {
    for (text, part, hint) in [
        ("cal:1", "cal", "did you mean `call`"),
        ("cpa+stack", "stack", "`stack:1`"),
        ("cpa:2", ":2", "takes no number"),
        ("0cfa, f=call:-1", "-1", "whole number"),
        ("1xcfa", "1x", "whole number"),
        ("0cfa,cpa", "cpa", "use `+`"),
        ("f=cpa", "f=cpa", "`0cfa,f=cpa`"),
        ("0cfa,=cpa", "=", "name is missing"),
        ("cpa+", "", "missing"),
        ("é+ ", "é", "no allocator"),
    ] {
        let error = text.parse::<AllocSpec>().unwrap_err();
        assert_eq!(&text[error.range], part, "{text}");
        assert!(error.message.contains(hint), "{text}: {}", error.message);
    }
}

#[test]
fn each_factor_of_a_product_keeps_its_own_marks() {
    let (allocator, text) = (build("call:2+cpa+stack:1"), Class(ClassOf::Kinds(Kinds::STRING)));
    let outer = allocator.enter(&call(1, &Context::default(), &[]));
    let inner = allocator.enter(&call(2, &outer, &[Argument::Type(text)]));
    let (first, second) = (Mark::Call(site(1)), Mark::Call(site(2)));
    assert_eq!(inner.marks(), [second, first, Mark::Separator, Mark::Type(text), Mark::Separator, second]);
}

#[test]
fn contexts_are_finitely_many_even_after_a_swap() {
    let foreign: Context =
        [Mark::Serial(7), Mark::Separator, Mark::Return(site(9)), Mark::Separator].into_iter().collect();
    for (spelling, _) in AllocSpec::choices().into_iter().filter(|(spelling, _)| *spelling != "concrete") {
        let spec = spelling.replace("SEED", "1").replace('K', "2");
        for allocator in [build(&spec), build(&format!("object:2+{spec}"))] {
            let (mut seen, mut pending) = (FxHashSet::default(), vec![foreign.clone()]);
            while let Some(context) = pending.pop() {
                assert!(seen.len() < 10_000, "{spec}");
                if !seen.insert(context.clone()) {
                    continue;
                }
                for at in 0..2 {
                    let receiver = [Argument::Object { site: site(at), context: context.clone() }];
                    let call = call(at, &context, &receiver);
                    pending.push(allocator.enter(&call));
                    pending.push(allocator.leave(call.callee, call.site, &context));
                    pending.push(allocator.repeat(call.callee, seen.len() as u32, &context));
                }
            }
        }
    }
}
