//! When and where each real object was made, and which calls are under way.
//!
//! Every object is bound to a variable, or is within one that is, before the next instruction runs. So one that has not
//! been met before was made by the latest instruction. A call lasts until it returns, through all its tail calls.

use std::mem::{Discriminant, discriminant};

use rustc_hash::FxHashMap;

use crate::concrete::{Heap, Scene, Value};
use crate::flow::calls::Passing;
use crate::ir::{Code, Point};
use crate::shape::Claims;
use crate::types::Sort;

/// Tells a value that has parts, or can be changed, from all others that exist.
pub type Identity = (Discriminant<Value>, u32);

/// A place in [`Births::calls`]. A call comes after the one that made it.
pub type CallId = u32;

#[derive(Clone, Copy)]
pub struct Birth {
    pub value: Value,
    /// How many instructions had begun.
    pub time: u32,
    /// `None` for a constant, and for what `eval` or the handling of a failure has made.
    pub maker: Option<Maker>,
}

/// The user's instruction that answers for an object.
#[derive(Clone, Copy)]
pub struct Maker {
    pub site: Point,
    /// The call that the instruction ran in.
    pub call: CallId,
    /// The call of the library that the instruction made, if the object was made under that.
    pub library_call: Option<CallId>,
}

#[derive(Clone, Copy)]
struct Call {
    caller: Option<CallId>,
    /// The time of the instruction that made it.
    start: u32,
    is_users: bool,
    /// For a call of the library, who answers for what it makes.
    maker: Option<Maker>,
}

#[derive(Default)]
pub struct Births {
    objects: FxHashMap<Identity, Birth>,
    calls: Vec<Call>,
    /// The call of each activation. Those of a function that loops by calling itself are one call.
    activations: Vec<CallId>,
    /// The latest instruction, and its call.
    latest: Option<(Point, CallId)>,
    time: u32,
    constants_met: usize,
}

pub fn identity(value: Value) -> Option<Identity> {
    let index = match value {
        Value::Pair(id) => id.as_u32(),
        Value::String(id) => id.as_u32(),
        Value::Vector(id) | Value::Values(id) => id.as_u32(),
        Value::Bytevector(id) => id.as_u32(),
        Value::Record(id) => id.as_u32(),
        Value::Closure(id) => id.as_u32(),
        Value::Instance(id) | Value::Array(id) => id.as_u32(),
        Value::Cell(id) => id.as_u32(),
        _ => return None,
    };
    Some((discriminant(&value), index))
}

/// Whether shape analysis makes claims about a value.
pub fn is_object(value: Value, heap: &Heap, code: &Code) -> bool {
    match value {
        Value::Instance(_) => code.types.sort(heap.type_of(value, code)) == Some(Sort::MutableStruct),
        Value::Closure(_) => !code.features.julia && !captures(value, heap, code).is_empty(),
        Value::Bytevector(_) => !code.features.julia,
        _ => matches!(value, Value::Pair(_) | Value::String(_) | Value::Vector(_) | Value::Record(_) | Value::Array(_)),
    }
}

/// Adds what a value holds to `parts`. A continuation is not looked into: its frames count once they are resumed.
pub fn add_parts(value: Value, heap: &Heap, code: &Code, parts: &mut Vec<Value>) {
    match value {
        Value::Pair(id) => parts.extend([heap[id].cdr, heap[id].car]),
        Value::Cell(id) => parts.push(heap[id]),
        Value::Vector(id) | Value::Values(id) => parts.extend(&heap[id]),
        Value::Record(id) => parts.extend(&heap[id].fields),
        Value::Closure(_) => parts.extend(captures(value, heap, code)),
        _ => parts.extend(heap.items(value)),
    }
}

/// A closure of the run may capture more than the program says, for the sake of other checks.
fn captures<'h>(closure: Value, heap: &'h Heap, code: &Code) -> &'h [Value] {
    let Value::Closure(id) = closure else { return &[] };
    let all = &heap[id].captures;
    &all[..code.functions.get(heap[id].function).map_or(all.len(), |function| function.captures.len())]
}

impl Births {
    pub fn now(&self) -> u32 {
        self.time
    }

    pub fn of(&self, value: Value) -> Option<Birth> {
        self.objects.get(&identity(value)?).copied()
    }

    /// Whether an object was there before the present call.
    pub fn is_given(&self, birth: Birth) -> bool {
        self.latest.is_some_and(|(_, call)| birth.time <= self.calls[call as usize].start)
    }

    /// The calls that are under way, sorted.
    pub fn under_way(&self) -> Vec<CallId> {
        let present = self.latest.map(|(_, call)| call);
        let mut calls: Vec<_> = std::iter::successors(present, |&call| self.calls[call as usize].caller).collect();
        calls.reverse();
        calls
    }

    /// Notes that an instruction is about to run.
    pub fn advance(&mut self, point: Point, scene: &Scene, claims: &Claims, code: &Code) {
        for &constant in &scene.constants()[self.constants_met..] {
            self.register(Birth { value: constant, time: 0, maker: None }, scene.heap, code);
        }
        self.constants_met = scene.constants().len();
        let activation = scene.activation() as usize;
        if activation >= self.activations.len() {
            let call = self.begin_call(point, claims, code);
            self.activations.resize(activation + 1, call);
        }
        self.latest = Some((point, self.activations[activation]));
        self.time += 1;
    }

    /// Notes that a variable has got a value.
    #[inline]
    pub fn meet(&mut self, value: Value, heap: &Heap, code: &Code) {
        if identity(value).is_some_and(|identity| !self.objects.contains_key(&identity)) {
            self.register(Birth { value, time: self.time, maker: self.maker() }, heap, code);
        }
    }

    pub fn forget_dead(&mut self, heap: &Heap) {
        self.objects.retain(|_, birth| heap.has(birth.value));
    }

    fn register(&mut self, birth: Birth, heap: &Heap, code: &Code) {
        let mut pending = vec![birth.value];
        while let Some(value) = pending.pop() {
            if let Some(identity) = identity(value).filter(|identity| !self.objects.contains_key(identity)) {
                self.objects.insert(identity, Birth { value, ..birth });
                add_parts(value, heap, code, &mut pending);
            }
        }
    }

    fn maker(&self) -> Option<Maker> {
        let (site, call) = self.latest?;
        let Call { is_users, maker, .. } = self.calls[call as usize];
        if is_users { Some(Maker { site, call, library_call: None }) } else { maker }
    }

    fn begin_call(&mut self, point: Point, claims: &Claims, code: &Code) -> CallId {
        let (id, function) = (self.calls.len() as CallId, code.instructions.get(point).map(|it| it.function));
        let latest = self.latest.filter(|_| function.is_none_or(|function| !code.entries.contains(&function)));
        let is_users = function.is_some_and(|function| !code.functions[function].in_library);
        let mut call = Call { caller: latest.map(|(_, caller)| caller), start: self.time, is_users, maker: None };
        if let Some((function, (from, caller))) = function.zip(latest.filter(|(at, _)| code.instructions.is_valid(*at)))
        {
            match claims.passing(from, function) {
                None if code.instructions[from].function == function => return caller,
                None | Some(Passing::Failure) => {}
                Some(_) => {
                    call.maker = self.maker().map(|it| Maker { library_call: it.library_call.or(Some(id)), ..it })
                }
            }
        }
        self.calls.push(call);
        id
    }
}
