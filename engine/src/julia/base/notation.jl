# Numbers as text, and text as numbers.

string(n::Int64; base::Integer=10, pad::Integer=1) = _integer_text(n, base, pad)
string(n::Union{_Fixed,BigInt}; base::Integer=10, pad::Integer=1) = _integer_text(n.value, base, pad)

_check_radix(base) = 2 <= base <= 36 ? Int64(base) : _bad_argument("base must be from 2 to 36")

function _integer_text(n, base, pad)
    digits = _equal(n, 0) ? "" : Core.integer_text(Core.abs(n), _check_radix(base))
    Core.concatenate(_less(n, 0) ? "-" : "", _zero_padded(digits, Int64(pad)))
end

show(io::IO, n::Union{Int8,Int16,Int32,Int128,BigInt}) = print(io, n.value)
show(io::IO, n::_Unsigned) = print(io, "0x", string(n; base=16, pad=_bits(typeof(n)) >> 2))
print(io::IO, n::_Unsigned) = print(io, n.value)
print(io::IO, x::Float32) = print(io, Core.float32_text(x.value))
show(io::IO, x::BigFloat) = print(io, Core.precise_text(x.value, 256))

function show(io::IO, x::Float32)
    text = _short_text(x)
    print(io, text, !isfinite(x) ? "32" : occursin('f', text) ? "" : "f0")
end

function _short_text(x::Float32)
    text = Core.float32_text(x.value)
    mark = Core.find_next('e', text, 1)
    mark == 0 ? text : Core.concatenate(_before(text, mark), 'f', _from(text, mark + 1))
end

bytes2hex(bytes) = join(string(byte; base=16, pad=2) for byte in bytes)

function hex2bytes(s::AbstractString)
    isodd(ncodeunits(s)) && _bad_argument("length of iterable must be even")
    UInt8[parse(UInt8, Core.slice(_str(s), i, i + 2); base=16) for i in 1:2:ncodeunits(s)]
end

# Parsing

# A raw integer, or nothing. Without a base, a prefix such as 0x may give one.
_parse_raw(text, base::Integer) = Core.parse_integer(text, _check_radix(base))

function _parse_raw(text, ::Nothing)
    decimal = Core.parse_integer(text, 10)
    decimal === nothing || return decimal
    mark = Core.find_next('0', text, 1)
    prefix = Core.slice(text, mark, mark + 2)
    base = prefix === "0x" ? 16 : prefix === "0o" ? 8 : prefix === "0b" ? 2 : 0
    base == 0 ? nothing : Core.parse_integer(_before(text, mark) * _from(text, mark + 2), base)
end

function tryparse(T::Type{<:Union{_Word,BigInt}}, s::AbstractString; base=nothing)
    n = _parse_raw(_str(s), base)
    n === nothing && return nothing
    result = _wrap(T, n)
    _equal(_raw(result), n) ? result : nothing
end

function parse(T::Type{<:Union{_Word,BigInt}}, s::AbstractString; base=nothing)
    n = _parse_raw(_str(s), base)
    n === nothing || T <: Unsigned && _less(n, 0) ? _cannot_parse(T, s) : _checked(T, n)
end

function parse(T::Type{<:Integer}, c::AbstractChar; base::Integer=10)
    n = Core.parse_integer(Core.concatenate(c), _check_radix(base))
    n === nothing ? _cannot_parse(T, c) : _wrap(T, n)
end

function tryparse(T::Type{<:_Float}, s::AbstractString)
    x = T <: BigFloat ? Core.parse_exact(_str(s)) : Core.parse_float(_str(s))
    x === nothing ? nothing : _wrap(T, x)
end

function tryparse(::Type{Bool}, s::AbstractString)
    word = strip(s)
    word == "true" || word == "1" ? true : word == "false" || word == "0" ? false : nothing
end

function parse(T::Type{<:Union{_Float,Bool}}, s::AbstractString)
    x = tryparse(T, s)
    x === nothing ? _cannot_parse(T, s) : x
end

_cannot_parse(T, s) = _bad_argument(Core.concatenate("cannot parse \"", _str(s), "\" as ", Core.nameof(T)))

# Printf

function _sprintf(format, values...)
    text = _str(format)
    Core.directive_count(text) == Core.nfields(values) || _bad_argument("the format does not fit the arguments")
    for value in values
        text = Core.fill_format(text, _formattable(value, text))
    end
    Core.fill_format(text)
end

# A value as the next directive of `format` takes it.
_formattable(x::_Plain, format) = x
_formattable(n::Union{_Fixed,BigInt}, format) = n.value
_formattable(x, format) = x isa Real && !_asks_for_text(format) ? Float64(x) : _text(x)
_asks_for_text(format) = Core.regex_search("^(?:[^%]|%%)*%[^a-zA-Z%]*s", format, 1)

struct Format
    text::String
end

Printf_format(format::Format, values...) = _sprintf(format.text, values...)
Printf_format(io::IO, format::Format, values...) = print(io, _sprintf(format.text, values...))
