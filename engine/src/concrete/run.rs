//! A whole run: each entry in turn, the delivery of failures, `eval`, and the outcome.

use bumpalo::Bump;

use super::fault::{Answer, Category, Upset};
use super::heap::Heap;
use super::host::Host;
use super::interpreter::Interpreter;
use super::print::Style;
use super::value::Value;
use super::{Observer, Outcome};
use crate::ir::{Code, FunctionId, Instruction, Op, Point, Undefined};
use crate::primitives::Failure;
use crate::program::Program;
use crate::scheme::{Compiler, advice_on_undefined};

/// How many bytes of a result or of an error's text an outcome keeps.
const LONGEST_TEXT: usize = 4096;

/// Runs a program and tells `observer` all that it does.
pub(crate) fn run(program: &Program, host: &mut dyn Host, observer: &mut impl Observer) -> Outcome {
    let arena = Bump::new();
    let interpreter = Interpreter::new(program.code(), host, observer);
    let mut run = Run { interpreter, code: Growing { program, arena: &arena, compiler: None }, is_describing: false };
    let outcome = run.entries();
    // A host that cannot take the output finds that out when it flushes for itself.
    _ = run.interpreter.world.host.stdout().flush();
    outcome
}

struct Run<'a, O> {
    interpreter: Interpreter<'a, O>,
    code: Growing<'a>,
    /// The program has ended, and its uncaught exception is being put into words.
    is_describing: bool,
}

/// The program's code, and all that `eval` has added to it.
struct Growing<'a> {
    program: &'a Program,
    arena: &'a Bump,
    /// Made at the first `eval`, by loading the program again, which gives the same ids.
    compiler: Option<Compiler<'a>>,
}

impl<O: Observer> Run<'_, O> {
    fn entries(&mut self) -> Outcome {
        let mut last = Value::Void;
        self.interpreter.load(self.code.get());
        for &entry in &self.code.program.code().entries {
            match self.entry(entry, &[]) {
                Ok(value) => last = value,
                Err(outcome) => return outcome,
            }
        }
        let Interpreter { observer, heap, .. } = &mut self.interpreter;
        observer.finished(last, heap, self.code.get());
        let code = self.code.get();
        Outcome::Finished(if code.features.julia {
            heap.brief(last, code)
        } else {
            heap.abridged(last, code, Style::Write, LONGEST_TEXT)
        })
    }

    fn entry(&mut self, entry: FunctionId, arguments: &[Value]) -> Result<Value, Outcome> {
        self.interpreter.stack.restart(self.code.get().functions[entry].first);
        let mut resumed = self.start(entry, arguments);
        loop {
            let Err(upset) = resumed.and_then(|()| self.interpreter.run(self.code.get()));
            resumed = match *upset {
                Upset::Fails(complaint) => self.interpreter.deliver(complaint, self.code.get()),
                Upset::Thrown { object, fault } => self.interpreter.unwind(object, fault, self.code.get()),
                Upset::Missing(name) => return Err(self.lacking(&name)),
                Upset::Eval(text) => self.code.add(&text).and_then(|function| self.start(function, &[])),
                Upset::Finished(value) => return Ok(value),
                Upset::Exited(status) => return Err(Outcome::Exited(status)),
                Upset::Interrupted => return Err(Outcome::Stopped),
                Upset::Uncaught { object, fault } => return Err(self.uncaught(object, fault)),
                Upset::Exhausted(problem) => return Err(self.halted(problem.into())),
            };
        }
    }

    /// Calls a function that may be new, in tail position.
    fn start(&mut self, function: FunctionId, arguments: &[Value]) -> Answer<()> {
        self.interpreter.load(self.code.get());
        self.interpreter.arguments = arguments.to_vec();
        self.interpreter.enter(function, None, self.code.get())
    }

    fn uncaught(&mut self, object: Value, fault: Value) -> Outcome {
        let heap = &self.interpreter.heap;
        let (point, failure) = match fault {
            Value::Fault(fault) => (heap[fault].at, heap[fault].failure),
            _ => (self.interpreter.stack.current.user_call, Failure::Raise),
        };
        let message = match self.code.get().describe_error {
            Some(describe) if !self.is_describing => self.describe_thrown(describe, object),
            _ => describe_raised(object, heap, self.code.get()),
        };
        if !self.is_describing {
            self.interpreter.observer.failed(point, failure, &message);
        }
        self.failed(point, failure, message)
    }

    /// Lets Base, and the program's own methods, put an exception into words. No analysis foresees that call.
    fn describe_thrown(&mut self, describe: FunctionId, object: Value) -> String {
        let plain = self.interpreter.heap.brief(object, self.code.get());
        self.interpreter.observer.is_over();
        self.is_describing = true;
        let described = self.entry(describe, &[object]);
        self.is_describing = false;
        match described {
            Ok(text @ Value::Text(_)) => {
                self.interpreter.heap.abridged(text, self.code.get(), Style::Display, LONGEST_TEXT).replace('\n', " ")
            }
            _ => format!("nothing catches {plain}"),
        }
    }

    /// The run cannot go on, through no failure of the program's that it could catch.
    fn halted(&mut self, message: String) -> Outcome {
        self.interpreter.note_call(self.code.get());
        self.failed(self.interpreter.stack.current.user_call, Failure::Raise, message)
    }

    /// `what` is a phrase such as "the package Plots", or else a name.
    fn lacking(&mut self, what: &str) -> Outcome {
        let mut outcome = self.halted(match what.contains(' ') {
            true => format!("absdb cannot run {what}"),
            false => format!("absdb cannot run `{what}`: its library does not define it"),
        });
        if let Outcome::Failed { help, .. } = &mut outcome {
            *help = Some("`absdb analyze` goes on past it, and lists what it assumes".to_owned());
        }
        outcome
    }

    fn failed(&self, point: Point, kind: Failure, message: String) -> Outcome {
        let code = self.code.get();
        let instruction = &code.instructions[point];
        let help = advice(instruction, code).filter(|_| kind == Failure::Unbound && !code.features.julia);
        Outcome::Failed { at: code.sources.position(instruction.span), kind, message, help }
    }
}

/// The likely fix, if an instruction reads a name that nothing defines.
fn advice(instruction: &Instruction, code: &Code) -> Option<String> {
    let Op::Check { source, undefined: Undefined::Unknown, .. } = instruction.op else { return None };
    let heads_assumed_form = code.assumptions.iter().any(|(form, _)| form.start + 1 == instruction.span.start);
    if heads_assumed_form {
        return Some("it seems to be a macro, and only those written with syntax-rules can be run".into());
    }
    advice_on_undefined(code.var_name(source.var()?)?, code)
}

impl Growing<'_> {
    fn get(&self) -> &Code {
        self.compiler.as_ref().map_or(self.program.code(), Compiler::code)
    }

    /// Compiles the argument of `eval`. The program may catch an error in it.
    fn add(&mut self, text: &str) -> Answer<FunctionId> {
        let refuse = |message: &str| Upset::raises(Category::Other, format!("eval: {message}"));
        let compiler = match &mut self.compiler {
            Some(compiler) => compiler,
            vacant => {
                let mut input = self.program.input().clone();
                let loaded = Compiler::load(self.arena, &mut input, &mut |_| Err(std::io::ErrorKind::NotFound.into()));
                let loaded = loaded.map_err(|error| refuse(&error.message))?;
                vacant.insert(loaded.with_code(Code::clone(self.program.code())))
            }
        };
        compiler.eval(text).map_err(|error| refuse(error.message()))
    }
}

/// One line about an object that was raised and not caught.
fn describe_raised(object: Value, heap: &Heap, code: &Code) -> String {
    if let Value::Fault(fault) = object {
        return heap[fault].message.clone();
    }
    let Some((message, irritants)) = error_parts(object, heap, code) else {
        return format!("nothing catches the raised object {}", heap.brief(object, code));
    };
    let shown = |value| heap.abridged(value, code, Style::Display, LONGEST_TEXT);
    let mut rest = Vec::new();
    heap.walk(irritants, |irritant| rest.push(irritant));
    let (mut text, rest) = match (message, &rest[..]) {
        (Value::Boolean(false), &[message @ Value::String(_), ref rest @ ..]) => (shown(message), rest),
        (Value::Symbol(_), &[reason @ Value::String(_), ref rest @ ..]) => {
            (format!("{}: {}", shown(message), shown(reason)), rest)
        }
        (_, rest) => (shown(message), rest),
    };
    for &irritant in rest {
        if text.len() > LONGEST_TEXT {
            return text + " …";
        }
        text = text + " " + &heap.brief(irritant, code);
    }
    text
}

/// The message and the irritants of one of the prelude's error objects.
fn error_parts(object: Value, heap: &Heap, code: &Code) -> Option<(Value, Value)> {
    let Value::Record(record) = object else { return None };
    let (record_type, fields) = (&code.record_types[heap[record].record_type], &heap[record].fields);
    (record_type.in_library && code.symbols.name(record_type.name) == "error-object").then(|| (fields[0], fields[1]))
}
