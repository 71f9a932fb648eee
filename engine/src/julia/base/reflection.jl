# Questions about types and fields.

typeof(x) = Core.typeof(x)
isa(x, T) = Core.isa(x, T)
typeassert(x, T) = Core.typeassert(x, T)
(<:)(A, B) = Core.subtype(A, B)
(>:)(A, B) = Core.subtype(B, A)

typejoin(A::Type, B::Type) = Core.typejoin(A, B)
typejoin(A::Type, B::Type, C::Type, rest::Type...) = typejoin(typejoin(A, B), C, rest...)
supertype(T::Type) = Core.supertype(T)
nameof(x::Union{Type,Function}) = Core.nameof(x)
applicable(xs...) = Core.applicable(xs...)

isconcretetype(T) = T isa Type && Core.is_concrete(T)
isabstracttype(T) = T isa Type && Core.is_abstract(T)
isprimitivetype(T) = T isa Type && Core.is_concrete(T) && T <: Union{_Word,Bool,Float64,Float32,Char}
isstructtype(T) = T isa DataType && !isabstracttype(T) && !isprimitivetype(T)
ismutabletype(T::Type) = Core.is_mutable(T) || T <: Union{String,Symbol,Array}
issingletontype(T) = T isa Type && _is_singleton(T)
ismutable(x) = ismutabletype(typeof(x))
isimmutable(x) = !ismutable(x)
isbits(x) = isbitstype(typeof(x))

function isbitstype(T::Type)
    isprimitivetype(T) && return true
    Core.is_concrete(T) && !ismutabletype(T) && !(T <: Union{BigInt,BigFloat}) && all(isbitstype, fieldtypes(T))
end

# Fields

nfields(x) = Core.nfields(x)
getfield(x, field::Union{Symbol,Int64}) = Core.getfield(x, field)
isdefined(x, field::Union{Symbol,Int64}) = Core.has_field(x, field) && Core.is_assigned(x, field)

function setfield!(x, field::Union{Symbol,Int64}, value)
    Core.setfield(x, field, Core.typeassert(value, Core.field_type_of(x, field)))
    value
end

getproperty(x, name::Symbol) = Core.getfield(x, name)
setproperty!(x, name::Symbol, value) = setfield!(x, name, convert(Core.field_type_of(x, name), value))

# For `new(values...)`.
_new(T, values...) = Core.new(T, ntuple(i -> convert(Core.field_type(T, i), values[i]), length(values))...)

propertynames(x) = fieldnames(typeof(x))
hasproperty(x, name::Symbol) = name in propertynames(x)

fieldcount(T::Type) = Core.field_count(T)
fieldname(T::Type, i::Int64) = Core.field_name(T, i)
fieldtype(T::Type, field::Union{Symbol,Int64}) = Core.field_type(T, field)
fieldnames(T::Type) = ntuple(i -> @inbounds(Core.field_name(T, i)), fieldcount(T))
fieldtypes(T::Type) = ntuple(i -> @inbounds(Core.field_type(T, i)), fieldcount(T))
isconst(T::Type, field::Union{Symbol,Int64}) = !Core.is_mutable(T) || Core.field_is_const(T, field)
hasfield(T::Type, name::Symbol) = name in fieldnames(T)

# Sizes in bytes

sizeof(::Type{T}) where {T<:Union{_Word,Float64,Float32}} = _bits(T) >> 3
sizeof(::Type{Bool}) = 1
sizeof(::Type{Char}) = 4
sizeof(::Type{Nothing}) = 0
sizeof(x::Union{Number,Char,Nothing}) = sizeof(typeof(x))
sizeof(s::AbstractString) = ncodeunits(s)
sizeof(a::Array{T}) where {T} = length(a) * (isprimitivetype(T) ? sizeof(T) : 8)
