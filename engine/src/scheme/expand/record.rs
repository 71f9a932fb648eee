//! `define-record-type`.

use super::body::{Pending, Scan, Value};
use super::keyword::{Form, Keyword};
use super::names::{Binding, Namespace};
use super::{Expander, Result};
use crate::ir::{RecordProcedure, RecordProcedureId, RecordType, Role};
use crate::scheme::syntax::{Datum, Syntax};
use crate::scheme::tree::{Class, Kind};
use crate::source::{Error, Span};

/// The name of a record type, and those of its procedures.
type Names<'a> = (&'a Syntax<'a>, Vec<(&'a Syntax<'a>, RecordProcedureId)>);

impl<'a> Expander<'a, '_> {
    /// Within a body, each run of the definition makes a type of its own.
    pub(super) fn define_record_type(&mut self, form: Form<'a>, scan: &mut Scan<'a>) -> Result<()> {
        let (span, generative) = (form.span, scan.scope.is_some());
        let (type_name, procedures) = self.record_type(form, generative)?;
        let mut define = |id, value| scan.pending.push(Pending::Definition(id, Value::Expanded(value), span));
        let run = generative.then(|| self.temporary("type", span));
        if let Some(run) = run {
            let fresh = self.standard("%fresh-type", span)?;
            define(run, self.implicit_call(&[fresh], span));
        }
        if procedures.iter().all(|(name, _)| name.symbol() != type_name.symbol()) {
            let id = self.declare(type_name, scan.scope)?;
            self.variable(id).reported = false;
            define(id, Kind::Quote(type_name).at(type_name.span));
        }
        for (name, procedure) in procedures {
            let (id, mut value) = (self.declare(name, scan.scope)?, Kind::Record(procedure).at(name.span));
            if let Some(run) = run {
                let specialise = self.standard("%record-procedure", span)?;
                value = self.implicit_call(&[specialise, value, Kind::Variable(run).at(span)], span);
            }
            self.variable(id).record = Some(procedure);
            define(id, value);
        }
        Ok(())
    }

    pub(super) fn library_record(&mut self, operands: &'a [Syntax<'a>], span: Span) -> Result<()> {
        let (_, procedures) = self.record_type(Form { keyword: Keyword::DefineRecordType, operands, span }, false)?;
        for (name, procedure) in procedures {
            if let Some(Binding::Variable(id)) = self.meaning(name)? {
                self.variable(id).class = Class::Library(Some(self.arena.alloc(Kind::Record(procedure).at(name.span))));
                self.variable(id).record = Some(procedure);
            }
        }
        Ok(())
    }

    fn record_type(&mut self, form: Form<'a>, generative: bool) -> Result<Names<'a>> {
        let [name, constructor, predicate, fields @ ..] = form.operands else { return Err(form.malformed()) };
        let (mut field_names, mut places, mut roles) = (Vec::new(), rustc_hash::FxHashMap::default(), Vec::new());
        for (field, index) in fields.iter().zip(0..) {
            let (field_name, procedures) = match field.datum {
                Datum::Symbol(_) => (field, &[][..]),
                Datum::List([name, procedures @ ..]) if procedures.len() <= 2 => (name, procedures),
                _ => return Err(form.malformed_at(field.span)),
            };
            let symbol = self.identifier(field_name)?;
            if places.insert(symbol, index).is_some() {
                return Err(Error::new(field_name.span, format!("there are two fields named `{}`", self.name(symbol))));
            }
            field_names.push(self.tree.spelling(symbol));
            roles.extend(procedures.iter().zip([Role::Get(index), Role::Set(index)]));
        }
        if !matches!(predicate.datum, Datum::Boolean(false)) {
            roles.insert(0, (predicate, Role::Test));
        }
        match constructor.datum {
            Datum::Boolean(false) => {}
            Datum::Symbol(_) => roles.insert(0, (constructor, Role::Construct((0..fields.len() as u32).collect()))),
            Datum::List([name, parameters @ ..]) => {
                let filled = parameters.iter().map(|parameter| {
                    places.remove(&self.identifier(parameter)?).ok_or_else(|| {
                        Error::new(parameter.span, "the constructor can only name fields of the record, each once")
                    })
                });
                roles.insert(0, (name, Role::Construct(filled.collect::<Result<_>>()?)));
            }
            _ => return Err(form.malformed_at(constructor.span)),
        }
        self.spend(roles.len() + fields.len(), form.span)?;
        let record_type = self.code.record_types.push(RecordType {
            name: self.tree.spelling(self.identifier(name)?),
            fields: field_names.into(),
            generative,
            in_library: self.namespace == Namespace::PRELUDE,
        });
        let procedures = roles.into_iter().map(|(syntax, role)| {
            let name = self.tree.spelling(self.identifier(syntax)?);
            Ok((
                syntax,
                self.code.record_procedures.push(RecordProcedure { name, span: syntax.span, record_type, role }),
            ))
        });
        Ok((name, procedures.collect::<Result<_>>()?))
    }
}
