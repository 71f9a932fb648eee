# Enumerations. `@enum` makes a struct with the field `value`, a constructor, and
# its methods of `_enum_name` and `_enum_instances`.

abstract type Enum{T<:Integer} end

instances(T::Type{<:Enum}) = _enum_instances(T)
typemin(T::Type{<:Enum}) = minimum(instances(T))
typemax(T::Type{<:Enum}) = maximum(instances(T))

Integer(x::Enum) = x.value
_narrow(T, x::Enum) = _narrow(T, x.value)
Symbol(x::Enum) = _enum_name(x)
isless(a::T, b::T) where {T<:Enum} = a.value < b.value

show(io::IO, x::Enum) = print(io, _enum_name(x))
show(io::IO, ::MIME"text/plain", x::Enum) = print(io, x, "::", typeof(x), " = ", x.value)
