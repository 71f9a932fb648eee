# Each derivative has a deeper type than the last. The holes that widening leaves keep to their declared bounds.
abstract type Term end
struct Number′{T} <: Term
    value::T
end
struct Unknown <: Term end
struct Sum{A<:Term,B<:Term} <: Term
    a::A
    b::B
end
struct Product{A<:Term,B<:Term} <: Term
    a::A
    b::B
end

derive(::Number′) = Number′(0)
derive(::Unknown) = Number′(1)
derive(e::Sum) = Sum(derive(e.a), derive(e.b))
derive(e::Product) = Sum(Product(derive(e.a), e.b), Product(e.a, derive(e.b)))

at(e::Number′, x) = e.value
at(::Unknown, x) = x
at(e::Sum, x) = at(e.a, x) + at(e.b, x)
at(e::Product, x) = at(e.a, x) * at(e.b, x)

function main()
    e = Product(Unknown(), Product(Unknown(), Unknown()))
    for _ in 1:2
        e = derive(e)
        println(at(e, 5))
    end
end
main()
#? prints 75
#? prints 30
#? no alarms
#? no assumptions
