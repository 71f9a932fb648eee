//! For each instruction of one function, the tracked places that it or its callees may overwrite, and with what.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::calls::Calls;
use super::evaluator::Evaluator;
use super::places::{Name, Path, Places};
use super::writes::{Assignments, Disturbance, FieldWrite, Gathered, Writes};
use crate::domain::Value;
use crate::ir::{Atom, FunctionId, Op, Point, Storage, Var};
use crate::machine::object::Field;

/// The places that an instruction may overwrite, each with what it may then hold. None stands for anything.
pub type Overwrites = FxHashMap<Point, IndexMap<Name, Option<Value>, FxBuildHasher>>;

/// Some writes to one variable or field. None stands for anything.
#[derive(Clone, Copy)]
struct Written {
    objects: Option<Value>,
    value: Option<Value>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Target {
    Variable(Var),
    Field(Field),
}

/// What is written under each function, which all functions share once it has been worked out.
pub struct Overwriter {
    pub writes: Writes,
    known: FxHashMap<Target, Rc<Gathered<Written>>>,
}

/// All that it takes to work that out.
pub struct Sources<'a> {
    pub calls: &'a Calls<'a>,
    pub assignments: &'a Assignments,
    pub evaluator: &'a mut Evaluator,
}

impl Overwriter {
    pub fn new(calls: &Calls) -> Self {
        Self { writes: Writes::of(calls), known: FxHashMap::default() }
    }

    pub fn overwrites(&mut self, mut sources: Sources, function: FunctionId, places: &Places) -> Overwrites {
        let (calls, code) = (sources.calls, sources.calls.code());
        let points = || {
            code.functions[function].points().filter(|&point| matches!(code.instructions[point].op, Op::Call { .. }))
        };
        let disturbed: Vec<_> =
            points().filter_map(|point| Some((point, self.writes.disturbance(calls, point)?))).collect();
        let own_writes =
            |point| calls.operations(point).into_iter().filter_map(move |it| FieldWrite::of(code, point, &it));
        let own: Vec<_> = points().flat_map(own_writes).collect();
        let (callees, mut overwrites) = (self.writes.callees(calls, function), Overwrites::default());
        for name in places.tracked() {
            let (target, path) = match name {
                Name::Var(var) => (Target::Variable(var), None),
                Name::Path(path) => (Target::Field(places.paths[path].field), Some(&places.paths[path])),
            };
            let gathered = self.gathered(&mut sources, target);
            let mut found: Vec<_> = callees.under(&gathered).into_iter().map(|(point, it)| (point, *it)).collect();
            if let Some(path) = path {
                let touching = own.iter().filter(|write| write.touches(path.field));
                found.extend(touching.map(|write| (write.point, Written::by(sources.evaluator, write))));
                retain_aliases(sources.evaluator, path, &mut found);
            }
            let is_exposed = |disturbance| match target {
                Target::Variable(var) => {
                    !sources.assignments.all(var).is_empty() || code.vars[var].storage == Storage::Global
                }
                Target::Field(_) => !gathered.is_empty() || disturbance == Disturbance::UnknownCode,
            };
            found.extend(disturbed.iter().filter(|(_, why)| is_exposed(*why)).map(|&(point, _)| (point, Written::ANY)));
            for (point, Written { value, .. }) in found {
                let all = overwrites.entry(point).or_default().entry(name).or_insert(value);
                *all = sources.evaluator.join(*all, value);
            }
        }
        overwrites
    }

    fn gathered(&mut self, sources: &mut Sources, target: Target) -> Rc<Gathered<Written>> {
        let Sources { calls, assignments, evaluator } = sources;
        let gather = || {
            let seeds: Vec<_> = match target {
                Target::Variable(var) => {
                    let written = |point| (point, Written { objects: None, value: evaluator.assigned(calls, point) });
                    assignments.remote(calls.code(), var).map(written).collect()
                }
                Target::Field(field) => {
                    let touching = self.writes.fields.iter().filter(|write| write.touches(field));
                    touching.map(|write| (write.point, Written::by(evaluator, write))).collect()
                }
            };
            Rc::new(self.writes.gather(calls.code(), seeds, |a, b| Written {
                objects: evaluator.join(a.objects, b.objects),
                value: evaluator.join(a.value, b.value),
            }))
        };
        self.known.entry(target).or_insert_with(gather).clone()
    }
}

/// Keeps the writes whose objects may be the one that a path goes through.
fn retain_aliases(evaluator: &mut Evaluator, path: &Path, found: &mut Vec<(Point, Written)>) {
    let holders: Vec<_> = path.through.iter().map(|&var| evaluator.held(Atom::Local(var))).collect();
    let mut is_alias = |objects| holders.iter().any(|&holder| evaluator.may_alias(holder, objects, path.field.group()));
    found.retain(|(_, written)| holders.is_empty() || written.objects.is_none_or(&mut is_alias));
}

impl Written {
    const ANY: Self = Self { objects: None, value: None };

    fn by(evaluator: &mut Evaluator, write: &FieldWrite) -> Self {
        let Some((_, object, value)) = write.parts else { return Self::ANY };
        Self { objects: Some(evaluator.held(object)), value: Some(evaluator.held(value)) }
    }
}
