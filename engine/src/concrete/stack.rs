//! The call stack of a real run, and continuations.
//!
//! Capturing a continuation freezes the stack into a [`Segment`], which is shared and never changes. Frames come back
//! from it one at a time, as they are returned to, so capturing and resuming take amortised constant time.
//!
//! A new frame's slots are not cleared. What they hold was live at the last collection or is newer, so it is safe to mark.

use super::heap::{ClosureId, Heap, SegmentId};
use super::value::Value;
use crate::ir::Point;

/// One activation of a function.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    /// The instruction that is running, or the call that is waiting for its result.
    pub point: Point,
    /// The latest call that the user's own code made on the way here.
    pub user_call: Point,
    pub closure: Option<ClosureId>,
    pub handler: Value,
    /// How many functions had been entered before, in the whole run. It wraps round.
    pub activation: u32,
    /// The frame's slots are those from `base` up to `top`.
    base: usize,
    top: usize,
}

/// The lowest `height` frames of a segment, and all that is below them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Continuation {
    pub segment: SegmentId,
    height: u32,
}

pub(crate) struct Segment {
    frames: Box<[Frame]>,
    slots: Box<[Value]>,
    below: Option<Continuation>,
}

pub(crate) struct Stack {
    pub current: Frame,
    waiting: Vec<Frame>,
    slots: Vec<Value>,
    below: Option<Continuation>,
    activations: u32,
}

impl Stack {
    /// A stack with nothing to return to, and no handler.
    pub fn new(point: Point) -> Self {
        let current =
            Frame { point, user_call: point, closure: None, handler: Value::FALSE, activation: 0, base: 0, top: 0 };
        Self { current, waiting: Vec::new(), slots: Vec::new(), below: None, activations: 0 }
    }

    /// Makes it as new, for the next entry of the same run.
    pub fn restart(&mut self, point: Point) {
        *self = Self { activations: self.activations, ..Self::new(point) };
    }

    #[inline]
    pub fn get(&self, slot: u32) -> Value {
        self.slots[self.current.base + slot as usize]
    }

    #[inline]
    pub fn set(&mut self, slot: u32, value: Value) {
        self.slots[self.current.base + slot as usize] = value;
    }

    /// How many frames wait, other than those that a continuation has frozen.
    pub fn depth(&self) -> usize {
        self.waiting.len()
    }

    /// Makes the current frame wait. What follows is in tail position with respect to it.
    #[inline]
    pub fn push(&mut self) {
        self.waiting.push(self.current);
        self.current.base = self.current.top;
    }

    /// Gives the current frame over to a function with this many slots.
    #[inline]
    pub fn reuse(&mut self, closure: Option<ClosureId>, slots: u32) {
        self.current.closure = closure;
        self.current.activation = self.activations;
        self.activations = self.activations.wrapping_add(1);
        self.current.top = self.current.base + slots as usize;
        if self.slots.len() < self.current.top {
            self.slots.resize(self.current.top, Value::Undefined);
        }
    }

    /// Goes back to the frame that is waiting, if there is one.
    #[inline]
    pub fn pop(&mut self, heap: &Heap) -> bool {
        match self.waiting.pop() {
            Some(frame) => self.current = frame,
            None => return self.thaw(heap),
        }
        true
    }

    /// Freezes the waiting frames, and gives the continuation of the newest of them. The next step must be a `pop`.
    pub fn capture(&mut self, heap: &mut Heap) -> Continuation {
        let height = self.waiting.len() as u32;
        let slots = self.slots[..self.current.base].into();
        let segment = heap.allocate(Segment { frames: self.waiting.drain(..).collect(), slots, below: self.below });
        self.below = Some(Continuation { segment, height });
        Continuation { segment, height: height.saturating_sub(1) }
    }

    /// Makes the next `pop` go to `continuation`.
    pub fn reinstate(&mut self, continuation: Continuation) {
        self.waiting.clear();
        self.below = Some(continuation);
    }

    /// All that the stack holds on to. It forgets the slots above the current frame, which a collection may invalidate.
    pub fn roots(&mut self) -> impl Iterator<Item = Value> {
        self.slots.truncate(self.current.top);
        values(&self.waiting, &self.slots, self.below).chain(self.current.values())
    }

    /// Each frame with its slots, from the current one down, the frozen ones included.
    pub fn frames<'a>(&'a self, heap: &'a Heap) -> impl Iterator<Item = (&'a Frame, &'a [Value])> {
        let own = self.waiting.iter().chain([&self.current]).rev().map(|frame| (frame, &self.slots[..]));
        let frozen = std::iter::successors(self.below, |above| heap[above.segment].below).flat_map(|part| {
            let segment = &heap[part.segment];
            segment.frames[..part.height as usize].iter().rev().map(|frame| (frame, &segment.slots[..]))
        });
        own.chain(frozen).map(|(frame, slots)| (frame, &slots[frame.base..frame.top]))
    }

    fn thaw(&mut self, heap: &Heap) -> bool {
        while let Some(Continuation { segment: id, height }) = self.below {
            let segment = &heap[id];
            // Letting go of a spent segment at once keeps a loop through `call/cc` in constant space.
            self.below =
                if height > 1 { Some(Continuation { segment: id, height: height - 1 }) } else { segment.below };
            if let Some(frame) = segment.frames[..height as usize].last() {
                self.slots.clear();
                self.slots.extend_from_slice(&segment.slots[frame.base..frame.top]);
                self.current = Frame { base: 0, top: self.slots.len(), ..*frame };
                return true;
            }
        }
        false
    }
}

impl Frame {
    fn values(&self) -> impl Iterator<Item = Value> + use<> {
        self.closure.map(Value::Closure).into_iter().chain([self.handler])
    }
}

impl Segment {
    pub fn values(&self) -> impl Iterator<Item = Value> {
        values(&self.frames, &self.slots, self.below)
    }

    pub fn owned_bytes(&self) -> usize {
        size_of_val(&*self.frames) + size_of_val(&*self.slots)
    }
}

fn values(frames: &[Frame], slots: &[Value], below: Option<Continuation>) -> impl Iterator<Item = Value> {
    frames.iter().flat_map(Frame::values).chain(slots.iter().copied()).chain(below.map(Value::Continuation))
}
