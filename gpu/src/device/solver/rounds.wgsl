// The stages of a round other than the rules, and the planners that size each stage, so that the host need not.

// The most rules in one task, and the most words of its row that one thread gives a new rule.
const TASK = 32u;
const STRIP = 16u;

// The workgroups of each dispatch: of `visit`, `commit`, the five families, and the insertion.
@group(0) @binding(9) var<storage, read_write> plans: array<vec4u>;

fn plan(slot: u32, threads: u32) {
    let groups = pieces(threads, GROUP);
    plans[slot] = vec4(min(groups, GRID), pieces(groups, GRID), 1u, 0u);
}

// If so, the rest of the submission does nothing.
fn needs_host() -> bool {
    return (atomicLoad(&work.overflowed) | atomicLoad(&csr.stalled)) != 0u;
}

@compute @workgroup_size(1)
fn plan_visit() {
    work.reach_first = work.reach_end;
    if !needs_host() {
        work.reach_end = atomicLoad(&work.reached);
        let news = (work.reach_end - work.reach_first) | atomicLoad(&work.changed) | atomicLoad(&work.counts[work.fresh]);
        work.rounds += u32(news != 0u);
        for (var family = 0u; family < FAMILIES; family++) {
            atomicStore(&work.counts[family], 0u);
        }
    }
    plan(0u, (work.reach_end - work.reach_first) * GROUP);
}

@compute @workgroup_size(1)
fn plan_commit() {
    work.committing = 0u;
    if !needs_host() {
        work.committing = atomicExchange(&work.changed, 0u);
    }
    plan(1u, work.committing);
}

@compute @workgroup_size(1)
fn plan_rules() {
    if needs_host() {
        for (var slot = 2u; slot <= 2u + FAMILIES; slot++) {
            plan(slot, 0u);
        }
        return;
    }
    csr.first = work.regions[work.fresh].x;
    csr.count = atomicExchange(&work.counts[work.fresh], 0u);
    work.fresh ^= 1u;
    let families = atomicExchange(&work.fresh_families, 0u);
    for (var family = 0u; family < FAMILIES; family++) {
        let strips = (families >> family & 1u) * csr.count * pieces(shape.width, STRIP);
        plan(2u + family, atomicLoad(&work.counts[family]) + strips);
    }
    plan(2u + FAMILIES, csr.count);
}

fn perform(effect: vec4u) {
    switch effect.x {
        case REACH: {
            reach(effect.y);
        }
        case ADD: {
            add(effect.y, effect.z, effect.w);
        }
        default: {
            watch(effect.y, effect.z, effect.w);
        }
    }
}

// The host has put what is for this part where its own mail was.
@compute @workgroup_size(GROUP)
fn deliver(@builtin(global_invocation_id) id: vec3u) {
    if thread(id) < work.delivering {
        perform(queue[work.regions[MAIL].x + thread(id)]);
    }
}

// A workgroup for each node that has just been reached.
@compute @workgroup_size(GROUP)
fn visit(@builtin(global_invocation_id) id: vec3u) {
    let index = work.reach_first + thread(id) / GROUP;
    if index < work.reach_end {
        let node = shape.nodes + work.lists[shape.words + index];
        let end = syntax[node + 1u];
        for (var at = syntax[node] + 4u * (thread(id) % GROUP); at < end; at += 4u * GROUP) {
            perform(vec4(syntax[at], syntax[at + 1u], syntax[at + 2u], syntax[at + 3u]));
        }
    }
}

// Moves a pending word into the store, and makes tasks of the rules on its row. A task is a span of the pool of rules,
// the word, and its new bits.
@compute @workgroup_size(GROUP)
fn commit(@builtin(global_invocation_id) id: vec3u) {
    if thread(id) >= work.committing {
        return;
    }
    let index = work.lists[thread(id)];
    let bits = atomicExchange(&pending[index], 0u);
    store[index] |= bits;
    let first = index / shape.stride * FAMILIES;
    let word = index % shape.stride;
    for (var family = 0u; family < FAMILIES; family++) {
        var left = atomicLoad(&csr.sizes[first + family]);
        for (var at = first + family; left > 0u; at += csr.rows) {
            let segment = segments[at];
            let end = min(segment.y, segment.x + left);
            for (var start = segment.x; start < end; start += TASK) {
                push(family, vec4(start, min(start + TASK, end), word, bits));
            }
            left -= end - segment.x;
        }
    }
}
