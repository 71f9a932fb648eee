//! Forms that start with a name which nothing defines. Such a name may be a macro of some other system, which can do
//! anything with the variables that the form mentions.

use indexmap::IndexMap;

use super::keyword::Keyword;
use super::names::Binding;
use super::{Expander, Result};
use crate::scheme::syntax::Syntax;
use crate::scheme::tree::{Class, Expr, Kind, Opaque, VariableId};
use crate::source::{Error, Span};

/// Macros of other systems whose uses can pass for calls.
const FOREIGN_MACROS: &[&str] = &[
    "amb",
    "cute",
    "dolist",
    "dotimes",
    "for",
    "for*",
    "let1",
    "match",
    "module",
    "quasisyntax",
    "reset",
    "shift",
    "struct",
    "syntax",
    "syntax-case",
    "until",
    "while",
    "with-handlers",
    "with-syntax",
];
const FOREIGN_MACRO_PREFIXES: &[&str] = &["define-", "define/", "define*", "lambda*", "match-", "for/", "for*/"];

impl<'a> Expander<'a, '_> {
    /// Whether a name has no definition, as far as can be told yet.
    pub(super) fn seems_unknown(&self, id: VariableId) -> bool {
        self.tree.is_unknown(id) && !self.tree.variables[id].awaited
    }

    pub(super) fn define_unknown_macro(&mut self, name: &Syntax) -> Result<()> {
        let symbol = self.identifier(name)?;
        let id = self.tree.add(symbol, name.span, Class::Global(None));
        self.bind(symbol, Binding::UnknownMacro(id));
        Ok(())
    }

    /// Whether a top-level form is another system's way to import or export, which is passed over.
    pub(super) fn is_foreign_declaration(&mut self, operator: VariableId, span: Span) -> Result<bool> {
        if !self.seems_unknown(operator) {
            return Ok(false);
        }
        let name = self.name(self.tree.variables[operator].name);
        if Keyword::named(&name.to_lowercase()).is_some() && !name.starts_with('%') {
            let error = Error::new(span, format!("`{name}` is not `{}`: case matters in names", name.to_lowercase()));
            return Err(error.help("pass --fold-case, or start the file with #!fold-case"));
        }
        if let "require" | "use-modules" | "use" = name {
            let message = format!("`{name}` is not followed: the names that it brings in are taken for unknown code");
            self.code.assumptions.push((span, message));
            return Ok(true);
        }
        Ok(matches!(name, "provide" | "declare"))
    }

    /// Expands a form as a call if it can be one, and otherwise as the use of an unknown macro.
    pub(super) fn unknown_call(
        &mut self,
        name: VariableId,
        form: &'a Syntax<'a>,
        items: &'a [Syntax<'a>],
    ) -> Result<Expr<'a>> {
        let spelling = self.name(self.tree.variables[name].name);
        let mutates = spelling.ends_with('!');
        let marks = (self.tree.uses.len(), self.code.assumptions.len(), self.opaque.len());
        let call = if FOREIGN_MACROS.contains(&spelling)
            || FOREIGN_MACRO_PREFIXES.iter().any(|it| spelling.starts_with(it))
        {
            let error = Error::new(form.span, format!("`{spelling}` is taken for a macro here, but is defined later"));
            Err(error.help("move its definition before this use"))
        } else {
            self.call(form)
        };
        match call {
            Ok(call @ Expr { kind: Kind::Call([_, operands @ ..], _), .. }) if mutates => {
                let variables = operands.iter().filter_map(Expr::variable).filter(|&id| self.is_assignable(id));
                Ok(self.opaque(name, call, &variables.collect::<Vec<_>>()))
            }
            Err(error) if self.work_left > 0 => {
                self.tree.uses.truncate(marks.0);
                self.code.assumptions.truncate(marks.1);
                self.opaque.truncate(marks.2);
                self.excused.push((name, error));
                self.unknown_macro(name, items, form.span)
            }
            call => call,
        }
    }

    pub(super) fn unknown_macro(&mut self, name: VariableId, items: &'a [Syntax<'a>], span: Span) -> Result<Expr<'a>> {
        let mut mentioned = IndexMap::new();
        for operand in &items[1..] {
            self.for_each_part(operand, |this, part| {
                if let Some(Binding::Variable(id)) = this.meaning(part)?
                    && this.is_assignable(id)
                {
                    this.mention(id);
                    this.tree.uses.push((id, part.span));
                    mentioned.entry(id).or_insert(part.span);
                }
                Ok(())
            })?;
        }
        let variable = self.variable(name);
        if variable.span == Span::default() {
            variable.span = items[0].span;
        }
        let spelling = self.name(self.tree.variables[name].name);
        let message = format!(
            "`{spelling}` is taken for an unknown macro, which may use and assign the variables that it mentions"
        );
        self.code.assumptions.push((span, message));
        let operands = mentioned.iter().map(|(&id, &span)| Kind::Variable(id).at(span));
        let call: Vec<_> = [Kind::Variable(name).at(items[0].span)].into_iter().chain(operands).collect();
        Ok(self.opaque(name, self.implicit_call(&call, span), &mentioned.into_keys().collect::<Vec<_>>()))
    }

    /// Acts on what was taken on trust, now that every definition is known.
    pub(super) fn settle_unknown(&mut self) -> Result<()> {
        if let Some((_, error)) = self.excused.iter().find(|(name, _)| !self.tree.is_unknown(*name)) {
            return Err(error.clone());
        }
        for opaque in &self.opaque {
            if self.tree.is_unknown(opaque.name) {
                opaque.variables.iter().for_each(|&id| self.tree.variables[id].assigned = true);
            }
        }
        Ok(())
    }

    /// Whether the program's text has given this variable a value by now.
    fn is_assignable(&self, id: VariableId) -> bool {
        let variable = &self.tree.variables[id];
        variable.reported && !variable.awaited
    }

    fn opaque(&mut self, name: VariableId, call: Expr<'a>, variables: &[VariableId]) -> Expr<'a> {
        let opaque = self.arena.alloc(Opaque { name, call, variables: self.arena.alloc_slice_copy(variables) });
        self.opaque.push(opaque);
        Kind::Opaque(opaque).at(call.span)
    }
}
