// C = AB. A is the list in `queue`, and B is the dynamic CSR.
//
// The products of each row of C are summed by column in a hash table that is just that row's, and the sums come out as
// a batch to insert. `measure` and `reserve` size the tables and the list of tasks.

const TASK = 64u;

struct Product {
    // A has `count` entries and `rows` rows. This pass takes those rows that leave `slice` modulo `slices`.
    count: u32,
    rows: u32,
    slice: u32,
    slices: u32,
    // B here is the part that has the rows which leave `part` modulo `parts`.
    part: u32,
    parts: u32,
    columns: u32,
    // These saturate, so that a product which is far too large is seen to be.
    slots: atomic<u32>,
    tasks: atomic<u32>,
    scheduled: atomic<u32>,
    sums: atomic<u32>,
    // For each row of C, the size of its table and the start of it.
    tables: array<atomic<u32>>,
}

struct Slot {
    // One more than the column, or 0 if the slot is free.
    key: atomic<u32>,
    sum: atomic<u32>,
    row: u32,
}

@group(0) @binding(4) var<storage, read_write> product: Product;
@group(0) @binding(5) var<storage, read_write> slots: array<Slot>;
// An entry of A, and the first of the entries of B to multiply it by.
@group(0) @binding(6) var<storage, read_write> tasks: array<vec2u>;
@group(0) @binding(7) var<storage, read_write> sums: array<vec4u>;

const FULL = 0x80000000u;

// How many entries of B an entry of A meets in this pass.
fn partners(index: u32) -> u32 {
    if index >= product.count {
        return 0u;
    }
    let entry = queue[index];
    if entry.x % product.slices != product.slice || entry.y % product.parts != product.part {
        return 0u;
    }
    return atomicLoad(&csr.sizes[entry.y / product.parts]);
}

@compute @workgroup_size(GROUP)
fn measure(@builtin(global_invocation_id) id: vec3u) {
    let count = partners(thread(id));
    if count == 0u {
        return;
    }
    let row = queue[thread(id)].x;
    if atomicLoad(&product.tables[2u * row]) < product.columns {
        atomicAdd(&product.tables[2u * row], count);
    }
    if atomicLoad(&product.tasks) < FULL {
        atomicAdd(&product.tasks, pieces(count, TASK));
    }
}

// A table is never more than half full.
@compute @workgroup_size(GROUP)
fn reserve(@builtin(global_invocation_id) id: vec3u) {
    let row = thread(id);
    if row < product.rows && atomicLoad(&product.slots) < FULL {
        let size = 2u * min(atomicLoad(&product.tables[2u * row]), product.columns);
        atomicStore(&product.tables[2u * row], size);
        atomicStore(&product.tables[2u * row + 1u], atomicAdd(&product.slots, size));
    }
}

@compute @workgroup_size(GROUP)
fn schedule(@builtin(global_invocation_id) id: vec3u) {
    let count = pieces(partners(thread(id)), TASK);
    if count > 0u {
        let first = atomicAdd(&product.scheduled, count);
        for (var piece = 0u; piece < count; piece++) {
            tasks[first + piece] = vec2(thread(id), piece * TASK);
        }
    }
}

fn accumulate(row: u32, column: u32, value: f32) {
    let size = atomicLoad(&product.tables[2u * row]);
    let start = atomicLoad(&product.tables[2u * row + 1u]);
    var at = ((column * 2654435761u) >> 1u) % size;
    loop {
        let claim = atomicCompareExchangeWeak(&slots[start + at].key, 0u, column + 1u);
        if claim.exchanged {
            slots[start + at].row = row;
        }
        if claim.exchanged || claim.old_value == column + 1u {
            break;
        }
        at = (at + u32(claim.old_value != 0u)) % size;
    }
    // There is no atomic addition of floats. A thread swaps the sum out for zero, and puts the total back. If another
    // has put something there meanwhile, that comes out in the swap and goes round again.
    var carried = value;
    while carried != 0.0 {
        let total = carried + bitcast<f32>(atomicExchange(&slots[start + at].sum, 0u));
        carried = bitcast<f32>(atomicExchange(&slots[start + at].sum, bitcast<u32>(total)));
    }
}

@compute @workgroup_size(GROUP)
fn expand(@builtin(global_invocation_id) id: vec3u) {
    if thread(id) >= atomicLoad(&product.scheduled) {
        return;
    }
    let task = tasks[thread(id)];
    let left = queue[task.x];
    let end = min(partners(task.x), task.y + TASK);
    for (var slot = task.y; slot < end; slot++) {
        let right = entries[locate(left.y / product.parts, slot).x];
        accumulate(left.x, right.x, bitcast<f32>(left.z) * bitcast<f32>(right.y));
    }
}

@compute @workgroup_size(GROUP)
fn collect(@builtin(global_invocation_id) id: vec3u) {
    let at = thread(id);
    if at < atomicLoad(&product.slots) && atomicLoad(&slots[at].key) != 0u {
        let sum = vec4(slots[at].row, atomicLoad(&slots[at].key) - 1u, atomicLoad(&slots[at].sum), 0u);
        sums[atomicAdd(&product.sums, 1u)] = sum;
    }
}
