//! The kernels against the solver for one thread. These tests need an adapter, and fail without one.

#[path = "../../../engine/tests/generator/mod.rs"]
mod generator;

use std::rc::Rc;

use absdb_engine::Program;

use super::solver::{Room, Shards};
use super::{Device, least_binding, open};
use crate::{Error, Figures, Place, Run};

/// It has each family of rules, a late link, and states for the host.
const PROGRAM: &str = "
    (define (compose f g) (lambda (x) (f (g x))))
    (define (pick items) (if (pair? (cdr items)) (pick (cdr items)) (car items)))
    (define cells (vector (list 1 2.5) (list 'a car)))
    (define total 0)
    (for-each (lambda (f) (set! total (+ total (f 1)))) (list abs (compose - sqrt) (lambda (x) (* x x))))
    (vector-set! cells 0 (apply list (pick (vector-ref cells 1)) '(#t)))
    (guard (problem (#t problem)) (call/cc (lambda (k) (k (raise total)))))";

/// So many logical devices on the first adapter, whose bindings hold at most so many words.
pub fn devices(count: usize, binding: u64) -> Vec<Rc<Device>> {
    let opened = open(vec!["0"; count].join(",").parse().unwrap()).unwrap_or_else(|error| panic!("{error}"));
    opened.into_iter().map(|device| Rc::new(Device { binding: device.binding.min(binding), ..device })).collect()
}

fn run_on(devices: &[Rc<Device>], program: &Program, adjust: impl FnOnce(&mut Room)) -> Run {
    let run = Run::on(program, |matrices| {
        let mut room = Room::for_start(matrices, devices.len() as u32, least_binding(devices));
        adjust(&mut room);
        let adapters = devices.iter().map(|device| device.adapter.clone()).collect();
        Ok((Box::new(Shards::new(devices.to_vec(), room, false)), adapters))
    });
    run.unwrap()
}

fn solve(run: &mut Run) -> Result<Figures, Error> {
    run.solve()?;
    run.figures()
}

/// The host would make good a kernel's omission, so its work must be the same too.
fn assert_ends_alike(mut run: Run, program: &Program, text: &str) -> Figures {
    let mut thread = Run::new(program, Place::Thread).unwrap();
    let (found, wanted) = (solve(&mut run).unwrap(), solve(&mut thread).unwrap());
    assert_eq!((found.rounds, found.host), (wanted.rounds, wanted.host), "{text}");
    let [device, thread] = [run, thread].map(|run| run.finish().unwrap());
    assert_eq!(device.digest(), thread.digest(), "{text}");
    let [device, thread] = [device.report(), thread.report()];
    assert_eq!((device.variables, device.calls, device.alarms), (thread.variables, thread.calls, thread.alarms));
    found
}

fn assert_steps_alike(mut run: Run, program: &Program) -> Figures {
    let mut thread = Run::new(program, Place::Thread).unwrap();
    while !thread.is_solved() {
        assert_eq!(run.step().unwrap(), thread.step().unwrap());
    }
    run.figures().unwrap()
}

#[test]
fn generated_programs_end_alike_on_one_device_and_on_two() {
    let devices = devices(2, u64::MAX);
    for seed in generator::seeds(6) {
        let text = generator::text(seed);
        let (program, count) = (generator::load(&text), if seed % 4 == 0 { 2 } else { 1 });
        let figures = assert_ends_alike(run_on(&devices[..count], &program, |_| ()), &program, &text);
        assert_eq!(figures.parts, count);
    }
}

#[test]
fn each_round_is_the_threads_on_one_device_and_on_two() {
    let (devices, program) = (devices(2, u64::MAX), generator::load(PROGRAM));
    for count in [1, 2] {
        let figures = assert_steps_alike(run_on(&devices[..count], &program, |_| ()), &program);
        assert!(figures.host.links > 0 && figures.host.states > 0);
    }
}

#[test]
fn many_rounds_go_into_one_submission() {
    let figures = solve(&mut run_on(&devices(1, u64::MAX), &generator::load(PROGRAM), |_| ())).unwrap();
    assert!(4 * figures.submissions < figures.rounds, "{figures:?}");
}

#[test]
fn full_buffers_grow_and_drop_nothing() {
    let (devices, program) = (devices(2, u64::MAX), generator::load(PROGRAM));
    let cramped = |room: &mut Room| (room.queues, room.entries) = (room.queues.map(|_| 2), 2);
    for count in [1, 2] {
        let figures = assert_ends_alike(run_on(&devices[..count], &program, cramped), &program, PROGRAM);
        assert!(figures.regrowths > 0 && figures.defragmentations > 0, "{figures:?}");
    }
    assert_steps_alike(run_on(&devices[..1], &program, cramped), &program);
}

#[test]
fn a_store_that_the_host_outgrows_is_made_again() {
    // The host links each call of `f` with `vector`, and each link makes an object with a row for each argument.
    let call = format!("(f {})", "1 ".repeat(12));
    let text = format!("(define (calls f) {}) (calls vector)", call.repeat(300));
    let program = generator::load(&text);
    let figures = assert_ends_alike(run_on(&devices(1, u64::MAX), &program, |_| ()), &program, &text);
    assert!(figures.regrowths > 0, "{figures:?}");
}

#[test]
fn matrices_that_are_larger_than_a_binding_are_split() {
    let program = generator::load(PROGRAM);
    let figures = assert_ends_alike(run_on(&devices(1, 1 << 17), &program, |_| ()), &program, PROGRAM);
    assert!(figures.parts > 1);
}

#[test]
fn matrices_that_no_split_can_fit_are_an_error() {
    let outcome = solve(&mut run_on(&devices(1, 100), &generator::load(PROGRAM), |_| ()));
    assert_eq!(outcome.err(), Some(Error::OutOfMemory));
}

#[test]
fn a_lost_device_is_an_error() {
    let devices = devices(1, u64::MAX);
    let mut run = run_on(&devices, &generator::load(PROGRAM), |_| ());
    run.advance(2).unwrap();
    devices[0].raw.destroy();
    assert!(matches!(solve(&mut run), Err(Error::Device(_))));
    assert!(matches!(run.step(), Err(Error::Device(_))));
}
