//! The alias forest against two plain oracles, on generated programs.

#[path = "../../tests/pointers/mod.rs"]
mod pointers;

use std::collections::BTreeSet;

use super::analysis::Analysis;
use super::forest::{Forest, Memory};
use super::heap::Heap;
use super::language::{Op, Plan, Variable};
use super::object::{Origin, Path};
use crate::ir::Point;
use crate::{Input, Machine, Program, Settings, Source};
use pointers::Language;

/// A whole heap for each step.
#[derive(Default)]
struct Dense(Vec<Option<Heap>>);

impl Memory for Dense {
    fn record(&mut self, _: usize, heap: Option<&mut Heap>) {
        self.0.push(heap.cloned());
    }

    fn materialize(&self, step: usize) -> Option<Heap> {
        self.0[step].clone()
    }

    fn restrict(&self, _: &mut Heap, _: usize) {}

    fn rewind(&mut self, step: usize) {
        self.0.truncate(step);
    }
}

/// A heap without fields, as a set of objects, each of which is its origin and a set of variables.
type Sets = BTreeSet<(Origin, BTreeSet<Variable>)>;

/// The heap after each step, by plain iteration. It shares no transfer function with the analysis.
fn sets_of_sets(plan: &Plan) -> Vec<Sets> {
    let mut before = vec![Sets::new(); plan.steps.len()];
    loop {
        let (known, mut after) = (before.clone(), Vec::new());
        for (index, step) in plan.steps.iter().enumerate() {
            let live = |(origin, variables): (Origin, BTreeSet<Variable>)| {
                let variables: BTreeSet<_> = variables.into_iter().filter(|&it| step.live_after.contains(it)).collect();
                (!variables.is_empty()).then_some((origin, variables))
            };
            let heap: Sets = run(before[index].clone(), &step.ops, step.point).into_iter().filter_map(live).collect();
            step.successors.iter().for_each(|&next| before[next].extend(heap.clone()));
            after.push(heap);
        }
        if before == known {
            return after;
        }
    }
}

fn run(mut heap: Sets, ops: &[Op], birth: Point) -> Sets {
    for op in ops {
        match *op {
            Op::Receive { to, root } => _ = heap.insert((Origin::Context(Path::of(root)), [to].into())),
            Op::New { to, site, .. } => _ = heap.insert((Origin::Made { birth, site }, [to].into())),
            Op::Move(ref moves) => {
                let moved = |(origin, old): (Origin, BTreeSet<Variable>)| {
                    let mut new = old.clone();
                    for (to, from) in moves {
                        new.remove(&to.variable);
                        new.extend(from.is_some_and(|from| old.contains(&from)).then_some(to.variable));
                    }
                    (origin, new)
                };
                heap = heap.into_iter().map(moved).collect();
            }
            Op::Choice(ref choices) => heap = choices.iter().flat_map(|ops| run(heap.clone(), ops, birth)).collect(),
            // These programs never read what a call gives.
            Op::Enter(_) => {}
            _ => panic!("these programs use no fields"),
        }
    }
    heap
}

fn as_sets(heap: &Heap) -> Sets {
    let named = heap.objects().filter(|object| !object.variables.is_empty());
    named.map(|object| (object.origin.clone(), object.variables.iter().collect())).collect()
}

/// Hands `check` the finished machine of each program, and its text.
fn for_each_program(features: bool, mut check: impl FnMut(&Machine, &str)) {
    let scheme = pointers::seeds(40).map(|seed| pointers::program(seed, Language::Scheme, features));
    let julia = pointers::seeds(10).map(|seed| pointers::program(seed, Language::Julia, features));
    for (name, text) in scheme.chain(julia) {
        let input = Input::new(vec![Source::new(name, &text)]);
        let program = Program::load(input, &mut |_| Err(std::io::ErrorKind::NotFound.into())).unwrap();
        let mut machine = Machine::new(&program, &Settings::default()).unwrap();
        assert!(machine.run(u64::MAX));
        check(&machine, &text);
    }
}

#[test]
fn the_forest_gives_the_heaps_of_sets_of_sets() {
    let (mut heaps, mut largest) = (0, 0);
    for_each_program(false, |machine, text| {
        let analysis = Analysis::<Forest>::new(machine);
        let code = analysis.survey.code;
        for id in code.user_functions().filter(|&id| ["f0", "f1", "f2"].contains(&&*code.function_name(id))) {
            let Some(solution) = analysis[id].solution.as_ref().filter(|it| !it.findings.losses.was_crowded) else {
                continue;
            };
            for (step, expected) in sets_of_sets(&analysis[id].lowered.plan).into_iter().enumerate() {
                assert_eq!(as_sets(&solution.memory.materialize(step).unwrap()), expected, "step {step} of\n{text}");
                (heaps, largest) = (heaps + 1, largest.max(expected.len()));
            }
        }
    });
    println!("{heaps} heaps agree, of up to {largest} objects");
    assert!(heaps > 2_000 && largest > 10);
}

#[test]
fn the_forest_gives_what_whole_heaps_do_and_is_smaller() {
    let (mut in_forest, mut in_heaps) = (0, 0);
    for_each_program(true, |machine, text| {
        let (sparse, dense) = (Analysis::<Forest>::new(machine), Analysis::<Dense>::new(machine));
        for id in sparse.survey.code.functions.keys() {
            assert_eq!(sparse[id].solution.is_some(), dense[id].solution.is_some(), "{text}");
            let Some((sparse, dense)) = sparse[id].solution.as_ref().zip(dense[id].solution.as_ref()) else { continue };
            for (step, heap) in dense.memory.0.iter().enumerate() {
                assert!(sparse.memory.materialize(step) == *heap, "step {step} of\n{text}");
                in_heaps += heap.as_ref().map_or(0, |heap| heap.slots().len());
            }
            in_forest += sparse.memory.nodes().count();
        }
    });
    println!("the forests have {in_forest} nodes, and the whole heaps {in_heaps}");
    assert!(in_forest * 2 < in_heaps);
}
