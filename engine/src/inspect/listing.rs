//! The IR as text.
//!
//! A variable of the source prints as `NAME.N`, since narrowing and loops give it several numbers; a global by its name
//! alone; and a temporary as `vN`.

use cranelift_entity::EntityRef;

use super::LookupError;
use super::cfg::Cfg;
use crate::Program;
use crate::ir::{
    Atom, BlockId, Code, Comparison, Constant, ConstantId, Destination, Filter, FunctionId, Kinds, Narrowing, Op,
    Operand, Point, Storage, Target, Var,
};
use crate::primitives;

impl Program {
    /// The IR of the functions called `function`, or of all that the user wrote.
    pub fn ir(&self, function: Option<&str>) -> Result<String, LookupError> {
        let listing = Listing(self.code());
        Ok(self
            .functions(function)?
            .into_iter()
            .map(|function| listing.function(function))
            .collect::<Vec<_>>()
            .join("\n"))
    }
}

#[derive(Clone, Copy)]
pub struct Listing<'a>(pub &'a Code);

impl Listing<'_> {
    pub fn head(self, block: BlockId) -> String {
        match &*self.0.blocks[block].parameters {
            [] => block.to_string(),
            parameters => format!("{block}({})", commas(parameters, |&var| self.var(var))),
        }
    }

    pub fn instruction(self, point: Point) -> String {
        let instruction = &self.0.instructions[point];
        let text = match &instruction.op {
            Op::Bind { var, value } => format!("{} = {}", self.var(*var), self.operand(value)),
            Op::Assign { place, value } => format!("{} {}", self.place(*place), self.operand(value)),
            Op::Declare { cells } => format!("declare {}", commas(cells, |&var| self.var(var))),
            Op::Check { var, source, .. } => format!("{} = check {}", self.var(*var), self.atom(*source)),
            Op::Closure { place, function, captures } => {
                let (name, captures) = (self.0.function_name(*function), commas(captures, |&atom| self.atom(atom)));
                format!("{} closure {name} [{captures}]", self.place(*place))
            }
            Op::Call { callee, arguments, result } => {
                let call = format!("call {}({})", self.operand(callee), self.operands(arguments));
                match result {
                    Destination::Var(place) => format!("{} {call}", self.place(*place)),
                    Destination::Discard => call,
                    Destination::Return => format!("tail {call}"),
                }
            }
            Op::Branch { test, when, target } => {
                format!("{} {} {}", if *when { "if" } else { "unless" }, self.operand(test), self.target(target))
            }
            Op::Jump { target } => self.target(target),
            Op::Return { value } => format!("return {}", self.operand(value)),
            Op::Exit => "exit".to_owned(),
        };
        text + &self.narrowings(", then ", &instruction.narrowings)
    }

    fn function(self, id: FunctionId) -> String {
        let (code, function) = (self.0, &self.0.functions[id]);
        let mut text = format!("function {} at {}", code.function_name(id), code.sources.position(function.span));
        if !function.captures.is_empty() {
            text += &format!(" captures {}", commas(&function.captures, |&var| self.var(var)));
        }
        text.push('\n');
        let cfg = Cfg::of(code, id);
        for block in cfg.blocks() {
            text += &format!("  {}:\n", self.head(block));
            for point in cfg.points(block) {
                let at = code.sources.position(code.instructions[point].span);
                text += &format!("    {:<48} ; {at}\n", self.instruction(point));
            }
        }
        text
    }

    fn target(self, target: &Target) -> String {
        let narrowings = self.narrowings(" with ", &target.narrowings);
        match &*target.arguments {
            [] => format!("jump {}{narrowings}", target.block),
            arguments => format!("jump {}({}){narrowings}", target.block, self.operands(arguments)),
        }
    }

    fn narrowings(self, lead: &str, narrowings: &[Narrowing]) -> String {
        let one =
            |it: &Narrowing| format!("{} = {} {}", self.var(it.var), self.atom(it.source), self.filter(it.filter));
        if narrowings.is_empty() { String::new() } else { format!("{lead}{}", commas(narrowings, one)) }
    }

    fn filter(self, filter: Filter) -> String {
        let (holds, what) = match filter {
            Filter::Kinds(kinds) if self.0.features.julia => {
                let holds = kinds.bits().count_ones() <= (!kinds).bits().count_ones();
                let listed = if holds { kinds } else { !kinds };
                let scalars = Kinds::SCALAR_TYPES.into_iter().filter(|(scalar, _)| scalar.intersects(listed));
                (holds, scalars.map(|(_, ty)| self.0.types.text(ty)).collect::<Vec<_>>().join("|"))
            }
            Filter::Kinds(kinds) if kinds.bits().count_ones() > (!kinds).bits().count_ones() => {
                (false, (!kinds).words().join("|"))
            }
            Filter::Kinds(kinds) => (true, kinds.words().join("|")),
            Filter::Compares(id) => {
                let Comparison { relation, other, .. } = self.0.comparisons[id];
                (true, format!("{relation} {}", other.map_or("0".to_owned(), |other| self.atom(other))))
            }
            Filter::Is(constant, holds) => (holds, self.constant(constant)),
            Filter::Record(record, holds) => (holds, self.0.symbols.name(self.0.record_types[record].name).to_owned()),
            Filter::Isa(ty, holds) => (holds, self.0.types.text(ty)),
        };
        format!("{} {what}", if holds { "as" } else { "without" })
    }

    /// The left side of an instruction: `=` binds, and `:=` writes to a cell or a global.
    fn place(self, place: Atom) -> String {
        let binds = place.var().is_some_and(|var| self.0.vars[var].storage == Storage::Plain);
        format!("{} {}", self.atom(place), if binds { "=" } else { ":=" })
    }

    fn operands(self, operands: &[Operand]) -> String {
        commas(operands, |operand| self.operand(operand))
    }

    fn operand(self, operand: &Operand) -> String {
        self.atom(operand.atom)
    }

    fn atom(self, atom: Atom) -> String {
        match atom {
            Atom::Local(var) | Atom::Captured(var, _) | Atom::Global(var) => self.var(var),
            Atom::Constant(constant) => self.constant(constant),
        }
    }

    fn var(self, var: Var) -> String {
        match self.0.var_name(var) {
            Some(name) if self.0.vars[var].storage == Storage::Global => name.to_owned(),
            Some(name) => format!("{name}.{}", var.index()),
            None => var.to_string(),
        }
    }

    fn constant(self, constant: ConstantId) -> String {
        let code = self.0;
        match &code.constants[constant] {
            Constant::Literal(literal) if code.features.julia => literal.in_julia(&code.symbols),
            Constant::Type(ty) => code.types.text(*ty),
            Constant::Instance(ty) => code.types.callee_name(*ty),
            Constant::Undefined => "#undef".to_owned(),
            Constant::Literal(literal) if literal.kind() == Kinds::SYMBOL => {
                format!("'{}", literal.written(&code.symbols))
            }
            Constant::Literal(literal) => literal.written(&code.symbols),
            Constant::Pair(..) => "'(...)".to_owned(),
            Constant::Vector(_) => "#(...)".to_owned(),
            Constant::Bytevector(_) => "#u8(...)".to_owned(),
            Constant::Primitive(primitive) => primitives::row(*primitive).name.to_owned(),
            Constant::Library(function) => code.function_name(*function),
            Constant::RecordProcedure(method) => code.symbols.name(code.record_procedures[*method].name).to_owned(),
        }
    }
}

fn commas<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(", ")
}
