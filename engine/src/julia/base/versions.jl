# Versions that are made of three numbers.

struct VersionNumber
    major::Int64
    minor::Int64
    patch::Int64
end

const VERSION = VersionNumber(1, 12, 0)

VersionNumber(major::Integer, minor::Integer = 0) = VersionNumber(major, minor, 0)

isless(a::VersionNumber, b::VersionNumber) = isless((a.major, a.minor, a.patch), (b.major, b.minor, b.patch))

print(io::IO, v::VersionNumber) = print(io, v.major, ".", v.minor, ".", v.patch)
show(io::IO, v::VersionNumber) = print(io, "v\"", v, "\"")
