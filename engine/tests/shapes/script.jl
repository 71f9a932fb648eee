mutable struct Frame
    pixels::Vector{Float64}
end

# Globals that only the top level uses are followed as its variables are.
shown = Frame([0.0])
hidden = shown
for i in 1:5
    global shown, hidden
    total = shown.pixels[1] + hidden.pixels[1]
    hidden = shown
    shown = Frame(hidden.pixels)  #? cells 2 #? escapes global #? must hidden shown
end

function drift!(frame, speed)
    step = 0.5 * speed  #? cells 1 #? local
    frame.pixels[1] += step[1]
    nothing
end
drift!(Frame([1.0]), [2.0])
