# Arithmetic on arrays, and the everyday part of the module `LinearAlgebra`.

function _elementwise(op, A, B)
    _same_size(A, B) || throw(DimensionMismatch("dimensions must match"))
    _shaped(map(i -> op(@inbounds(_at(A, i)), @inbounds(_at(B, i))), OneTo(length(A))), size(A))
end

+(A::AbstractArray, B::AbstractArray) = _elementwise(+, A, B)
-(A::AbstractArray, B::AbstractArray) = _elementwise(-, A, B)
+(A::AbstractArray) = eltype(A) === Bool ? map(+, A) : A
-(A::AbstractArray) = map(-, A)
*(k::Number, A::AbstractArray) = map(x -> k * x, A)
*(A::AbstractArray, k::Number) = map(x -> x * k, A)
/(A::AbstractArray, k::Number) = map(x -> x / k, A)
*(k::Real, r::AbstractRange{<:Real}) = _scaled(r, k)
*(r::AbstractRange{<:Real}, k::Real) = _scaled(r, k)
\(k::Number, A::AbstractArray) = A / k
//(A::AbstractArray, k::Number) = map(x -> x // k, A)
float(A::AbstractArray) = map(float, A)
real(A::AbstractArray) = map(real, A)
imag(A::AbstractArray) = map(imag, A)
conj(A::AbstractArray) = map(conj, A)
complex(A::AbstractArray) = map(complex, A)
reim(A::AbstractArray) = (real(A), imag(A))
isreal(A::AbstractArray) = all(isreal, A)
iszero(A::AbstractArray) = all(iszero, A)
clamp!(A::AbstractArray, low, high) = map!(x -> clamp(x, low, high), A, A)

struct Adjoint{T,P} <: AbstractArray{T,2}
    parent::P
end

struct Transpose{T,P} <: AbstractArray{T,2}
    parent::P
end

Adjoint(A::AbstractVecOrMat) = Adjoint{eltype(A),typeof(A)}(A)
Transpose(A::AbstractVecOrMat) = Transpose{eltype(A),typeof(A)}(A)

const _Flipped = Union{Adjoint,Transpose}
const _Row = Union{Adjoint{<:Any,<:AbstractVector},Transpose{<:Any,<:AbstractVector}}

adjoint(x::Number) = conj(x)
adjoint(A::AbstractVecOrMat) = A isa Adjoint ? A.parent : Adjoint(A)
transpose(x::Union{Number,AbstractChar}) = x
transpose(A::AbstractVecOrMat) = A isa Transpose ? A.parent : Transpose(A)
parent(A::_Flipped) = A.parent
size(A::_Flipped) = (_extent(A.parent, 2), _extent(A.parent, 1))
_at(A::_Flipped, i) = _flip(A, @inbounds(_at(A.parent, _flipped_position(A, i))))
_put!(A::_Flipped, x, i) = @inbounds _put!(A.parent, _flip(A, x), _flipped_position(A, i))
_flip(A, x) = A isa Adjoint ? adjoint(x) : transpose(x)

function _flipped_position(A, i)
    (m, n) = size(A)
    @inbounds(div(i - 1, m)) + 1 + @inbounds(rem(i - 1, m)) * n
end

*(A::AbstractMatrix, B::AbstractMatrix) = _shaped(_product(A, B), (_extent(A, 1), _extent(B, 2)))
*(row::_Row, B::AbstractMatrix) = _flip(row, _product(_flip(row, B), row.parent))
*(k::Number, row::_Row) = _flip(row, _flip(row, k) * row.parent)
*(row::_Row, k::Number) = k * row
*(v::AbstractVector, B::AbstractMatrix) = _shaped(_product(v, B), (length(v), _extent(B, 2)))
*(A::AbstractMatrix, v::AbstractVector) = A isa _Row ? @inbounds(_product(A, v)[1]) : _product(A, v)

function _product(A, B)
    m = _extent(A, 1)
    inner = _extent(A, 2)
    inner == _extent(B, 1) || throw(DimensionMismatch("the matrices' inner dimensions differ"))
    start = zero(eltype(A)) * zero(eltype(B))
    start += start
    items = Core.vector(typeof(start), m * _extent(B, 2))
    for j in 0:_extent(B, 2)-1, i in 1:m
        total = start
        for k in 1:inner
            total += @inbounds(_at(A, i + (k - 1) * m)) * @inbounds(_at(B, k + j * inner))
        end
        @inbounds _put!(items, total, i + j * m)
    end
    items
end

function ^(A::AbstractMatrix, n::Integer)
    n < 0 && return inv(A)^-n
    result = one(A)
    square = collect(A)
    while n > 0
        isodd(n) && (result *= square)
        n >>= 1
        n > 0 && (square *= square)
    end
    result
end

_order(A) = _extent(A, 1) == _extent(A, 2) ? _extent(A, 1) : throw(DimensionMismatch("matrix is not square"))
_diagonal(T, x, m, n) = T[i == j ? x : zero(x) for i in 1:m, j in 1:n]
one(A::AbstractMatrix{T}) where {T} = _diagonal(T, one(T), _order(A), _order(A))

# Gaussian elimination with partial pivoting, in place, on rows that may be longer than they are
# many. Gives the determinant, and stops early if it is zero.
function _eliminate!(rows::Vector{Vector{T}}) where {T}
    determinant = one(T)
    for k in 1:length(rows)
        best = k
        for i in k+1:length(rows)
            abs(@inbounds(rows[i][k])) > abs(@inbounds(rows[best][k])) && (best = i)
        end
        pivot_row = @inbounds rows[best]
        @inbounds rows[best] = rows[k]
        @inbounds rows[k] = pivot_row
        pivot = @inbounds pivot_row[k]
        determinant *= best == k ? pivot : -pivot
        iszero(pivot) && return zero(T)
        for i in k+1:length(rows)
            _subtract!(@inbounds(rows[i]), @inbounds(rows[i][k]) * inv(pivot), pivot_row)
        end
    end
    determinant
end

function _subtract!(row, factor, other)
    for j in 1:length(row)
        x = @inbounds(row[j]) - factor * @inbounds(other[j])
        @inbounds _put!(row, x, j)
    end
end

_quotient_type(A) = typeof(one(eltype(A)) / one(eltype(A)))
_rows(A) = Vector{_quotient_type(A)}[_typed_collect(_quotient_type(A), row) for row in eachrow(A)]

struct SingularException <: Exception
    info::Int64
end

function \(A::AbstractMatrix, B::AbstractVecOrMat)
    # More equations than unknowns: least squares.
    _extent(A, 1) > _extent(A, 2) && return (A' * A) \ (A' * B)
    n = _order(A)
    rows = _rows(hcat(A, B))
    _eliminate!(rows)
    for k in 1:n
        iszero(@inbounds(rows[k][k])) && throw(SingularException(k))
    end
    for k in n:-1:1
        row = @inbounds rows[k]
        pivot = @inbounds row[k]
        map!(x -> x / pivot, row, row)
        for i in 1:k-1
            _subtract!(@inbounds(rows[i]), @inbounds(rows[i][k]), row)
        end
    end
    _shaped(eltype(eltype(rows))[@inbounds(rows[i][n+j]) for j in 1:_extent(B, 2) for i in 1:n], size(B))
end

/(A::AbstractMatrix, B::AbstractMatrix) = collect((B' \ A')')
inv(A::AbstractMatrix) = A \ one(A)
LinearAlgebra_det(A::AbstractMatrix) = (_order(A); _eliminate!(_rows(A)))

LinearAlgebra_dot(x::Number, y::Number) = conj(x) * y
const var"LinearAlgebra_⋅" = LinearAlgebra_dot

function LinearAlgebra_dot(a, b)
    length(a) == length(b) || throw(DimensionMismatch("the vectors differ in length"))
    sum(map(LinearAlgebra_dot, a, b))
end

function LinearAlgebra_cross(a::AbstractVector, b::AbstractVector)
    length(a) == length(b) == 3 || throw(DimensionMismatch("cross product is only defined for vectors of length 3"))
    (a1, a2, a3) = a
    (b1, b2, b3) = b
    [a2 * b3 - a3 * b2, a3 * b1 - a1 * b3, a1 * b2 - a2 * b1]
end

const var"LinearAlgebra_×" = LinearAlgebra_cross

LinearAlgebra_norm(x::Number, p::Real = 2) = abs(float(x))

function LinearAlgebra_norm(itr, p::Real = 2)
    sizes = map(LinearAlgebra_norm, itr)
    isempty(sizes) && return 0.0
    p == 2 && return _root(sum(abs2, sizes))
    p == 1 && return sum(sizes)
    p == 0 && return float(count(!iszero, sizes))
    p == Inf && return maximum(sizes)
    p == -Inf && return minimum(sizes)
    sum(x -> x^p, sizes)^(1 / p)
end

LinearAlgebra_normalize(A::AbstractArray, p::Real = 2) = A / LinearAlgebra_norm(A, p)
LinearAlgebra_normalize!(A::AbstractArray, p::Real = 2) = copyto!(A, LinearAlgebra_normalize(A, p))
LinearAlgebra_mul!(dest, A, B) = copyto!(dest, A * B)
LinearAlgebra_tr(A::AbstractMatrix) = (_order(A); sum(LinearAlgebra_diag(A)))
LinearAlgebra_issymmetric(A::AbstractMatrix) = A == transpose(A)
LinearAlgebra_ishermitian(A::AbstractMatrix) = A == adjoint(A)
LinearAlgebra_istriu(A::AbstractMatrix, k::Integer = 0) = A == LinearAlgebra_triu(A, k)
LinearAlgebra_istril(A::AbstractMatrix, k::Integer = 0) = A == LinearAlgebra_tril(A, k)
LinearAlgebra_isdiag(A::AbstractMatrix) = LinearAlgebra_istriu(A) && LinearAlgebra_istril(A)
LinearAlgebra_checksquare(A::AbstractMatrix) = _order(A)
LinearAlgebra_triu(A::AbstractMatrix, k::Integer = 0) = _masked((i, j) -> j - i >= k, A)
LinearAlgebra_tril(A::AbstractMatrix, k::Integer = 0) = _masked((i, j) -> j - i <= k, A)

function _masked(keeps, A::AbstractMatrix{T}) where {T}
    (m, n) = size(A)
    T[keeps(i, j) ? @inbounds(_at(A, i + (j - 1) * m)) : zero(T) for i in 1:m, j in 1:n]
end

function LinearAlgebra_diagind(A::AbstractMatrix, k::Integer = 0)
    (m, n) = size(A)
    k < 0 ? _counted_range(1 - k, m + 1, min(m + k, n)) : _counted_range(k * m + 1, m + 1, min(m, n - k))
end

function LinearAlgebra_diag(A::AbstractMatrix, k::Integer = 0)
    eltype(A)[@inbounds(_at(A, i)) for i in LinearAlgebra_diagind(A, k)]
end

LinearAlgebra_diagm(v::AbstractVector) = LinearAlgebra_diagm(0 => v)

function LinearAlgebra_diagm(diagonals::Pair...)
    n = maximum(diagonal -> length(diagonal.second) + abs(diagonal.first), diagonals)
    A = zeros(_joint_type(map(last, diagonals)...), n, n)
    for (k, v) in diagonals, (i, x) in zip(LinearAlgebra_diagind(A, k), v)
        @inbounds _put!(A, _at(A, i) + x, i)
    end
    A
end

struct Diagonal{T,V} <: AbstractArray{T,2}
    diag::V
    Diagonal(v::AbstractVector) = new{eltype(v),typeof(v)}(v)
end

Diagonal(A::AbstractMatrix) = Diagonal(LinearAlgebra_diag(A))
size(D::Diagonal) = (length(D.diag), length(D.diag))

function getindex(D::Diagonal{T}, i::Int64, j::Int64) where {T}
    checkbounds(D, i, j)
    i == j ? @inbounds(_at(D.diag, i)) : zero(T)
end

function kron(A::AbstractVecOrMat, B::AbstractVecOrMat)
    (m, n) = (_extent(B, 1), _extent(B, 2))
    products = [A[cld(i, m), cld(j, n)] * B[mod1(i, m), mod1(j, n)] for i in 1:_extent(A, 1)*m, j in 1:_extent(A, 2)*n]
    A isa AbstractVector && B isa AbstractVector ? vec(products) : products
end

kron(a::Number, b::Union{Number,AbstractVecOrMat}) = a * b
kron(A::AbstractVecOrMat, k::Number) = A * k
kron(a, b, c, rest...) = _from_left(kron, kron(kron(a, b), c), rest)

# A multiple of the identity matrix, of whatever size is needed.
struct UniformScaling{T}
    λ::T
end

const LinearAlgebra_I = UniformScaling(true)

(J::UniformScaling)(n::Integer) = _diagonal(typeof(J.λ), J.λ, n, n)
Matrix(J::UniformScaling, m::Integer, n::Integer) = _diagonal(typeof(J.λ), J.λ, m, n)
Array{T,2}(J::UniformScaling, m::Integer, n::Integer) where {T} = _diagonal(T, J.λ, m, n)
*(k::Number, J::UniformScaling) = UniformScaling(k * J.λ)
*(J::UniformScaling, k::Number) = UniformScaling(J.λ * k)
*(A::AbstractArray, J::UniformScaling) = A * J.λ
*(J::UniformScaling, A::AbstractArray) = J.λ * A
+(A::AbstractMatrix, J::UniformScaling) = A + J(_order(A))
+(J::UniformScaling, A::AbstractMatrix) = J(_order(A)) + A
-(A::AbstractMatrix, J::UniformScaling) = A - J(_order(A))
-(J::UniformScaling, A::AbstractMatrix) = J(_order(A)) - A
==(A::AbstractMatrix, J::UniformScaling) = A == J(_extent(A, 1))
isapprox(A::AbstractMatrix, J::UniformScaling; tolerances...) = isapprox(A, J(_order(A)); tolerances...)
