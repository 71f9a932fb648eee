# Functions that are made from other functions.

(|>)(x, f) = f(x)

struct ComposedFunction{Outer,Inner} <: Function
    outer::Outer
    inner::Inner
end

(f::ComposedFunction)(x) = f.outer(f.inner(x))
(f::ComposedFunction)() = f.outer(f.inner())
(f::ComposedFunction)(a, b, rest...) = f.outer(f.inner(a, b, rest...))

(∘)(f) = f
(∘)(f, g) = ComposedFunction(f, g)
(∘)(f, g, h, rest...) = (∘)(f ∘ g, h, rest...)
(!)(f::Function) = ComposedFunction(!, f)
show(io::IO, f::ComposedFunction) = print(io, f.outer, f.outer === (!) ? "" : " ∘ ", f.inner)

# A function of two arguments, of which the first or the second is given.

struct Fix1{F,T} <: Function
    f::F
    x::T
end

struct Fix2{F,T} <: Function
    f::F
    x::T
end

(fixed::Fix1)(y) = fixed.f(fixed.x, y)
(fixed::Fix2)(y) = fixed.f(y, fixed.x)

(==)(x) = Fix2(==, x)
(!=)(x) = Fix2(!=, x)
(<)(x) = Fix2(<, x)
(<=)(x) = Fix2(<=, x)
(>)(x) = Fix2(>, x)
(>=)(x) = Fix2(>=, x)
isequal(x) = Fix2(isequal, x)

struct Returns{V} <: Function
    value::V
end

(constant::Returns)(arguments...; keywords...) = constant.value

splat(f) = arguments -> f(arguments...)
invokelatest(f, arguments...; keywords...) = f(arguments...; keywords...)
