# Multiple dispatch: each call of `area` and `fits` goes to just the methods that fit. Try :continue and :calls.

abstract type Shape end

struct Circle <: Shape
    radius::Float64
end

struct Square <: Shape
    side::Float64
end

area(c::Circle) = 3.14 * c.radius^2
area(s::Square) = s.side^2

fits(inner::Circle, outer::Square) = 2 * inner.radius <= outer.side
fits(inner::Shape, outer::Shape) = area(inner) <= area(outer) / 2

for shape in Shape[Circle(1.0), Square(1.5)]
    println(area(shape), " ", fits(shape, Square(2.0)))
end
