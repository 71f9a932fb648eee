//! `syntax-rules`. A macro's rules are compiled when it is defined, so a mistake in one is found even if it is never
//! used. Each pattern variable, and each view of one within an ellipsis, has a numbered slot.

use rustc_hash::FxHashMap;

use super::keyword::Keyword;
use super::names::{Binding, MacroId, Namespace, Viewpoint};
use super::pattern::{Capture, Pattern};
use super::template::{Filling, Template};
use super::{Expander, Result};
use crate::scheme::syntax::{Datum, Syntax};
use crate::source::{Error, Span, Symbol};

/// How deeply a pattern or a template may nest. It bounds the recursion of all that works on them.
const MAX_RULE_NESTING: usize = 400;

#[derive(Clone, Copy)]
pub struct Macro<'a> {
    rules: &'a [Rule<'a>],
    viewpoint: Viewpoint,
}

struct Rule<'a> {
    /// The pattern for all that follows the macro's name.
    pattern: Pattern<'a>,
    template: Template<'a>,
    slots: usize,
    /// How many different names the template introduces.
    introduced: usize,
    span: Span,
}

/// What is known while one rule is compiled.
pub struct RuleScope<'a> {
    pub literals: &'a [Symbol],
    /// How the ellipsis is spelt, unless it is one of the literals.
    pub ellipsis: Option<Symbol>,
    /// The slot of each pattern variable, and how many ellipses follow it.
    pub variables: FxHashMap<Symbol, (usize, usize)>,
    pub slots: usize,
    pub introduced: FxHashMap<Symbol, usize>,
    nesting: usize,
}

impl RuleScope<'_> {
    pub fn nested<T>(&mut self, span: Span, inside: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting == MAX_RULE_NESTING {
            return Err(Error::new(span, format!("a macro's rule nests past the limit of {MAX_RULE_NESTING} levels")));
        }
        self.nesting += 1;
        let result = inside(self);
        self.nesting -= 1;
        result
    }

    pub fn new_slot(&mut self) -> usize {
        self.slots += 1;
        self.slots - 1
    }
}

impl<'a> Expander<'a, '_> {
    pub(super) fn define_syntax(
        &mut self,
        name: &Syntax,
        transformer: &'a Syntax<'a>,
        viewpoint: Viewpoint,
    ) -> Result<()> {
        let symbol = self.identifier(name)?;
        let head = transformer.list().and_then(<[_]>::first).unwrap_or(transformer);
        let meaning = head.symbol().map(|head| self.lookup_from(head, viewpoint)).transpose()?;
        let binding = match (meaning, transformer.datum) {
            (Some(Binding::Keyword(Keyword::SyntaxRules)), Datum::List(_)) => {
                self.syntax_rules(transformer, viewpoint)?
            }
            (Some(Binding::Macro(id)), Datum::List(_)) => {
                let expansion = self.apply_macro(id, transformer)?;
                return self.deeper(transformer.span, |this| this.define_syntax(name, expansion, viewpoint));
            }
            (Some(synonym @ (Binding::Macro(_) | Binding::Keyword(_))), Datum::Symbol(_)) => synonym,
            (_, Datum::List([_, ..]) | Datum::Symbol(_)) => return self.define_unknown_macro(name),
            _ => return Err(Keyword::DefineSyntax.error(transformer.span, "malformed")),
        };
        self.bind(symbol, binding);
        Ok(())
    }

    pub(super) fn syntax_rules(&mut self, transformer: &Syntax<'a>, viewpoint: Viewpoint) -> Result<Binding> {
        let malformed = |span| Keyword::SyntaxRules.error(span, "malformed");
        let (ellipsis, rest) = match transformer.list().unwrap_or_default() {
            [_, Syntax { datum: Datum::Symbol(ellipsis), .. }, rest @ ..] => (self.tree.spelling(*ellipsis), rest),
            all => (self.code.symbols.intern("..."), all.get(1..).unwrap_or_default()),
        };
        let [Syntax { datum: Datum::List(literals), .. }, rules @ ..] = rest else {
            return Err(malformed(transformer.span));
        };
        let literals = self.each(literals, |this, literal| this.identifier(literal))?;
        let ellipsis = literals.iter().all(|&literal| self.tree.spelling(literal) != ellipsis).then_some(ellipsis);
        let rules = self.each(rules, |this, rule| {
            let Some([header, template]) = rule.list() else { return Err(malformed(rule.span)) };
            let ([_, operands @ ..], tail) = header.split_tail() else { return Err(malformed(header.span)) };
            let (variables, introduced) = Default::default();
            let mut scope = RuleScope { literals, ellipsis, variables, slots: 0, introduced, nesting: 0 };
            let pattern = this.sequence_pattern(operands, tail.as_ref(), false, 0, &mut scope)?;
            let template = this.template(template, &mut Vec::new(), &mut scope)?;
            Ok(Rule { pattern, template, slots: scope.slots, introduced: scope.introduced.len(), span: header.span })
        })?;
        Ok(Binding::Macro(self.environment.macros.push(Macro { rules, viewpoint })))
    }

    /// Rewrites one use of a macro, by the first rule that fits.
    pub(super) fn apply_macro(&mut self, id: MacroId, form: &Syntax<'a>) -> Result<&'a Syntax<'a>> {
        let Macro { rules, viewpoint } = self.environment.macros[id];
        let (items, tail) = form.split_tail();
        let (name, in_prelude) = (self.identifier(&items[0])?, viewpoint.namespace == Namespace::PRELUDE);
        if !in_prelude || self.latest_macro.is_none() {
            self.latest_macro = Some((name, form.span));
        }
        self.tree.repeats_text = true;
        let mut slots = Vec::new();
        for rule in rules {
            self.spend(1 + rule.slots, form.span)?;
            slots.resize(rule.slots, Capture::Run(&[]));
            if self.match_sequence(&rule.pattern, (&items[1..], tail), form.span, viewpoint, &mut slots)? {
                let aliases = vec![None; rule.introduced];
                let mut filling = Filling { slots, aliases, viewpoint, used_at: form.span, in_prelude };
                return Ok(self.arena.alloc(self.fill(&rule.template, &mut filling)?));
            }
        }
        let error = Error::new(form.span, format!("no rule of the macro `{}` fits this form", self.name(name)));
        let patterns: Vec<_> = rules.iter().take(4).map(|rule| self.code.sources.text(rule.span)).collect();
        Err(if patterns.is_empty() { error } else { error.help(format!("it takes {}", patterns.join(" or "))) })
    }

    pub(super) fn is_ellipsis(&self, syntax: &Syntax, scope: &RuleScope) -> bool {
        syntax.symbol().is_some_and(|symbol| Some(self.tree.spelling(symbol)) == scope.ellipsis)
    }
}
