# Characters and symbols.

Int64(c::Char) = Core.var"char->integer"(c)
Float64(c::Char) = Core.float(Int64(c))
float(c::Char) = Float64(c)
rem(c::Char, T::Type{<:Integer}) = Int64(c) % T
_narrow(T, c::Char) = T <: _UpTo16 ? _narrow(T, Int64(c)) : _wrap(T, Int64(c))
codepoint(c::Char) = UInt32(c)

struct CodePointError <: Exception
    code::Int64
end

function Char(code::Number)
    n = Int64(code)
    code isa _UpTo8 && code isa Unsigned || 0 <= n < 2097152 || (n < 0 ? _inexact(Char, n) : throw(CodePointError(n)))
    Core.char(n)
end

Char(c::Char) = c
convert(::Type{Char}, code::Number) = Char(code)
typemin(::Type{Char}) = '\0'
typemax(::Type{Char}) = '\U10ffff'

(==)(a::Char, b::Char) = Core.identical(a, b)
(<)(a::Char, b::Char) = Core.var"char<?"(a, b)
(<=)(a::Char, b::Char) = Core.var"char<=?"(a, b)
(>)(a::Char, b::Char) = Core.var"char>?"(a, b)
(>=)(a::Char, b::Char) = Core.var"char>=?"(a, b)
isequal(a::Char, b::Char) = Core.identical(a, b)
isless(a::Char, b::Char) = Core.var"char<?"(a, b)

(-)(a::Char, b::Char) = Int64(a) - Int64(b)
(-)(c::Char, n::Integer) = Char(Int64(c) - n)
(+)(c::Char, n::Integer) = Char(Int64(c) + n)
(+)(n::Integer, c::Char) = c + n

ncodeunits(c::Char) = Core.byte_count(Core.concatenate(c))
bitstring(c::Char) = rpad(join(map(bitstring, codeunits(string(c)))), 32, '0')
isvalid(::Char) = true
isvalid(::Type{Char}, code::Integer) = 0 <= code < 55296 || 57344 <= code <= 1114111

# Classes. Unicode names each with two letters, of which the first gives the larger class.

_is_in_class(c, class) = Core.starts_with(Core.category(c), class)

isdigit(c::Char) = Core.is_digit(c)
isletter(c::Char) = Core.is_letter(c)
isspace(c::Char) = Core.is_space(c)
isuppercase(c::Char) = Core.var"char-upper-case?"(c)
islowercase(c::Char) = Core.var"char-lower-case?"(c)
isnumeric(c::Char) = _is_in_class(c, "N")
ispunct(c::Char) = _is_in_class(c, "P")
iscntrl(c::Char) = _is_in_class(c, "Cc")
isprint(c::Char) = !(_is_in_class(c, "C") || _is_in_class(c, "Zl") || _is_in_class(c, "Zp"))
isxdigit(c::Char) = Core.occurs_in(c, "0123456789abcdefABCDEF")
isascii(c::Char) = c <= '\x7f'

uppercase(c::Char) = Core.var"char-upcase"(c)
lowercase(c::Char) = Core.var"char-downcase"(c)
titlecase(c::Char) = Core.var"char-upcase"(c)

textwidth(c::Char) = Core.char_width(c)

# Symbols

Symbol(name::Symbol) = name
Symbol(parts...) = Core.var"string->symbol"(string(parts...))
String(name::Symbol) = Core.concatenate(name)
isless(a::Symbol, b::Symbol) = Core.text_less(String(a), String(b))

function isidentifier(name::Union{AbstractString,Symbol})
    text = _text(name)
    is_first = true
    for c in text
        isletter(c) || c == '_' || !is_first && (isnumeric(c) || c == '!') || return false
        is_first = false
    end
    !is_first && text != "true" && text != "false"
end
