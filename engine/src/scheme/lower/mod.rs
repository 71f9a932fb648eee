//! The [`Tree`] to the IR.
//!
//! Each instruction is a step in the debugger and a state in the analysis, so there are as few as will do. Every
//! expression is told where its value goes, and puts it there itself.

mod access;
mod call;
mod constant;
mod control;
mod expression;
mod function;
mod instance;
mod knowledge;
mod narrowing;
mod notes;
mod summary;
mod variable;

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::tree::{Class, Entry, Kind, Tree, Variable, VariableId};
use super::with_stack;
use crate::ir::{
    Atom, BinderId, Code, ConstantId, FunctionId, Instruction, Kinds, Literal, Op, Operand, Origin, PrimitiveId, Var,
};
use crate::source::{Error, Span};
use access::Writes;
use control::{Label, LabelId};
use function::Frame;
use instance::Instances;
use narrowing::Renames;
use notes::Notes;
use summary::Callee;
use variable::{OpenBody, Slot};

/// What the IR has made of the tree so far.
#[derive(Default)]
pub struct Layout {
    slots: SecondaryMap<VariableId, Slot>,
    /// The binders that the text spells out, by their place, where a macro may have copied them.
    binders: FxHashMap<Span, BinderId>,
    literals: FxHashMap<Literal, ConstantId>,
    primitives: SecondaryMap<PrimitiveId, Option<ConstantId>>,
    globals: u32,
    has_unknown_code: bool,
}

pub struct Lowerer<'a, 'c> {
    code: &'c mut Code,
    tree: &'c Tree<'a>,
    layout: &'c mut Layout,
    /// The function being lowered.
    frame: Frame,
    /// The instructions of that function, after those so far of the functions around it.
    pending: Vec<Instruction>,
    labels: Vec<Label>,
    bodies: Vec<OpenBody>,
    renames: Renames,
    notes: Notes,
    /// `None` if anything may be written to.
    writes: Option<Writes>,
    /// What has been made of the variables that are called.
    callees: FxHashMap<VariableId, Callee<'a>>,
    instances: Instances<'a>,
    /// The kinds that a variable is sure not to have.
    excluded: SecondaryMap<Var, Kinds>,
    /// The variables that are read. Narrowed ones that never are get dropped.
    read: EntitySet<Var>,
    data_labels: FxHashMap<u32, ConstantId>,
    let_depth: u32,
    depth: usize,
    error: Option<Error>,
}

/// Where a value goes, and control after it.
#[derive(Clone, Copy)]
enum Sink {
    Return,
    Discard,
    /// Binds a variable that has no value yet.
    Bind(Var),
    /// Writes to a cell or a global.
    Write(Atom),
    /// Goes to a label, with the value if it takes one.
    Jump(LabelId),
}

impl Layout {
    pub fn has_unknown_code(&self) -> bool {
        self.has_unknown_code
    }
}

impl<'a, 'c> Lowerer<'a, 'c> {
    pub fn new(code: &'c mut Code, tree: &'c Tree<'a>, layout: &'c mut Layout) -> Self {
        Self {
            code,
            tree,
            layout,
            frame: Frame::default(),
            pending: Vec::new(),
            labels: Vec::new(),
            bodies: Vec::new(),
            renames: Renames::default(),
            notes: Notes::default(),
            writes: None,
            callees: FxHashMap::default(),
            instances: Instances::default(),
            excluded: SecondaryMap::new(),
            read: EntitySet::new(),
            data_labels: FxHashMap::default(),
            let_depth: 0,
            depth: 0,
            error: None,
        }
    }

    /// Lowers each entry to a function, along with the library procedures that it mentions.
    pub fn entries(mut self, entries: &[Entry<'a>]) -> Result<Vec<FunctionId>, Error> {
        self.writes = Writes::of(self.tree, self.code);
        self.layout.slots.resize(self.tree.variables.len());
        let mut first_form = 0;
        for entry in entries {
            self.await_definitions(&entry.forms, first_form);
            first_form += entry.forms.len();
        }
        first_form = 0;
        let mut functions = Vec::new();
        for entry in entries {
            let is_first = functions.is_empty();
            functions.push(self.top_level("top-level", entry.span, |this| {
                if is_first {
                    this.initialise_assigned_standard_names();
                }
                for (id, value) in &entry.state {
                    let place = Atom::Global(this.home(*id));
                    this.lower(value, Sink::Write(place));
                }
                this.forms(&entry.forms, first_form, entry.span, Sink::Return);
            }));
            first_form += entry.forms.len();
        }
        self.error.map_or(Ok(functions), Err)
    }

    /// Lowers the stand-in for unknown code and, for an `open` program, the entry that hands it every procedure.
    pub fn unknown_code(mut self, stand_in: VariableId, open: bool) {
        let span = self.code.functions[self.code.entries[0]].span;
        self.code.features.string_mutation = true;
        self.code.unknown_code = Some(self.code.functions.next_key());
        let callee = Operand { atom: Atom::Constant(self.library_constant(stand_in, None)), span };
        self.lower_instances();
        if open {
            self.code.open_entry = Some(self.top_level("open-entry", span, |this| {
                let tree = this.tree;
                let globals =
                    tree.variables.iter().filter(|(_, it)| it.reported && matches!(it.class, Class::Global(_)));
                let globals =
                    globals.map(|(id, it)| Operand { atom: Atom::Global(this.home(id)), span: it.span }).collect();
                this.call_primitive("%escape-procedures", globals, span, Sink::Discard);
                this.emit_call(callee, Box::default(), span, Origin::Other, Sink::Return);
            }));
        }
    }

    /// Lists the mentions of the variables that have binders, each once.
    pub fn record_uses(self) {
        let (slots, uses) = (&self.layout.slots, &mut self.code.uses);
        uses.extend(self.tree.uses.iter().filter_map(|&(id, span)| Some((slots[id].binder?, span))));
        if self.tree.repeats_text {
            uses.sort_by_key(|&(binder, span)| (span, binder));
            uses.dedup();
        }
    }

    fn top_level(&mut self, name: &str, span: Span, body: impl FnOnce(&mut Self)) -> FunctionId {
        let name = self.code.symbols.intern(name);
        let function = self.declare_function(Some(name), span, false);
        self.notes = Notes::default();
        self.define_function(function, |this| {
            this.begin_clause(Box::default(), false);
            body(this);
        });
        self.lower_instances();
        function
    }

    /// A standard name that the program assigns and never defines is a global, which starts out with its standard meaning.
    fn initialise_assigned_standard_names(&mut self) {
        for (id, variable) in &self.tree.variables {
            if let Variable { class: Class::Global(Some(standard)), assigned: true, definitions: 0, .. } = *variable
                && self.layout.slots[id].home.is_none()
            {
                let place = Atom::Global(self.home(id));
                self.lower(&Kind::Variable(standard).at(variable.span), Sink::Write(place));
            }
        }
    }

    fn emit(&mut self, op: Op, span: Span) -> &mut Instruction {
        self.frame.is_open = op.falls_through();
        let (function, narrowings) = (self.frame.function, Box::default());
        self.pending.push_mut(Instruction { op, span, function, narrowings, origin: Origin::Other, is_safe: false })
    }

    fn deeper<T>(&mut self, level: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        let result = with_stack(self.depth, || level(self));
        self.depth -= 1;
        result
    }
}
