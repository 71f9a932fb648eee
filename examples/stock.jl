# A real bug: `findfirst` gives `nothing` for a missing item, and `price` uses that as an index.
# Try :continue, :types and :why place has Nothing.

struct Item
    name::String
    cents::Int
end

function price(stock, name)
    place = findfirst(item -> item.name == name, stock)
    return stock[place].cents
end

stock = [Item("tea", 300), Item("cake", 500)]
println(price(stock, "tea") + price(stock, "scone"))
