// What one part of a solver knows, and the three ways to add to it. `shard.rs` and `syntax.rs` have the same layouts.
//
// A part owns the rows and the nodes that leave its number modulo the number of parts. What it finds out about any
// other goes into its mail, which the host delivers.

// An effect is one of these, a row or a node, and two more words.
const REACH = 0u;
const ADD = 1u;
const WATCH = 2u;

// The queues. The first five hold the tasks of the five families of rules.
const FAMILIES = 5u;
const MAIL = 5u;
// New rules go to this one and the next in turn.
const FRESH = 6u;

// A rule is a row or a node to act on, and a word: three bits of family, two of variant, and an operand.
const FLOW = 0u << 27u;
const NARROW = 4u << 27u;
const TEST = 5u << 27u;
const HAS = 6u << 27u;
const MAP = 8u << 27u;
const COMBINE = 9u << 27u;
const LOAD = 12u << 27u;
const OPERAND = (1u << 27u) - 1u;

// It is a constant, so that the kernels of a lone part have no code for mail.
override PARTS = 1u;

struct Shape {
    part: u32,
    // The words that a row of the store has room for, and those that are in use.
    stride: u32,
    width: u32,
    // The size of the store. What follows it in `pending` is the reachability vector, and in `lists` the nodes.
    words: u32,
    // Where each table starts in `syntax`.
    nodes: u32,
    word_kinds: u32,
    columns: u32,
    tables: u32,
    sieves: u32,
    selectors: u32,
    sites: u32,
    clauses: u32,
    combinations: u32,
}

struct Work {
    rounds: u32,
    // A queue was too small.
    overflowed: atomic<u32>,
    // How many nodes have been reached, and which of them the current round has taken up.
    reached: atomic<u32>,
    reach_first: u32,
    reach_end: u32,
    // How many words are pending, and how many the current round commits.
    changed: atomic<u32>,
    committing: u32,
    // The queue that new rules go to, and a bit for each family that it has rules of.
    fresh: u32,
    fresh_families: atomic<u32>,
    delivering: u32,
    counts: array<atomic<u32>, 8>,
    // The start of each queue, and its room.
    regions: array<vec2u, 8>,
    // The words that are pending, and then the nodes in the order in which they were reached. Neither can overflow.
    lists: array<u32>,
}

@group(0) @binding(4) var<uniform> shape: Shape;
@group(0) @binding(5) var<storage, read_write> work: Work;
@group(0) @binding(6) var<storage, read> syntax: array<u32>;
// It changes only in `commit`.
@group(0) @binding(7) var<storage, read_write> store: array<u32>;
@group(0) @binding(8) var<storage, read_write> pending: array<atomic<u32>>;

fn push(index: u32, item: vec4u) {
    let at = atomicAdd(&work.counts[index], 1u);
    let region = work.regions[index];
    if at < region.y {
        queue[region.x + at] = item;
    } else {
        atomicStore(&work.overflowed, 1u);
    }
}

// The number that a row or a node has in this part. If it is another's, the effect is mailed and this gives NONE.
fn own(effect: vec4u) -> u32 {
    if PARTS == 1u || effect.y % PARTS == shape.part {
        return effect.y / PARTS;
    }
    push(MAIL, effect);
    return NONE;
}

fn reach(node: u32) {
    let local = own(vec4(REACH, node, 0u, 0u));
    if local != NONE && atomicExchange(&pending[shape.words + local], 1u) == 0u {
        work.lists[shape.words + atomicAdd(&work.reached, 1u)] = node;
    }
}

fn add(row: u32, word: u32, bits: u32) {
    if bits == 0u {
        return;
    }
    let local = own(vec4(ADD, row, word, bits));
    if local == NONE {
        return;
    }
    let index = local * shape.stride + word;
    let gained = bits & ~store[index];
    if gained != 0u && atomicOr(&pending[index], gained) == 0u {
        work.lists[atomicAdd(&work.changed, 1u)] = index;
    }
}

// In the dynamic CSR, each row of the store has a row for each family.
fn watch(row: u32, subject: u32, rule: u32) {
    let local = own(vec4(WATCH, row, subject, rule));
    if local != NONE {
        let family = rule >> 29u;
        push(work.fresh, vec4(local * FAMILIES + family, subject, rule, 0u));
        if (atomicLoad(&work.fresh_families) >> family & 1u) == 0u {
            atomicOr(&work.fresh_families, 1u << family);
        }
    }
}
