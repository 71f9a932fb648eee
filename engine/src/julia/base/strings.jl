# Strings: making, comparing, indexing and iterating. An index counts the bytes of UTF-8 from 1.

# It holds its own copy of the text, so every function on strings is written once, for the String that `_str` gives.
struct SubString{T<:AbstractString} <: AbstractString
    text::String
    SubString{T}(s::AbstractString) where {T<:AbstractString} = _sub(_str(s))
end

const _Textual = Union{AbstractString,AbstractChar}

_str(s::Union{String,Char}) = Core.values(s)
_str(s::SubString) = s.text
_sub(text::String) = Core.new(SubString{String}, text)

function _str(s::AbstractString)
    io = IOBuffer()
    for c in s
        print(io, c)
    end
    _contents(io)
end

# A part of a String is a String, and a part of a SubString is a SubString.
_part_of(::AbstractString, text::String) = text
_part_of(::SubString, text::String) = _sub(text)

SubString(s::AbstractString) = _sub(_str(s))
SubString(s::AbstractString, first::Integer) = SubString(s, first, lastindex(s))
SubString(s::AbstractString, first::Integer, last::Integer) = _sub(Core.substring(_str(s), Int64(first), Int64(last)))
SubString(s::AbstractString, range::UnitRange) = SubString(s, range.start, range.stop)
view(s::AbstractString, range::UnitRange) = SubString(s, range)

String(s::AbstractString) = _str(s)
String(chars::AbstractVector{Char}) = join(chars)
convert(::Type{String}, s::SubString) = s.text
convert(::Type{SubString{String}}, s::String) = _sub(s)
transcode(::Type{String}, bytes::AbstractVector{UInt8}) = String(copy(bytes))
transcode(::Type{UInt8}, s::AbstractString) = codeunits(s)

# Making

string(parts::_Plain...) = Core.concatenate(parts...)

function string(parts...)
    text = ""
    for part in parts
        text = Core.concatenate(text, _text(part))
    end
    text
end

# Any value as `print` writes it.
_text(x::_Plain) = Core.concatenate(x)
_text(s::SubString) = s.text

function _text(x)
    io = IOBuffer()
    print(io, x)
    _contents(io)
end

(*)(a::Union{String,Char}, b::Union{String,Char}) = Core.concatenate(a, b)
(*)(a::_Textual, b::_Textual) = Core.concatenate(_str(a), _str(b))
(*)(s::_Textual) = Core.concatenate(_str(s))
(^)(s::_Textual, count::Integer) = repeat(s, count)
one(::Union{AbstractString,Type{<:AbstractString}}) = ""

function repeat(s::_Textual, count::Integer)
    count < 0 && _bad_argument(Core.concatenate("can't repeat a string ", Int64(count), " times"))
    Core.repeat_text(_str(s), Int64(count))
end

function join(items, delimiter="")
    io = IOBuffer()
    join(io, items, delimiter)
    _contents(io)
end

join(io::IO, items) = join(io, items, "")

function join(io::IO, items, delimiter)
    is_first = true
    for item in items
        is_first || print(io, delimiter)
        is_first = false
        print(io, item)
    end
end

join(items, delimiter, last_delimiter) = sprint(join, items, delimiter, last_delimiter)

function join(io::IO, items, delimiter, last_delimiter)
    count, held = 0, ""
    for item in items
        count > 1 && print(io, delimiter)
        print(io, held)
        count, held = count + 1, _text(item)
    end
    print(io, count > 1 ? last_delimiter : "", held)
end

# Comparing

(==)(a::String, b::String) = Core.identical(a, b)
(==)(a::AbstractString, b::AbstractString) = _str(a) === _str(b)
isequal(a::String, b::String) = Core.identical(a, b)
(<)(a::String, b::String) = Core.text_less(a, b)
isless(a::String, b::String) = Core.text_less(a, b)
isless(a::AbstractString, b::AbstractString) = Core.text_less(_str(a), _str(b))
_hash(s::SubString) = Core.hash_scalar(s.text)

# Sizes and indices

length(s::String) = Core.char_count(s)
length(s::AbstractString) = Core.char_count(_str(s))
length(s::AbstractString, first::Integer, last::Integer) = Core.char_count(Core.slice(_str(s), Int64(first), last + 1))
ncodeunits(s::String) = Core.byte_count(s)
ncodeunits(s::SubString) = Core.byte_count(s.text)
isempty(s::AbstractString) = _str(s) === ""
firstindex(::AbstractString) = 1
lastindex(s::String) = Core.last_index(s)
lastindex(s::AbstractString) = Core.last_index(_str(s))
eltype(::Union{AbstractString,Type{<:AbstractString}}) = Char
textwidth(s::AbstractString) = _from_left((width, c) -> width + textwidth(c), 0, s)

isvalid(::AbstractString) = true
isvalid(s::AbstractString, i::Integer) = checkbounds(Bool, s, i) && Core.this_index(_str(s), Int64(i)) == i
isascii(s::AbstractString) = length(s) == ncodeunits(s)
typemin(::Type{String}) = ""
ascii(s::AbstractString) = isascii(s) ? _str(s) : _bad_argument("invalid ASCII")
checkbounds(::Type{Bool}, s::AbstractString, i::Integer) = 1 <= i <= ncodeunits(s)

function checkbounds(::Type{Bool}, s::AbstractString, r::AbstractRange)
    isempty(r) || minimum(r) >= 1 && maximum(r) <= ncodeunits(s)
end

checkbounds(s::AbstractString, i) = checkbounds(Bool, s, i) ? nothing : _outside_string(s, i)

_outside_string(s, i) = _bounds_error(Core.concatenate(Core.byte_count(_str(s)), "-codeunit String"), i)

# The index as an Int64, if it is no further outside the string than `before` and `after` allow.
_index_near(s, i, before, after) = 1 - before <= i <= ncodeunits(s) + after ? Int64(i) : _outside_string(s, i)

thisind(s::AbstractString, i::Integer) = Core.this_index(_str(s), _index_near(s, i, 1, 1))
nextind(s::AbstractString, i::Integer) = Core.next_index(_str(s), _index_near(s, i, 1, 0))
prevind(s::AbstractString, i::Integer) = Core.this_index(_str(s), _index_near(s, i, 0, 1) - 1)
nextind(s::AbstractString, i::Integer, count::Integer) = _forward(_str(s), _index_near(s, i, 1, 0), _counted(count))
prevind(s::AbstractString, i::Integer, count::Integer) = _backward(_str(s), _index_near(s, i, 0, 1), _counted(count))
reverseind(s::AbstractString, i::Integer) = thisind(s, ncodeunits(s) - i + 1)

_counted(count) = count < 0 ? _negative_count() : Int64(count)
_negative_count() = _bad_argument("the number of characters must not be negative")

function _forward(text, i, count)
    while count > 0 && i <= ncodeunits(text)
        i, count = Core.next_index(text, i), count - 1
    end
    i + count
end

function _backward(text, i, count)
    while count > 0 && i > 0
        i, count = Core.this_index(text, i - 1), count - 1
    end
    i - count
end

# Indexing

getindex(s::String, i::Int64) = Core.char_at(s, i)
getindex(s::Union{String,SubString}, i::Integer) = Core.char_at(_str(s), Int64(i))

function getindex(s::AbstractString, range::UnitRange)
    _part_of(s, Core.substring(_str(s), Int64(range.start), Int64(range.stop)))
end

getindex(s::AbstractString, i::Integer) = something(iterate(s, i))[1]
getindex(s::AbstractString, ::Colon) = s
get(s::AbstractString, i::Integer, default) = checkbounds(Bool, s, i) ? s[i] : default

function getindex(s::AbstractString, indices::AbstractVector)
    io = IOBuffer()
    for i in indices
        print(io, s[i])
    end
    _contents(io)
end

first(s::AbstractString, count::Integer) = _part_of(s, Core.slice(_str(s), 1, _forward(_str(s), 1, _counted(count))))

function last(s::AbstractString, count::Integer)
    text = _str(s)
    after = ncodeunits(text) + 1
    _part_of(s, Core.slice(text, _backward(text, after, _counted(count)), after))
end

# Iterating

function iterate(s::Union{String,SubString}, i::Int64=1)
    text = _str(s)
    c = Core.char_around(text, i)
    c === nothing ? nothing : (c, Core.next_index(text, i))
end

struct EachStringIndex
    text::String
end

eachindex(s::AbstractString) = EachStringIndex(_str(s))
keys(s::AbstractString) = EachStringIndex(_str(s))
iterate(e::EachStringIndex, i::Int64=1) = i > ncodeunits(e.text) ? nothing : (i, Core.next_index(e.text, i))
length(e::EachStringIndex) = length(e.text)
last(e::EachStringIndex) = lastindex(e.text)
eltype(::Type{EachStringIndex}) = Int64

# Bytes

struct CodeUnits{T,S} <: DenseArray{T,1}
    s::S
end

codeunit(::AbstractString) = UInt8
codeunit(s::Union{String,SubString}, i::Integer) = Core.new(UInt8, Core.byte_at(_str(s), Int64(i)))
codeunits(s::AbstractString) = CodeUnits{UInt8,typeof(s)}(s)
size(units::CodeUnits) = (ncodeunits(units.s),)
length(units::CodeUnits) = ncodeunits(units.s)
getindex(units::CodeUnits, i::Int64) = codeunit(units.s, i)

function iterate(units::CodeUnits, i::Int64=1)
    1 <= i <= length(units) ? (Core.new(UInt8, @inbounds Core.byte_at(_str(units.s), i)), i + 1) : nothing
end

function Array{T,1}(s::AbstractString) where {T<:Union{UInt8,Char}}
    items, text = Core.vector(T, 0), _str(s)
    if T <: Char
        for c in text
            Core.vector_push(items, c)
        end
    else
        for i in 1:ncodeunits(text)
            Core.vector_push(items, Core.new(T, @inbounds Core.byte_at(text, i)))
        end
    end
    items
end

# The string takes over the bytes of a Vector, which is left empty.
function String(bytes::AbstractVector{UInt8})
    io = IOBuffer()
    write(io, bytes)
    bytes isa Vector && Core.vector_resize(bytes, 0)
    _contents(io)
end
