# Enumerations. `@enum` makes a struct with the field `value`, and its methods
# of `_enum_name` and `_enum_instances`.

abstract type Enum{T<:Integer} end

function _enum_name end
function _enum_instances end

instances(T::Type{<:Enum}) = _enum_instances(T)
typemin(T::Type{<:Enum}) = minimum(instances(T))
typemax(T::Type{<:Enum}) = maximum(instances(T))

function (::Type{T})(n::Integer) where {T<:Enum}
    for member in instances(T)
        member.value == n && return member
    end
    throw(ArgumentError(string("invalid value for Enum ", nameof(T), ": ", n)))
end

Integer(x::Enum{T}) where {T} = T(x.value)
_narrow(T, x::Enum) = _narrow(T, x.value)
Symbol(x::Enum) = _enum_name(x)
isless(a::T, b::T) where {T<:Enum} = a.value < b.value

show(io::IO, x::Enum) = print(io, _enum_name(x))
show(io::IO, ::MIME"text/plain", x::Enum) = print(io, x, "::", typeof(x), " = ", x.value)
