# The program's surroundings: its arguments, the environment, the clock, and paths.

const ARGS = _arguments()
const PROGRAM_FILE = Core.concatenate(Core.var"command-line-path"())

# A real run has none. The analysis knows nothing of what `mix` and `repeat_text` give, and so allows for any.
function _arguments()
    arguments = Core.vector(String, 0)
    while Core.mix(1, 1) == 0
        Core.vector_push(arguments, Core.repeat_text(" ", Core.mix(0, 0)))
    end
    arguments
end

# A copy: changing it does not reach the system.
const ENV = _environment()

function _environment()
    variables = Dict{String,String}()
    while true
        name = Core.var"environment-name"(length(variables))
        name === false && return variables
        variables[Core.concatenate(name)] = Core.concatenate(Core.var"environment-variable"(name))
    end
end

exit(status::Integer=0) = Core.var"emergency-exit"(Int64(status))
isinteractive() = false

const Sys_WORD_SIZE = 64
Threads_nthreads() = 1
Threads_threadid() = 1
GC_gc(full::Bool=true) = nothing

time() = Core.var"current-second"()
time_ns() = _wrap(UInt64, _times(Core.var"current-jiffy"(), 1000))

# Nothing else runs meanwhile, so there is nothing to wait for.
sleep(seconds::Real) = nothing

# Files and paths, with the separator of Unix.

isfile(path::AbstractString) = Core.var"file-exists?"(_str(path))
ispath(path::AbstractString) = isfile(path)
rm(path::AbstractString; force::Bool=false) = force && !isfile(path) ? nothing : Core.var"delete-file"(_str(path))

isabspath(path::AbstractString) = startswith(path, '/')
basename(path::AbstractString) = splitdir(path)[2]
dirname(path::AbstractString) = splitdir(path)[1]

# The working directory is not known, so a relative path stays as it is.
abspath(path::AbstractString) = _str(path)

function splitdir(path::AbstractString)
    text = _str(path)
    slash = Core.find_previous('/', text, ncodeunits(text))
    (_before(text, slash == 1 ? 2 : slash), _from(text, slash + 1))
end

function splitext(path::AbstractString)
    text = _str(path)
    dot, slash = Core.find_previous('.', text, ncodeunits(text)), Core.find_previous('/', text, ncodeunits(text))
    dot > slash + 1 ? (_before(text, dot), _from(text, dot)) : (text, "")
end

function splitpath(path::AbstractString)
    parts = Vector{String}(split(path, '/'; keepempty=false))
    isabspath(path) ? pushfirst!(parts, "/") : isempty(parts) ? [""] : parts
end

joinpath(path::AbstractString, rest::AbstractString...) = _from_left(_join_paths, _str(path), rest)
joinpath(paths::Union{Tuple,AbstractVector}) = joinpath(paths...)
_join_paths(a, b) = isabspath(b) || isempty(a) ? _str(b) : endswith(a, '/') ? a * b : a * '/' * b
