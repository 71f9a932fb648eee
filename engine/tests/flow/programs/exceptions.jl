# A catch block sees whatever was current at each place that may throw.
function checked(n)
    n < 0 && throw(ArgumentError("negative"))   #? throws raise
    n                                           #? throws
end

function staged(n)
    stage = nothing                             #? dead stage
    try
        stage = 1
        checked(n)
        stage = "late"                          #? dead stage
        stage = 2
        checked(n - 1)
        stage = 3
    catch
        println(stage + 1)                      #? stage from 10 13 #? ruled out method
    end
    stage * 2                                   #? stage from 10 13 15 #? throws #? ruled out method
end
staged(rand(Int))

function cleaned(n)
    try
        10 ÷ n                                  #? alarm division
    finally
        println("done")
    end
end
cleaned(rand(Int))                              #? throws division
