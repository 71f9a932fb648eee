//! The right side of a macro's rule: compiling it, and filling it in.
//!
//! A variable that `n` ellipses follow in the pattern is stepped through by the innermost `n` that follow it in the
//! template.

use super::names::Viewpoint;
use super::pattern::Capture;
use super::rules::RuleScope;
use super::{Expander, Result};
use crate::scheme::syntax::{Datum, Syntax};
use crate::source::{Error, Span, Symbol};

#[derive(Clone, Copy)]
pub enum Template<'a> {
    Slot(usize),
    /// A name, its number among those that the rule introduces, and its place.
    Name(Symbol, usize, Span),
    Constant(Syntax<'a>),
    /// The elements, what follows the dot, and the text that they come from.
    Sequence(&'a [Template<'a>], Option<&'a Template<'a>>, &'a Syntax<'a>),
    /// Only ever an element of a sequence, or repeated in its turn.
    Repeat(&'a Template<'a>, &'a [Step]),
}

/// In each round of an ellipsis, the slot `item` holds the next element of the slot `source`.
#[derive(Clone, Copy)]
pub struct Step {
    source: usize,
    item: usize,
}

/// What is known while one template is filled in.
pub struct Filling<'a> {
    pub slots: Vec<Capture<'a>>,
    pub aliases: Vec<Option<Symbol>>,
    pub viewpoint: Viewpoint,
    pub used_at: Span,
    /// Whether the macro is the prelude's, so that its own text is placed where it is used.
    pub in_prelude: bool,
}

impl Filling<'_> {
    fn place(&self, span: Span) -> Span {
        if self.in_prelude { self.used_at } else { span }
    }
}

impl<'a> Expander<'a, '_> {
    /// Compiles a template. `ellipses` gathers the steps of those that follow it, the innermost last.
    pub(super) fn template(
        &mut self,
        syntax: &'a Syntax<'a>,
        ellipses: &mut Vec<Vec<Step>>,
        scope: &mut RuleScope,
    ) -> Result<Template<'a>> {
        self.spend(1, syntax.span)?;
        scope.nested(syntax.span, |scope| match syntax.datum {
            Datum::Symbol(_) if self.is_ellipsis(syntax, scope) => {
                Err(Error::new(syntax.span, "an ellipsis must follow a template")
                    .help("write (... ...) to produce one"))
            }
            Datum::Symbol(symbol) => self.name_template(symbol, syntax.span, ellipses, scope),
            Datum::List([escape, inner]) if self.is_ellipsis(escape, scope) => {
                let ellipsis = scope.ellipsis.take();
                let inner = self.template(inner, ellipses, scope);
                scope.ellipsis = ellipsis;
                inner
            }
            Datum::List(items) | Datum::Vector(items) => {
                Ok(Template::Sequence(self.element_templates(items, ellipses, scope)?, None, syntax))
            }
            Datum::Dotted([items @ .., tail]) => {
                let elements = self.element_templates(items, ellipses, scope)?;
                Ok(Template::Sequence(elements, Some(self.arena.alloc(self.template(tail, ellipses, scope)?)), syntax))
            }
            _ => Ok(Template::Constant(*syntax)),
        })
    }

    pub(super) fn fill(&mut self, template: &Template<'a>, filling: &mut Filling<'a>) -> Result<Syntax<'a>> {
        let mut filled = Vec::new();
        self.fill_onto(template, filling, &mut filled)?;
        Ok(filled[0])
    }

    fn name_template(
        &self,
        symbol: Symbol,
        span: Span,
        ellipses: &mut [Vec<Step>],
        scope: &mut RuleScope,
    ) -> Result<Template<'a>> {
        let Some(&(mut slot, depth)) = scope.variables.get(&symbol) else {
            let next = scope.introduced.len();
            return Ok(Template::Name(symbol, *scope.introduced.entry(symbol).or_insert(next), span));
        };
        let Some(outermost) = ellipses.len().checked_sub(depth) else {
            let message = format!("`{}` needs as many ellipses after it here as in the pattern", self.name(symbol));
            return Err(Error::new(span, message));
        };
        for steps in &mut ellipses[outermost..] {
            let item = scope.new_slot();
            steps.push(Step { source: slot, item });
            slot = item;
        }
        Ok(Template::Slot(slot))
    }

    fn element_templates(
        &mut self,
        mut items: &'a [Syntax<'a>],
        ellipses: &mut Vec<Vec<Step>>,
        scope: &mut RuleScope,
    ) -> Result<&'a [Template<'a>]> {
        let mut elements = Vec::new();
        while let [item, rest @ ..] = items {
            let count = rest.iter().take_while(|next| self.is_ellipsis(next, scope)).count();
            elements.push(self.repeated_template(item, count, ellipses, scope)?);
            items = &rest[count..];
        }
        Ok(self.arena.alloc_slice_copy(&elements))
    }

    fn repeated_template(
        &mut self,
        item: &'a Syntax<'a>,
        count: usize,
        ellipses: &mut Vec<Vec<Step>>,
        scope: &mut RuleScope,
    ) -> Result<Template<'a>> {
        if count == 0 {
            return self.template(item, ellipses, scope);
        }
        ellipses.push(Vec::new());
        let inner = scope.nested(item.span, |scope| self.repeated_template(item, count - 1, ellipses, scope))?;
        match ellipses.pop().filter(|steps| !steps.is_empty()) {
            Some(steps) => Ok(Template::Repeat(self.arena.alloc(inner), self.arena.alloc_slice_copy(&steps))),
            None => {
                Err(Error::new(item.span, "more ellipses follow this than follow any of its variables in the pattern"))
            }
        }
    }

    /// Pushes what a template stands for: one datum, or any number for a repeat.
    fn fill_onto(
        &mut self,
        template: &Template<'a>,
        filling: &mut Filling<'a>,
        out: &mut Vec<Syntax<'a>>,
    ) -> Result<()> {
        self.spend(1, filling.used_at)?;
        match *template {
            Template::Slot(slot) => {
                if let Capture::One(syntax) = filling.slots[slot] {
                    out.push(syntax);
                }
            }
            Template::Name(symbol, index, span) => {
                let alias = *filling.aliases[index].get_or_insert_with(|| self.alias(symbol, filling.viewpoint));
                out.push(Syntax { datum: Datum::Symbol(alias), span: filling.place(span) });
            }
            Template::Constant(Syntax { datum, span }) => out.push(Syntax { datum, span: filling.place(span) }),
            Template::Sequence(elements, tail, text) => {
                let start = out.len();
                elements.iter().chain(tail).try_for_each(|element| self.fill_onto(element, filling, out))?;
                let datum = match (text.datum, &out[start..]) {
                    (Datum::Vector(_), items) => Datum::Vector(self.arena.alloc_slice_copy(items)),
                    (Datum::Dotted(_), [items @ .., tail]) => {
                        self.spend(tail.split_tail().0.len(), filling.used_at)?;
                        Datum::with_tail(items, *tail, self.arena)
                    }
                    (_, items) => Datum::List(self.arena.alloc_slice_copy(items)),
                };
                out.truncate(start);
                out.push(Syntax { datum, span: filling.place(text.span) });
            }
            Template::Repeat(inner, steps) => {
                let rounds = filling.slots[steps[0].source].count();
                if steps.iter().any(|step| filling.slots[step.source].count() != rounds) {
                    let message = "the macro repeats parts of this form together, but their lengths differ";
                    return Err(Error::new(filling.used_at, message));
                }
                for round in 0..rounds {
                    steps.iter().for_each(|step| filling.slots[step.item] = filling.slots[step.source].nth(round));
                    self.fill_onto(inner, filling, out)?;
                }
            }
        }
        Ok(())
    }
}
