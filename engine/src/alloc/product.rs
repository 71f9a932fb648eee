//! `A+B`: calls are told apart if any factor tells them apart.
//!
//! A context holds each factor's marks in turn, with separators between them and none at the end, so that the empty
//! context is the same for every allocator.

use std::rc::Rc;

use super::{Allocator, Argument, Call, Context, Function, Mark, Placement, Return, Site, Slot, Split};

pub struct Product(pub Vec<Rc<dyn Allocator>>);

impl Product {
    /// Joins what each factor answers. The question gets a function that picks that factor's share of a context.
    fn ask(&self, question: impl Fn(&dyn Allocator, &dyn Fn(&Context) -> Context) -> Context) -> Context {
        let mut marks = Vec::new();
        for (index, factor) in self.0.iter().enumerate() {
            let share = |context: &Context| {
                let share = context.marks().split(|&mark| mark == Mark::Separator).nth(index);
                share.into_iter().flatten().copied().collect()
            };
            marks.extend(question(&**factor, &share).marks());
            marks.push(Mark::Separator);
        }
        while marks.pop_if(|mark| *mark == Mark::Separator).is_some() {}
        marks.into_iter().collect()
    }
}

impl Allocator for Product {
    fn enter(&self, call: &Call) -> Context {
        self.ask(|factor, share| {
            let mut arguments = call.arguments.to_vec();
            for argument in &mut arguments {
                if let Argument::Object { context, .. } = argument {
                    *context = share(context);
                }
            }
            let (context, closure_context) = (&share(call.context), &share(call.closure_context));
            factor.enter(&Call { context, closure_context, arguments: &arguments, ..*call })
        })
    }

    fn leave(&self, function: Function, site: Site, context: &Context) -> Context {
        self.ask(|factor, share| factor.leave(function, site, &share(context)))
    }

    fn resume(&self, returned: &Return) -> Context {
        self.ask(|factor, share| {
            let (caller_context, callee_context) = (&share(returned.caller_context), &share(returned.callee_context));
            factor.resume(&Return { caller_context, callee_context, ..*returned })
        })
    }

    fn repeat(&self, function: Function, serial: u32, context: &Context) -> Context {
        self.ask(|factor, share| factor.repeat(function, serial, &share(context)))
    }

    fn place(&self, function: Function, what: Slot) -> Placement {
        self.0.iter().map(|factor| factor.place(function, what)).fold(Placement::Shared, Ord::max)
    }

    fn split(&self, callee: Function, index: usize) -> Split {
        self.0.iter().map(|factor| factor.split(callee, index)).fold(Split::No, Ord::max)
    }

    fn reads_environment(&self) -> bool {
        self.0.iter().any(|factor| factor.reads_environment())
    }
}
