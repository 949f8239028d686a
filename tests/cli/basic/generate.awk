# Writes a random BASIC program: awk -v seed=N -v lines=N -f generate.awk GRAMMAR...
# A rule is a letter, a space and choices with " | " between them. In a choice @x stands for one of
# x's, @/ starts a new line, and @F, @I and @L are a float, an integer and a line number.
# P opens the program, within 20 lines that nothing jumps to; then the choices of S come in turn.

function below(bound) {
    seed = (seed * 16807) % 2147483647
    return int(seed / 8) % bound
}

function digits(count,    text) {
    while (count-- > 0) text = text below(10)
    return text
}

function float(    text) {
    text = digits(below(4)) "." digits(below(3) ? 1 + below(4) : 1 + below(15))
    return below(3) ? text : text "E" (below(2) ? "-" : "+") below(below(2) ? 9 : 20)
}

# The first choice of a rule must end the recursion.
function expand(text, depth,    done, at, symbol) {
    while ((at = index(text, "@")) > 0) {
        symbol = substr(text, at + 1, 1)
        done = done substr(text, 1, at - 1)
        text = substr(text, at + 2)
        if (symbol == "F") done = done float()
        else if (symbol == "I") done = done below(below(2) ? 20 : 32768)
        else if (symbol == "L") done = done 10 * (lines - below(lines - 20))
        else if (symbol == "/") done = done "\n"
        else done = done expand(choices[symbol, depth > 3 ? 0 : below(count[symbol])], depth + 1)
    }
    return done text
}

/^[A-Za-z] / {
    total = split(substr($0, 3), parts, / \| /)
    for (i = 1; i <= total; i++) choices[$1, count[$1]++] = parts[i]
}

END {
    seed = seed * 7919 + 1
    for (turn = -1; written < lines; turn++) {
        rule = turn < 0 ? "@P" : choices["S", turn % count["S"]]
        do {
            total = split(expand(rule, 0), parts, "\n")
            longest = 0
            for (i = 1; i <= total; i++) if (length(parts[i]) > longest) longest = length(parts[i])
        } while (longest > 70)
        for (i = 1; i <= total; i++) print 10 * ++written, parts[i]
    }
}
