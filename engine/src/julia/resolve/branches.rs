//! Methods whose definitions may be passed over, such as those under an `if` at the top level.
//!
//! Which methods a call sees otherwise follows from the order of the text alone. One of these gets a *guard*, a global
//! that its definition assigns, unless no call could fit it without its branch having run.

use rustc_hash::FxHashMap;

use super::Resolver;
use super::method::Signature;
use crate::julia::syntax::Expr;
use crate::julia::tree::{DefinitionId, Node};
use crate::source::Span;
use crate::types::{DeclId, Sort, TypeId};

#[derive(Default)]
pub struct Branches {
    /// The innermost code around the present that runs only if a test says so.
    present: Option<Span>,
    of_structs: FxHashMap<DeclId, Span>,
    /// The branch that all the methods of one of the program's own functions are in, if there is one.
    of_functions: FxHashMap<TypeId, Option<Span>>,
    /// Each method that is in a branch, with the type of its callee.
    methods: Vec<(DefinitionId, TypeId)>,
}

impl<'a> Resolver<'a, '_> {
    pub(super) fn branch(&mut self, code: &Expr) -> Node<'a> {
        let outer = self.branches.present.replace(code.span);
        let code = self.expression(code);
        self.branches.present = outer;
        code
    }

    pub(super) fn note_struct(&mut self, decl: DeclId) {
        self.branches.of_structs.extend(self.branches.present.map(|branch| (decl, branch)));
    }

    pub(super) fn note_method(&mut self, definition: DefinitionId, signature: &Signature) {
        let (types, branches) = (&self.code.types, &mut self.branches);
        // A loop may have no turns, and the body of a `try` may be cut short.
        let is_in_region = self.timeline.regions() > 0 && self.constructing.is_none();
        let branch = if is_in_region { Some(self.tree.definitions[definition].span) } else { branches.present };
        let head = |ty| types.head(types.instance(ty).unwrap_or(ty));
        if head(signature.callee)
            .map(|decl| types.decl(decl))
            .is_some_and(|it| it.sort == Sort::Function && !it.in_library)
        {
            let shared = branches.of_functions.entry(signature.callee).or_insert(branch);
            *shared = shared.filter(|&shared| Some(shared) == branch);
        }
        let mut needed = signature.fixed.iter().chain([&signature.callee]).filter_map(|&ty| head(ty));
        if branch.is_some() && !needed.any(|decl| branches.of_structs.get(&decl).copied() == branch) {
            branches.methods.push((definition, signature.callee));
        }
    }

    pub(super) fn guard_methods(&mut self) {
        for (definition, callee) in std::mem::take(&mut self.branches.methods) {
            if self.branches.of_functions.get(&callee).is_none_or(Option::is_none) {
                let guard = self.unreported_global(&"#defined".into(), self.tree.definitions[definition].span);
                self.tree.guards.insert(definition, guard);
            }
        }
    }
}
