# Exceptions, and the text that describes them.
#
# The machine throws some of these itself. Each of those has one field, `msg`.

throw(exception) = Core.throw(exception)
rethrow(exception) = Core.throw(exception)
error(message::String) = Core.throw(Core.new(ErrorException, message))
error(parts...) = Core.throw(Core.new(ErrorException, string(parts...)))

ErrorException(message::AbstractString) = Core.new(ErrorException, _str(message))
ArgumentError(message::AbstractString) = Core.new(ArgumentError, _str(message))
DivideError() = Core.new(DivideError, "integer division error")
UndefRefError() = Core.new(UndefRefError, "access to undefined reference")
UndefVarError(name::Symbol) = Core.new(UndefVarError, string("`", name, "` not defined"))
StringIndexError(::AbstractString, index::Integer) = Core.new(StringIndexError, string("invalid index [", index, "]"))
BoundsError() = Core.new(BoundsError, "")
BoundsError(collection) = Core.new(BoundsError, string("attempt to access ", summary(collection)))

function BoundsError(collection, index)
    place = index isa Tuple ? join(index, ", ") : _text(index)
    Core.new(BoundsError, string("attempt to access ", summary(collection), " at index [", place, "]"))
end

function MethodError(f, arguments::Tuple)
    types = join(map(x -> string("::", typeof(x)), arguments), ", ")
    Core.new(MethodError, string("no method matching ", f, "(", types, ")"))
end

TypeError(place, expected, got) = TypeError(place, "", expected, got)

function TypeError(place, context, expected, got)
    Core.new(TypeError, string("in ", place, ", expected ", expected, ", got a value of type ", typeof(got)))
end

struct AssertionError <: Exception
    msg::String
end

struct OverflowError <: Exception
    msg::String
end

struct DimensionMismatch <: Exception
    msg::String
end

struct MissingException <: Exception
    msg::String
end

struct DomainError <: Exception
    val
    msg::String
end

struct InexactError <: Exception
    func::Symbol
    T
    val
end

struct KeyError <: Exception
    key
end

struct UndefKeywordError <: Exception
    var::Symbol
end

struct SystemError <: Exception
    prefix::String
end

struct EOFError <: Exception end
struct InterruptException <: Exception end
struct OutOfMemoryError <: Exception end
struct StackOverflowError <: Exception end

AssertionError() = AssertionError("")
DimensionMismatch() = DimensionMismatch("")
DomainError(value) = DomainError(value, "")

_assert_failed(message) = throw(AssertionError(_text(message)))
_missing_keyword(name) = throw(UndefKeywordError(name))
_constant_assigned(name) = error("invalid assignment to constant ", name)
_bad_argument(message::String) = Core.throw(Core.new(ArgumentError, message))
_outside_domain(value, message::String) = throw(DomainError(value, message))
_inexact(T, value) = throw(InexactError(Core.nameof(T), T, value))

# Describing them

const _WithMessage = Union{
    ArgumentError,AssertionError,BoundsError,DimensionMismatch,DivideError,FieldError,MethodError,MissingException,
    OverflowError,StringIndexError,TypeError,UndefRefError,UndefVarError,
}

showerror(io::IO, exception) = show(io, exception)
showerror(io::IO, e::ErrorException) = print(io, e.msg)
showerror(io::IO, e::_WithMessage) = print(io, Core.nameof(typeof(e)), e.msg == "" ? "" : ": ", e.msg)
showerror(io::IO, e::DomainError) = print(io, "DomainError with ", e.val, e.msg == "" ? "" : ":\n", e.msg)
showerror(io::IO, e::InexactError) = print(io, "InexactError: ", e.func, "(", e.val, ")")
showerror(io::IO, e::KeyError) = print(io, "KeyError: key ", repr(e.key), " not found")
showerror(io::IO, e::UndefKeywordError) = print(io, "UndefKeywordError: keyword argument `", e.var, "` not assigned")
showerror(io::IO, e::SystemError) = print(io, "SystemError: ", e.prefix)
showerror(io::IO, ::EOFError) = print(io, "EOFError: read end of file")
showerror(io::IO, exception, backtrace) = showerror(io, exception)

show(io::IO, e::Union{DivideError,UndefRefError}) = print(io, Core.nameof(typeof(e)), "()")

# What a run says of an exception that nothing caught.
function _show_error(exception)
    io = IOBuffer()
    showerror(io, exception)
    _contents(io)
end

# No stack trace is kept.
backtrace() = Any[]
catch_backtrace() = Any[]

# What the analysis takes unknown code to do: it may call whatever has been handed to it, throw, or give anything.
# It knows nothing of what `mix` gives, so each test goes both ways.
function _unknown_code()
    while Core.mix(0, 0) == 0
        Core.mix(0, 0) == 0 && Core.throw(Core.any())
        Core.escape(Core.var"call-escaped"())
    end
    Core.any()
end
