# `try` in all its forms, and the failures that the machine itself throws.
using Test #? no assumptions

struct Refused <: Exception
    code::Int
end
Base.showerror(io::IO, e::Refused) = print(io, "refused with ", e.code)

trail = Symbol[]
function attempt(n)
    try
        n < 0 && throw(Refused(n))
        n == 0 && return :early
        div(1, n - 1)
    catch e
        e isa Refused || rethrow()
        :caught
    else
        :fine
    finally
        push!(trail, :cleanup)
    end
end
@test (attempt(-1), attempt(0), attempt(2)) == (:caught, :early, :fine)
@test_throws DivideError attempt(1)
@test length(trail) == 4

replaced() = try error("first") catch; rethrow(Refused(2)) end
@test_throws Refused replaced()

mutable struct Account
    const owner::String
    balance::Float64
end
account = Account("a", 1)
@test_throws FieldError account.limit
@test_throws "const field .owner of type Account cannot be changed" account.owner = "b"
@test_throws "immutable struct of type Refused cannot be changed" Refused(1).code = 2
@test_throws TypeError account.balance::Int
@test_throws TypeError (account.balance ? 1 : 2)
@test_throws UndefVarError nowhere

throw(Refused(3)) #? certain raise #? fails refused with 3
