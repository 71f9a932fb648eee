//! Subtyping and specificity on types written as Julia writes them.

use super::*;

/// Reads `Name{…}`, `Tuple{…}`, `Union{…}`, `Vararg{…}`, integers, `?`, and `T<:Bound.` for `… where T<:Bound`.
struct Reader<'a> {
    types: &'a Types,
    rest: &'a str,
    scope: Vec<(&'a str, Bounded)>,
}

impl<'a> Reader<'a> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn term(&mut self) -> TypeId {
        let text = self.rest.trim_start();
        let (name, rest) = text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '?').unwrap_or(text.len()));
        self.rest = rest;
        if self.rest.starts_with(['.', '<']) && name.len() == 1 && !self.scope.iter().any(|(bound, _)| *bound == name) {
            let upper = if self.eat("<:") { self.term() } else { TypeId::ANY };
            assert!(self.eat("."));
            let bounded = Bounded { upper, ..self.types.variable(name) };
            self.scope.push((name, bounded));
            return self.types.quantify(&[bounded], self.term());
        }
        let head = match (name, name.parse(), self.scope.iter().find(|(bound, _)| *bound == name)) {
            (_, Ok(n), _) => self.types.intern(Type::Value(Parameter::Int(n))),
            (.., Some((_, bounded))) => self.types.intern(Type::Var(bounded.var)),
            ("?", ..) => TypeId::UNKNOWN,
            _ => self.types.builtin(name).unwrap(),
        };
        if self.eat("{") { self.applied(head) } else { head }
    }

    fn applied(&mut self, head: TypeId) -> TypeId {
        let mut parameters = Vec::new();
        while !self.eat("}") {
            if self.eat("Vararg{") {
                let rest = Vararg { element: self.term(), count: self.eat(",").then(|| self.term()) };
                assert!(self.eat("}}"));
                return self.types.tuple(&parameters, Some(rest));
            }
            parameters.push(self.term());
            self.eat(",");
        }
        self.types.apply(head, &parameters).unwrap()
    }
}

fn read(types: &Types, text: &str) -> TypeId {
    Reader { types, rest: text, scope: Vec::new() }.term()
}

#[test]
fn subtyping() {
    use Truth::{Maybe, No, Yes};
    let types = Types::new();
    for (a, b, expected) in [
        ("Bool", "Real", Yes),
        ("Float64", "Integer", No),
        ("Array{Int64,1}", "Array{Real,1}", No),
        ("Array{Int64,1}", "T<:Real.AbstractArray{T,1}", Yes),
        ("Array{String,1}", "T<:Real.AbstractArray{T,1}", No),
        ("Array{Int64}", "AbstractArray", Yes),
        ("Array", "Array{Int64}", No),
        ("Array{Array{Int64,1},1}", "Array{T.Array{T,1},1}", No),
        ("Array{Array{Int64,1},1}", "T.Array{Array{T,1},1}", Yes),
        ("Tuple{Int64,Bool}", "Tuple{Real,Integer}", Yes),
        ("Tuple{Int64,Bool}", "Tuple{Vararg{Integer}}", Yes),
        ("Tuple{Vararg{Int64}}", "Tuple{Int64,Vararg{Int64}}", No),
        ("Tuple{Int64,Int64}", "T.Tuple{T,T}", Yes),
        ("Tuple{Int64,Bool}", "T.Tuple{T,T}", No),
        ("Tuple{Int64,Bool}", "T.Tuple{Vararg{T}}", No),
        ("Tuple{Array{Real,1},Int64,Bool}", "T.Tuple{Array{T,1},T,T}", Yes),
        ("Tuple{Int64,Array{Bool,1}}", "T.Tuple{T,Array{T,1}}", No),
        ("Tuple{Array{Int64,2},Int64,Int64}", "N.Tuple{Array{Int64,N},Vararg{Int64,N}}", Yes),
        ("Tuple{Array{Int64,2},Int64}", "N.Tuple{Array{Int64,N},Vararg{Int64,N}}", No),
        ("Union{Int64,Bool}", "Integer", Yes),
        ("Union{Int64,Nothing}", "Integer", No),
        ("Tuple{Union{Int64,Bool}}", "Union{Tuple{Int64},Tuple{Bool}}", Yes),
        ("Array{Union{Int64,Nothing},1}", "T.Array{Union{T,Nothing},1}", Yes),
        ("Type{Int64}", "T<:Real.Type{T}", Yes),
        ("Type{Int64}", "DataType", Yes),
        ("Type{Array}", "DataType", No),
        ("DataType", "Type", Yes),
        ("?", "Any", Yes),
        ("?", "Int64", Maybe),
        ("Array{?,1}", "AbstractArray", Yes),
        ("Array{?,1}", "Array{?,1}", Maybe),
        ("Array{?,1}", "AbstractString", No),
        ("Tuple{Int64,?}", "T.Tuple{T,T}", Maybe),
        ("Tuple{Int64,Vararg{Int64,?}}", "Tuple{Vararg{Real}}", Yes),
        ("Tuple{Int64,Vararg{Int64,?}}", "Tuple{Int64,Int64}", Maybe),
        ("Tuple{Int64,Vararg{Int64,?}}", "Tuple{}", No),
    ] {
        assert_eq!(types.subtype(read(&types, a), read(&types, b)), expected, "{a} <: {b}");
    }
}

#[test]
fn the_first_signature_of_each_pair_is_the_more_specific() {
    let types = Types::new();
    for (a, b) in [
        ("Tuple{Int64,Any}", "Tuple{Real,Any}"),
        ("T.Tuple{T,T}", "Tuple{Any,Any}"),
        ("Tuple{Int64,Int64}", "T<:Real.Tuple{T,T}"),
        ("Tuple{Any}", "Tuple{Vararg{Any}}"),
        ("Tuple{Int64,Vararg{Int64}}", "Tuple{Any,Vararg{Int64}}"),
        ("Tuple{Vararg{Int64}}", "Tuple{Real,Real}"),
        ("Tuple{Union{Int64,String}}", "Tuple{Integer}"),
        ("Tuple{Array}", "Tuple{AbstractArray{Int64}}"),
    ] {
        let [x, y] = [a, b].map(|text| read(&types, text));
        assert!(types.is_more_specific(x, y) && !types.is_more_specific(y, x), "{a} before {b}");
    }
    let [x, y] = ["Tuple{Int64,Any}", "Tuple{Any,Int64}"].map(|text| read(&types, text));
    assert!(!types.is_more_specific(x, y) && !types.is_more_specific(y, x));
}

#[test]
fn types_print_as_in_julia() {
    let types = Types::new();
    for (written, printed) in [
        ("Array{Int64,2}", "Matrix{Int64}"),
        ("T.Array{T,1}", "Vector"),
        ("T<:Real.AbstractArray{T,1}", "AbstractVector{T} where T<:Real"),
        ("Union{String,Int64,Nothing,Signed}", "Union{Nothing, Signed, String}"),
        ("Tuple{Vararg{Bool,4}}", "NTuple{4, Bool}"),
        ("T<:Real.Tuple{T,T}", "Tuple{T, T} where T<:Real"),
        ("Array{Tuple{Int64,?},1}", "Vector{Tuple{Int64, Any}}"),
    ] {
        assert_eq!(types.text(read(&types, written)), printed);
    }
}

#[test]
fn joins_climb_the_declared_hierarchy() {
    let types = Types::new();
    for (a, b, joined) in [
        ("Int64", "Float64", "Real"),
        ("Int64", "String", "Any"),
        ("Array{Int64,1}", "Array{Float64,1}", "Vector"),
        ("Tuple{Int64,Bool}", "Tuple{Bool,Bool}", "Tuple{Integer, Bool}"),
    ] {
        assert_eq!(types.text(types.join(read(&types, a), read(&types, b))), joined);
    }
}
