# Printing. `print` writes a value for people to read, and falls back on `show`, which writes it as code.

print(xs::_Plain...) = Core.print(xs...)
println(xs::_Plain...) = Core.print_line(xs...)
print(xs...) = _print_all(stdout, xs)
println(xs...) = (_print_all(stdout, xs); Core.print_line())

print(io::IO) = nothing
print(io::IO, x::_Plain) = Core.write(_sink(io), x)
print(io::IO, s::AbstractString) = Core.write(_sink(io), _str(s))
print(io::IO, s::String) = Core.write(_sink(io), s)
print(io::IO, x) = (show(io, x); nothing)
print(io::IO, a, b, rest...) = (print(io, a); print(io, b); _print_all(io, rest))
println(io::IO, xs...) = (_print_all(io, xs); print(io, '\n'))

function _print_all(io, xs)
    for x in xs
        print(io, x)
    end
end

# No stream takes colours.
printstyled(xs...; styles...) = print(xs...)

show(x) = show(stdout, x)
show(io::IO, x::Union{Int64,Float64,Bool,Nothing}) = Core.write(_sink(io), x)
show(io::IO, s::AbstractString) = Core.write(_sink(io), '"', Core.escape_text(_str(s), "\"\$"), '"')
show(io::IO, c::Char) = Core.write(_sink(io), '\'', Core.escape_text(c, "'"), '\'')
show(io::IO, T::Type) = print(io, Core.type_name(T))
show(io::IO, f::Function) = f isa Union{Fix1,Fix2,Returns} ? _show_struct(io, f) : print(io, Core.nameof(f))

function show(io::IO, name::Symbol)
    text = Core.concatenate(name)
    is_bare = Core.regex_search("^(?:[\\pL_][\\w!]*|[-+*/\\\\^%<>!&|÷]|[<>!]=)\\z", text, 1)
    text === "==" && return Core.write(_sink(io), ":(==)")
    is_bare && return Core.write(_sink(io), ':', text)
    Core.write(_sink(io), "Symbol(\"", Core.escape_text(text, "\"\$"), "\")")
end

# A struct is shown as a call of its constructor.
show(io::IO, x) = _show_struct(io, x)

function _show_struct(io, x)
    print(io, _type_text(x))
    print(io, '(')
    Core.is_mutable(typeof(x)) ? _show_fields_once(io, x) : _show_fields(io, x)
    print(io, ')')
end

function _show_fields(io, x)
    i = 1
    while i <= Core.nfields(x)
        i > 1 && print(io, ", ")
        @inbounds(Core.is_assigned(x, i)) ? show(io, @inbounds Core.getfield(x, i)) : print(io, "#undef")
        i += 1
    end
end

# The identities of the mutable structs that are being shown, outermost first. Only such a struct can contain itself.
const _being_shown = Core.vector(Int64, 0)

function _show_fields_once(io, x)
    identity, depth, i = Core.object_id(x), Core.vector_length(_being_shown), 1
    while i <= depth
        if @inbounds(Core.vector_get(_being_shown, i)) == identity
            return Core.write(_sink(io), "#= circular reference @-", depth - i + 1, " =#")
        end
        i += 1
    end
    Core.vector_push(_being_shown, identity)
    _show_fields(io, x)
    @inbounds Core.vector_resize(_being_shown, depth)
end

function sprint(f, arguments...; context=nothing, sizehint=0)
    io = IOBuffer()
    f(_in_context(io, context), arguments...)
    _contents(io)
end

function repr(x; context=nothing)
    io = IOBuffer()
    show(_in_context(io, context), x)
    _contents(io)
end

summary(x) = _type_text(x)
summary(s::String) = s === "" ? "empty String" : Core.concatenate(ncodeunits(s), "-codeunit String")
summary(io::IO, x) = print(io, summary(x))

# What `@show` does.
function _show_value(text, value)
    println(text, " = ", repr(value))
    value
end

# The longer form that a prompt displays.

struct MIME{Name} end

MIME(name::AbstractString) = name == "text/plain" ? MIME"text/plain"() : MIME{Symbol(name)}()
show(io::IO, ::MIME"text/plain", x) = show(io, x)
show(io::IO, name::AbstractString, x) = show(io, MIME(name), x)
repr(mime::Union{MIME,AbstractString}, x; context=nothing) = sprint(show, mime, x; context=context)
display(x) = (show(stdout, MIME"text/plain"(), x); println())

# A stream with one property, around a stream that may have more.

struct IOContext{Stream<:IO} <: IO
    io::Stream
    key::Symbol
    value
end

IOContext(io::IO, properties::Pair...) = _in_context(io, properties)

_in_context(io, ::Nothing) = io
_in_context(io, property::Pair) = IOContext(io, property.first, property.second)
_in_context(io, properties::Tuple) = _from_left(_in_context, io, properties)
_in_context(io, ::IO) = io
_in_context(io, context::IOContext) = IOContext(_in_context(io, context.io), context.key, context.value)
_sink(context::IOContext) = _sink(context.io)

get(::IO, key, default) = default
get(context::IOContext, key, default) = key === context.key ? context.value : get(context.io, key, default)
haskey(::IO, key) = false
haskey(context::IOContext, key) = key === context.key || haskey(context.io, key)
show(io::IOContext, x::Float64) = print(io, get(io, :compact, false) === true ? round(x; sigdigits=6) : x)
displaysize(::IO) = (24, 80)
