# Streams. Output goes to a *sink* of the machine: a buffer of bytes, a file, or the number of a standard stream.
# Input always comes from a buffer, which for a file holds all of it, and for `stdin` grows as needed.

abstract type IO end

struct TTY <: IO
    number::Int64
end

# `position` counts the bytes that have been read. It is -1 while it follows the end, where all writing happens.
mutable struct IOBuffer <: IO
    bytes
    position::Int64
    IOBuffer(; sizehint=0, read=true, write=true, append=false) = Core.new(IOBuffer, _buffer(), append ? 0 : -1)
end

mutable struct IOStream <: IO
    bytes
    position::Int64
    # The machine's port if it is for writing.
    port
    is_stdin::Bool
    is_open::Bool
end

struct DevNull <: IO end

const stdout = TTY(1)
const stderr = TTY(2)
const stdin = Core.new(IOStream, _buffer(), 0, nothing, true, true)
const devnull = DevNull()

function IOBuffer(data::Union{AbstractString,AbstractVector{UInt8}}; keywords...)
    io = Core.new(IOBuffer, _buffer(), 0)
    write(io, data)
    io
end

_sink(io::TTY) = io.number
_sink(io::IOBuffer) = io.bytes
_sink(::DevNull) = _buffer()

function _sink(io::IOStream)
    port = io.port
    port === nothing ? _bad_argument("write failed, IOStream is not writeable") : port
end

const _Readable = Union{IOBuffer,IOStream}

_buffer() = Core.bytevector()
_size(io) = Core.var"bytevector-length"(io.bytes)
_contents(io) = Core.buffer_text(io.bytes, 1, _size(io) + 1)
_byte(io, offset) = Core.new(UInt8, @inbounds Core.var"bytevector-u8-ref"(io.bytes, offset))

# Reads ahead, and tells whether there was more.
_fill!(io::IOBuffer) = false
_fill!(io::IOStream) = io.is_stdin && Core.read_input(io.bytes)

# Writing

write(io::IO, s::_Textual) = (Core.write(_sink(io), _str(s)); ncodeunits(s))
write(io::IO, name::Symbol) = write(io, String(name))
write(io::IO, x::Bool) = (Core.write_byte(_sink(io), _raw(x)); 1)
write(io::IO, x::Float64) = write(io, Core.float_bits(x, 64))
write(io::IO, items::AbstractArray) = _write_all(io, items)
write(io::IO, a, b, rest...) = write(io, a) + write(io, b) + _write_all(io, rest)
write(io::IO, byte::UInt8) = (Core.write_byte(_sink(io), byte.value); 1)

function write(io::IO, n::_Word)
    for i in 1:sizeof(n)
        Core.write_byte(_sink(io), Core.wrap(_shift_left(_raw(n), 8 - 8i), 8, false))
    end
    sizeof(n)
end

function _write_all(io, items)
    count = 0
    for item in items
        count += write(io, item)
    end
    count
end

flush(::IO) = nothing
flush(io::IOStream) = io.port === nothing ? nothing : Core.var"flush-output-port"(_sink(io))

function take!(io::IOBuffer)
    bytes = _bytes_between(io, 0, _size(io))
    Core.buffer_keep(io.bytes, 0)
    io.position = min(io.position, 0)
    bytes
end

function truncate(io::IOBuffer, count::Integer)
    Core.buffer_keep(io.bytes, Int64(count))
    io
end

# Reading

position(io::_Readable) = io.position < 0 ? _size(io) : min(io.position, _size(io))
seek(io::_Readable, offset::Integer) = (io.position = max(Int64(offset), 0); io)
seekstart(io::_Readable) = seek(io, 0)
seekend(io::_Readable) = (io.position = -1; io)
skip(io::_Readable, count::Integer) = seek(io, position(io) + count)
bytesavailable(io::_Readable) = _size(io) - position(io)
eof(io::_Readable) = bytesavailable(io) == 0 && !_fill!(io)

function _bytes_between(io, start, stop)
    bytes = Core.vector(UInt8, 0)
    for offset in start:stop-1
        Core.vector_push(bytes, _byte(io, offset))
    end
    bytes
end

# Moves on by up to `count` bytes, and gives the position before.
function _advance!(io, count)
    while bytesavailable(io) < count && _fill!(io)
    end
    start = position(io)
    io.position = start + min(count, bytesavailable(io))
    start
end

_read_text!(io, count) = Core.buffer_text(io.bytes, _advance!(io, count) + 1, position(io) + 1)

read(io::_Readable, ::Type{String}) = _read_text!(io, typemax(Int64))
read(io::_Readable, count::Integer=typemax(Int64)) = _bytes_between(io, _advance!(io, Int64(count)), position(io))
read(io::_Readable, ::Type{UInt8}) = eof(io) ? throw(EOFError()) : _byte(io, _advance!(io, 1))

function read(io::_Readable, ::Type{Char})
    eof(io) && throw(EOFError())
    lead = @inbounds Core.var"bytevector-u8-ref"(io.bytes, position(io))
    text = _read_text!(io, lead < 192 ? 1 : lead < 224 ? 2 : lead < 240 ? 3 : 4)
    @inbounds Core.char_at(text, 1)
end

read(io::_Readable, ::Type{Float64}) = reinterpret(Float64, read(io, Int64))

function read(io::_Readable, T::Type{<:_Word})
    n = 0
    for i in 1:sizeof(T)
        n = _plus(n, _shift_left(read(io, UInt8).value, 8i - 8))
    end
    _wrap(T, n)
end

function skipchars(test, io::_Readable)
    while !eof(io) && test(peek(io, Char))
        read(io, Char)
    end
    io
end

function peek(io::_Readable, T::Type=UInt8)
    start = position(io)
    value = read(io, T)
    io.position = start
    value
end

# The text up to and including the next such byte, or else all that is left.
function _read_through!(io, byte)
    searched = position(io)
    while true
        found = Core.buffer_find(io.bytes, byte, searched + 1)
        searched = _size(io)
        (found != 0 || !_fill!(io)) && return _read_text!(io, (found == 0 ? searched : found) - position(io))
    end
end

function readuntil(io::_Readable, delimiter::_Textual; keep::Bool=false)
    ending, text = _text(delimiter), ""
    while !endswith(text, ending) && !eof(io)
        text *= _read_through!(io, @inbounds Core.byte_at(ending, ncodeunits(ending)))
    end
    keep ? text : _without_suffix(text, ending)
end

function readline(io::_Readable=stdin; keep::Bool=false)
    line = _read_through!(io, 10)
    keep ? line : _without_newline(line)
end

struct EachLine{Stream<:IO}
    stream::Stream
    keep::Bool
end

eachline(io::_Readable=stdin; keep::Bool=false) = EachLine(io, keep)

function iterate(lines::EachLine, state=nothing)
    eof(lines.stream) ? nothing : (readline(lines.stream; keep=lines.keep), nothing)
end

eltype(::Type{<:EachLine}) = String
IteratorSize(::Type{<:EachLine}) = SizeUnknown()
readeach(io::_Readable, T::Type) = Generator(_ -> read(io, T), TakeWhile(_ -> !eof(io), Repeated(nothing)))

function readlines(io::_Readable=stdin; keep::Bool=false)
    lines = Core.vector(String, 0)
    while !eof(io)
        Core.vector_push(lines, readline(io; keep=keep))
    end
    lines
end

readchomp(source) = chomp(read(source, String))
countlines(source) = length(readlines(source))

# Files

function open(path::AbstractString, mode::AbstractString="r")
    mode == "r" || mode == "w" || mode == "a" || _bad_argument(string("unsupported open mode: ", mode))
    name, bytes = _str(path), _buffer()
    mode == "r" && !isfile(name) && throw(SystemError(string("opening file \"", name, "\": No such file or directory")))
    mode != "w" && isfile(name) && Core.read_file(name, bytes)
    io = Core.new(IOStream, bytes, 0, mode == "r" ? nothing : Core.var"open-output-file"(name), false, true)
    # The machine can only make a file anew, so to append is to write it all again.
    mode == "a" && write(io, _contents(io))
    io
end

function open(f::Function, arguments...)
    io = open(arguments...)
    try
        f(io)
    finally
        close(io)
    end
end

close(::IO) = nothing
isopen(::IO) = true
isopen(io::IOStream) = io.is_open

function close(io::IOStream)
    io.is_open = false
    io.port === nothing ? nothing : Core.var"close-port"(_sink(io))
end

read(path::AbstractString, how...) = read(open(path), how...)
readline(path::AbstractString; keep::Bool=false) = readline(open(path); keep=keep)
readlines(path::AbstractString; keep::Bool=false) = readlines(open(path); keep=keep)
eachline(path::AbstractString; keep::Bool=false) = eachline(open(path); keep=keep)
write(path::AbstractString, items...) = open(io -> _write_all(io, items), path, "w")
