//! What sort of thing a signature's variable stands for, judged by where it stands.

use super::{DeclId, Type, TypeId, TypeVar, Types};

/// How many declarations deep a parameter is followed.
const MAX_DEPTH: u32 = 4;

/// From the least to the most telling.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// Any parameter, as the `N` of `Val{N}` may be.
    Free,
    Type,
    /// A length or a number of dimensions.
    Count,
}

impl Types {
    pub fn role(&self, var: TypeVar, term: TypeId) -> Role {
        self.role_within(self.intern(Type::Var(var)), term, 0)
    }

    fn role_within(&self, var: TypeId, term: TypeId, depth: u32) -> Role {
        let here = match self.get(term) {
            _ if term == var => return Role::Type,
            Type::Tuple(_, Some(rest)) if rest.count == Some(var) => return Role::Count,
            Type::Where(bounded, _) if self.intern(Type::Var(bounded.var)) == var && bounded.upper != TypeId::ANY => {
                Role::Type
            }
            Type::Named(decl, arguments) => {
                let each = |(index, &argument): (usize, &TypeId)| match argument == var {
                    true => self.role_of_parameter(decl, index, depth),
                    false => self.role_within(var, argument, depth),
                };
                return arguments.iter().enumerate().map(each).max().unwrap_or(Role::Free);
            }
            _ => Role::Free,
        };
        self.get(term).parts().into_iter().map(|part| self.role_within(var, part, depth)).fold(here, Role::max)
    }

    fn role_of_parameter(&self, id: DeclId, index: usize, depth: u32) -> Role {
        let decl = self.decl(id);
        let parameter = decl.parameters[index];
        match (id, index) {
            (DeclId::ABSTRACT_ARRAY, 1) => Role::Count,
            (DeclId::ABSTRACT_ARRAY | DeclId::TYPE, _) | (DeclId::NAMED_TUPLE, 1) => Role::Type,
            _ if parameter.upper != TypeId::ANY => Role::Type,
            _ if depth == MAX_DEPTH => Role::Free,
            _ => {
                let terms = decl.fields.iter().map(|field| field.ty).chain([decl.supertype]);
                let var = self.intern(Type::Var(parameter.var));
                terms.map(|term| self.role_within(var, term, depth + 1)).max().unwrap_or(Role::Free)
            }
        }
    }
}
