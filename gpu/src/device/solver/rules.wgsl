// The transfer function, as one kernel for each family of rules. `thread.rs` has the same for the CPU.

fn lowest(bits: u32) -> u32 {
    return firstTrailingBit(bits);
}

fn look_up(table: u32, kinds: u32) -> u32 {
    var found = 0u;
    for (var rest = kinds; rest != 0u; rest &= rest - 1u) {
        found |= syntax[shape.tables + 32u * table + lowest(rest)];
    }
    return found;
}

// A sieve is its table, and then whether each class gets through.
fn keep_objects(sieve: u32, word: u32, bits: u32) -> u32 {
    return bits * syntax[syntax[shape.sieves + sieve] + 1u + syntax[shape.word_kinds + 2u * word + 1u]];
}

fn sift(sieve: u32, word: u32, bits: u32) -> u32 {
    if word == 0u {
        return look_up(syntax[syntax[shape.sieves + sieve]], bits);
    }
    return keep_objects(sieve, word, bits);
}

fn conditional_rule(subject: u32, rule: u32, word: u32, bits: u32) {
    let operand = rule & OPERAND;
    var passed = bits & select(0u, 1u << (operand % 32u), word == operand / 32u);
    if rule - operand != HAS {
        passed = sift(operand, word, bits);
    }
    if rule - operand == NARROW {
        add(subject, word, passed);
    } else if passed != 0u {
        reach(subject);
    }
}

fn primitive_rule(result: u32, rule: u32, word: u32, bits: u32) {
    let operand = rule & OPERAND;
    let kinds = select(syntax[shape.word_kinds + 2u * word], bits, word == 0u);
    if rule - operand == MAP {
        add(result, 0u, look_up(operand, kinds));
        return;
    }
    let combination = shape.combinations + 2u * operand;
    for (var rest = kinds; rest != 0u; rest &= rest - 1u) {
        let table = syntax[shape.tables + 32u * syntax[combination + 1u] + lowest(rest)];
        if table != 0u {
            watch(syntax[combination], result, MAP | table);
        }
    }
}

// A column is the span of its fields and the span of its clauses.
fn column_at(word: u32, bits: u32) -> u32 {
    return shape.columns + 4u * (32u * word + lowest(bits));
}

fn heap_rule(row: u32, rule: u32, word: u32, bits: u32) {
    if word == 0u {
        return;
    }
    let selector = shape.selectors + 2u * (rule & OPERAND);
    let offset = syntax[selector + 1u];
    let loads = (rule & ~OPERAND) == LOAD;
    for (var rest = keep_objects(syntax[selector], word, bits); rest != 0u; rest &= rest - 1u) {
        let column = column_at(word, rest);
        let first = syntax[column] + select(offset, 0u, offset == NONE);
        let end = select(first + 1u, syntax[column + 1u], offset == NONE);
        for (var field = first; field < end; field++) {
            watch(select(row, field, loads), select(field, row, loads), FLOW);
        }
    }
}

// A clause is a count, and then unless its node is NONE: the node, the result, the mark of return, and the parameters.
fn clause_for(column: u32, arguments: u32) -> u32 {
    for (var index = syntax[column + 2u]; index < syntax[column + 3u]; index++) {
        let clause = syntax[shape.clauses + index];
        if syntax[clause] == arguments || (syntax[clause + 1u] == NONE && syntax[clause] < arguments) {
            return clause;
        }
    }
    return NONE;
}

// A site is a count, the node that asks, the node that resumes, the result, and the arguments.
fn call_rule(rule: u32, word: u32, bits: u32) {
    let site = syntax[shape.sites + (rule & OPERAND)];
    let arguments = syntax[site];
    for (var rest = bits; rest != 0u; rest &= rest - 1u) {
        let clause = clause_for(column_at(word, rest), arguments);
        if clause == NONE {
            continue;
        }
        let node = syntax[clause + 1u];
        reach(select(node, syntax[site + 1u], node == NONE));
        if node != NONE {
            for (var index = 4u; index < 4u + arguments; index++) {
                watch(syntax[site + index], syntax[clause + index], FLOW);
            }
            if syntax[site + 3u] != NONE {
                watch(syntax[clause + 2u], syntax[site + 3u], FLOW);
            }
            watch(syntax[clause + 3u], syntax[site + 2u], TEST);
        }
    }
}

// Each kernel passes a constant, so it keeps only its own case.
fn apply(family: u32, rule: vec2u, word: u32, bits: u32) {
    switch family {
        case 0u: {
            add(rule.x, word, bits);
        }
        case 1u: {
            conditional_rule(rule.x, rule.y, word, bits);
        }
        case 2u: {
            primitive_rule(rule.x, rule.y, word, bits);
        }
        case 3u: {
            heap_rule(rule.x, rule.y, word, bits);
        }
        default: {
            call_rule(rule.y, word, bits);
        }
    }
}

// The first threads each give some old rules one new word. The others each give a new rule a strip of its row.
fn sweep(family: u32, index: u32) {
    let tasks = atomicLoad(&work.counts[family]);
    if index < tasks {
        let task = queue[work.regions[family].x + index];
        for (var at = task.x; at < task.y; at++) {
            apply(family, entries[at], task.z, task.w);
        }
        return;
    }
    let strips = pieces(shape.width, STRIP);
    let number = (index - tasks) / strips;
    if number >= csr.count {
        return;
    }
    let fresh = queue[csr.first + number];
    if fresh.z >> 29u == family {
        let first = (index - tasks) % strips * STRIP;
        let row = fresh.x / FAMILIES * shape.stride;
        for (var word = first; word < min(first + STRIP, shape.width); word++) {
            let bits = store[row + word];
            if bits != 0u {
                apply(family, fresh.yz, word, bits);
            }
        }
    }
}

@compute @workgroup_size(GROUP)
fn assignment(@builtin(global_invocation_id) id: vec3u) {
    sweep(0u, thread(id));
}

@compute @workgroup_size(GROUP)
fn conditional(@builtin(global_invocation_id) id: vec3u) {
    sweep(1u, thread(id));
}

@compute @workgroup_size(GROUP)
fn primitive(@builtin(global_invocation_id) id: vec3u) {
    sweep(2u, thread(id));
}

@compute @workgroup_size(GROUP)
fn heap(@builtin(global_invocation_id) id: vec3u) {
    sweep(3u, thread(id));
}

@compute @workgroup_size(GROUP)
fn call(@builtin(global_invocation_id) id: vec3u) {
    sweep(4u, thread(id));
}
