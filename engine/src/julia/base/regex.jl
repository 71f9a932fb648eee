# Regular expressions. A search leaves its groups in the machine, where they are read before the next search.

struct Regex
    pattern::String
    flags::String
    # The pattern with its flags in front, as the machine takes it.
    source::String
    Regex(pattern::AbstractString, flags::AbstractString) = _regex(_str(pattern), _str(flags))
end

Regex(pattern::AbstractString) = _regex(_str(pattern), "")

function _regex(pattern, flags)
    source = flags === "" ? pattern : Core.concatenate("(?", flags, ")", pattern)
    problem = Core.regex_problem(source)
    problem === nothing || error(Core.concatenate("PCRE compilation error: ", problem))
    Core.new(Regex, pattern, flags, source)
end

show(io::IO, regex::Regex) = print(io, "r\"", replace(regex.pattern, "\"" => "\\\""), "\"", regex.flags)

# As part of a larger pattern. A newline ends any comment that the flag x allows.
function _grouped(regex::Regex)
    Core.concatenate("(?", regex.flags, ":", regex.pattern, occursin('x', regex.flags) ? "\n)" : ")")
end

_grouped(s::_Textual) = Core.concatenate("\\Q", _str(s), "\\E")

(*)(a::Regex, b::Union{Regex,_Textual}) = _regex(_grouped(a) * _grouped(b), "")
(*)(a::_Textual, b::Regex) = _regex(_grouped(a) * _grouped(b), "")
(^)(regex::Regex, count::Integer) = _regex(string(_grouped(regex), "{", count, "}"), "")

function _locate(regex::Regex, text, from)
    Core.regex_search(regex.source, text, from) ? (Core.group_start(0), Core.group_end(0)) : (0, 0)
end

_locate_suffix(regex, text) = Core.regex_search(_grouped(regex) * "\\z", text, 1) ? Core.group_start(0) : 0

function occursin(regex::Regex, s::AbstractString; offset::Integer=0)
    Core.regex_search(regex.source, _str(s), Int64(offset) + 1)
end

startswith(s::AbstractString, regex::Regex) = Core.regex_search("\\A" * _grouped(regex), _str(s), 1)
endswith(s::AbstractString, regex::Regex) = _locate_suffix(regex, _str(s)) != 0
chopprefix(s::AbstractString, regex::Regex) = _sub(_from(_str(s), startswith(s, regex) ? Core.group_end(0) : 1))
chopsuffix(s::AbstractString, regex::Regex) = _sub(endswith(s, regex) ? _before(_str(s), Core.group_start(0)) : _str(s))

# Matches

abstract type AbstractMatch end

struct RegexMatch{S<:AbstractString} <: AbstractMatch
    match::SubString{String}
    captures::Vector{Union{Nothing,SubString{String}}}
    offset::Int64
    offsets::Vector{Int64}
    regex::Regex
end

_group_text(text, number) = Core.slice(text, Core.group_start(number), Core.group_end(number))

match(regex::Regex, s::AbstractString) = _match(regex, _str(s), 1)
match(regex::Regex, s::AbstractString, from::Integer) = _match(regex, _str(s), _index_near(s, from, 0, 1))

function _match(regex, text, from)
    Core.regex_search(regex.source, text, from) || return nothing
    captures, offsets = Core.vector(Union{Nothing,SubString{String}}, 0), Core.vector(Int64, 0)
    for number in 1:Core.group_count(regex.source)
        start = Core.group_start(number)
        Core.vector_push(captures, start == 0 ? nothing : _sub(_group_text(text, number)))
        Core.vector_push(offsets, start)
    end
    Core.new(RegexMatch{String}, _sub(_group_text(text, 0)), captures, Core.group_start(0), offsets, regex)
end

# The number of the group with this name, or 0.
function _group_number(regex, name)
    for number in 1:Core.group_count(regex.source)
        Core.group_name(regex.source, number) === name && return number
    end
    0
end

function _group_key(m, number)
    name = Core.group_name(m.regex.source, number)
    name === "" ? number : name
end

getindex(m::RegexMatch, number::Integer) = m.captures[number]

function getindex(m::RegexMatch, name::Union{AbstractString,Symbol})
    number = _group_number(m.regex, _text(name))
    number == 0 && error("no capture group named ", name, " found in regex")
    @inbounds Core.vector_get(m.captures, number)
end

haskey(m::RegexMatch, number::Integer) = 1 <= number <= length(m)
haskey(m::RegexMatch, name::Union{AbstractString,Symbol}) = _group_number(m.regex, _text(name)) != 0
keys(m::RegexMatch) = [_group_key(m, number) for number in 1:length(m)]
length(m::RegexMatch) = length(m.captures)
pairs(m::RegexMatch) = Generator(key -> Pair(key, m[key]), keys(m))
Dict(m::RegexMatch) = Dict(pairs(m))
NamedTuple(m::RegexMatch) = NamedTuple(Symbol(key) => m[key] for key in keys(m))
iterate(m::RegexMatch, i::Int64=1) = iterate(m.captures, i)
eltype(::Union{RegexMatch,Type{<:RegexMatch}}) = Union{Nothing,SubString{String}}

function show(io::IO, m::RegexMatch)
    print(io, "RegexMatch(", repr(m.match))
    for number in 1:length(m)
        print(io, ", ", _group_key(m, number), "=", repr(@inbounds Core.vector_get(m.captures, number)))
    end
    print(io, ")")
end

struct RegexMatchIterator
    regex::Regex
    text::String
    overlap::Bool
end

eachmatch(regex::Regex, s::AbstractString; overlap::Bool=false) = RegexMatchIterator(regex, _str(s), overlap)
eltype(::Union{RegexMatchIterator,Type{RegexMatchIterator}}) = RegexMatch
IteratorSize(::Type{RegexMatchIterator}) = SizeUnknown()

function iterate(matches::RegexMatchIterator, from::Int64=1)
    m = _match(matches.regex, matches.text, from)
    m === nothing && return nothing
    (m, _resume(matches.text, m.offset, matches.overlap ? m.offset : m.offset + ncodeunits(m.match)))
end

# Substitutions, in which \1 and \g<name> stand for groups.

struct SubstitutionString{T<:AbstractString} <: AbstractString
    string::T
end

_str(s::SubstitutionString) = _str(s.string)
ncodeunits(s::SubstitutionString) = ncodeunits(s.string)
iterate(s::SubstitutionString, i::Int64=1) = iterate(s.string, i)
show(io::IO, s::SubstitutionString) = print(io, "s\"", s.string, "\"")

function _replacement(substitution::SubstitutionString, pattern, text, start, after)
    template, result, i = _str(substitution), "", 1
    while true
        escape = Core.find_next('\\', template, i)
        escape == 0 && return result * _from(template, i)
        name, next = _reference(template, escape + 1)
        meant = if name === "0"
            Core.slice(text, start, after)
        elseif name === ""
            _escaped(template, escape + 1)
        else
            _group(pattern, text, name)
        end
        result, i = Core.concatenate(result, Core.slice(template, i, escape), meant), next
    end
end

# The number or name of the group that the text after a backslash refers to, if any, and the index after that text.
function _reference(template, start)
    if Core.slice(template, start, start + 2) === "g<"
        stop = Core.find_next('>', template, start)
        stop == 0 || return (Core.slice(template, start + 2, stop), stop + 1)
    end
    stop = start
    while Core.parse_integer(Core.slice(template, stop, stop + 1), 10) !== nothing
        stop += 1
    end
    (Core.slice(template, start, stop), stop == start ? Core.next_index(template, start) : stop)
end

function _escaped(template, i)
    letter = Core.slice(template, i, i + 1)
    letter === "n" ? "\n" : letter === "t" ? "\t" : letter === "r" ? "\r" : letter
end

function _group(pattern, text, name)
    pattern isa Regex || error("Bad replacement string: only a Regex has groups")
    number = Core.parse_integer(name, 10)
    if number === nothing
        number = _group_number(pattern, name)
    end
    1 <= number <= Core.group_count(pattern.source) || error("Bad replacement string: no group ", name)
    _group_text(text, number)
end
