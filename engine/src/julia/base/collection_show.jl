# Collections as `println` and `repr` write them.
#
# A collection names its element type unless a literal would imply it. Once the type is named, the
# elements of just that type are written short: `Bool[1, 0]`, `Vector{Any}[[1], []]`.

_is_implied(T) = T === Int64 || T === Float64 || T === String || T === Char || T === Symbol || _is_singleton(T)
_is_implied(::Type{Array{T,N}}) where {T,N} = _is_implied(T)
_is_implied(::Type{Pair{A,B}}) where {A,B} = _is_implied(A) && _is_implied(B)
_is_implied(::Type{Dict{K,V}}) where {K,V} = _is_implied(K) && _is_implied(V)

function _is_implied(T::Type{<:Union{Tuple,NamedTuple}})
    Core.is_concrete(T) || return false
    for i in 1:Core.field_count(T)
        _is_implied(@inbounds(Core.field_type(T, i))) || return false
    end
    true
end

function _is_singleton(T)
    Core.is_concrete(T) && !(T <: Type) && !isprimitivetype(T) && !ismutabletype(T) && Core.field_count(T) == 0
end

# `named` is the type that the reader has been told to expect, or `nothing`.
_show_item(io, x, named) = named !== nothing && typeof(x) === _without_absent(named) ? _show_short(io, x) : show(io, x)

# To pass `show` itself would bring its methods for `display` into every program.
_show_whole(io, x) = show(io, x)

_show_short(io, x) = show(io, x)
_show_short(io, x::Bool) = print(io, x ? "1" : "0")
_show_short(io, x::Float32) = print(io, _short_text(x))
_show_short(io, x::Rational) = show(io, isinteger(x) ? x.num : x)
_show_short(io, x::Some) = show(io, x.value)
_show_short(io, nt::NamedTuple) = _show_named(io, nt, _show_short)
_show_short(io, A::Array) = _show_elements(io, A, eltype(A))
_show_short(io, t::Tuple) = _show_tuple(io, t, _show_short)
_show_short(io, p::Pair{A,B}) where {A,B} = _show_pair(io, p, A, B)
_show_short(io, d::Dict) = (print(io, "Dict"); _show_entries(io, d, keytype(d), valtype(d)))

function _show_list(show_one, io, itr, opening, closing)
    print(io, opening)
    separator = ""
    for x in itr
        print(io, separator)
        show_one(io, x)
        separator = ", "
    end
    print(io, closing)
end

show(io::IO, t::Tuple) = _show_tuple(io, t, _show_whole)
_show_tuple(io, t, show_one) = _show_list(show_one, io, t, "(", length(t) == 1 ? ",)" : ")")

show(io::IO, nt::NamedTuple) = _show_named(io, nt, _show_whole)

function _show_named(io, nt, show_one)
    length(nt) == 0 && return print(io, "NamedTuple()")
    for i in 1:length(nt)
        print(io, i == 1 ? "(" : ", ")
        print(io, _key_at(nt, i))
        print(io, " = ")
        show_one(io, @inbounds(nt[i]))
    end
    print(io, length(nt) == 1 ? ",)" : ")")
end

function show(io::IO, p::Pair{A,B}) where {A,B}
    typeof(p.first) === A && typeof(p.second) === B && return _show_pair(io, p, nothing, nothing)
    show(io, typeof(p))
    show(io, (p.first, p.second))
end

function _show_pair(io, p, A, B)
    _show_operand(io, p.first, A)
    print(io, " => ")
    _show_operand(io, p.second, B)
end

function _show_operand(io, x, named)
    x isa Pair && print(io, "(")
    _show_item(io, x, named)
    x isa Pair && print(io, ")")
    nothing
end

function show(io::IO, r::AbstractRange)
    show(io, first(r))
    print(io, ":")
    if !(r isa AbstractUnitRange)
        show(io, step(r))
        print(io, ":")
    end
    show(io, last(r))
end

function show(io::IO, r::OneTo)
    print(io, "Base.OneTo(")
    show(io, r.stop)
    print(io, ")")
end

show(io::IO, A::AbstractArray{<:Any,0}) = _show_list(_show_whole, io, A, "fill(", ")")
show(io::IO, row::_Row) = _show_list(_show_whole, io, (row.parent,), row isa Adjoint ? "adjoint(" : "transpose(", ")")

function show(io::IO, A::AbstractArray{T}) where {T}
    if length(A) == 0 && ndims(A) > 1
        show(io, Array{T,ndims(A)})
        return _show_list(_show_whole, io, size(A), "(undef, ", ")")
    end
    is_implied = length(A) > 0 && _is_implied(T)
    is_implied || show(io, T)
    _show_elements(io, A, is_implied ? nothing : T)
end

function _show_element(io, A, i, named)
    if A isa Vector && !@inbounds(Core.is_assigned(A, i))
        return print(io, "#undef")
    end
    _show_item(io, @inbounds(_at(A, i)), named)
end

function _show_elements(io, v::AbstractVector, named)
    print(io, "[")
    for i in 1:length(v)
        i > 1 && print(io, ", ")
        _show_element(io, v, i, named)
    end
    print(io, "]")
end

# Row by row, and page by page, with one more semicolon for each further dimension.
function _show_elements(io, A, named)
    rows = _extent(A, 1)
    page = rows * _extent(A, 2)
    print(io, "[")
    start = 0
    while start < length(A)
        start > 0 && print(io, Core.repeat_text(';', _dimension_crossed(A, start)), " ")
        for i in 1:rows, j in 1:_extent(A, 2)
            print(io, j > 1 ? " " : i > 1 ? "; " : "")
            _show_element(io, A isa Array ? A.data : A, start + i + (j - 1) * rows, named)
        end
        start += page
    end
    ndims(A) > 1 && _extent(A, ndims(A)) == 1 && print(io, ";"^ndims(A))
    print(io, "]")
end

# The highest dimension whose subscript changes after the first `n` elements.
function _dimension_crossed(A, n)
    d = 1
    while d < ndims(A) && @inbounds(rem(n, _extent(A, d))) == 0
        n = @inbounds div(n, _extent(A, d))
        d += 1
    end
    d
end

function show(io::IO, d::AbstractDict{K,V}) where {K,V}
    if length(d) > 0 && _is_implied(K) && _is_implied(V)
        print(io, Core.nameof(typeof(d)))
        return _show_entries(io, d, nothing, nothing)
    end
    show(io, typeof(d))
    _show_entries(io, d, K, V)
end

_show_entries(io, d, K, V) = _show_list((io, p) -> _show_pair(io, p, K, V), io, d, "(", ")")

function show(io::IO, s::Set)
    isempty(s) && return print(io, typeof(s), "()")
    print(io, "Set(")
    show(io, collect(s))
    print(io, ")")
end

show(io::IO, part::Union{KeySet,ValueIterator}) = show(io, collect(part))
