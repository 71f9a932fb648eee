// Dynamic CSR, and insertion into it.
//
// A row is a size and up to SEGMENTS spans of one pool of entries, which it fills in order. A batch goes in by three
// kernels, with a thread for each new entry: `count`, `allocate` and `place`.

const SEGMENTS = 8u;
// Marks the entry of a batch that is the first not to fit its row.
const OPENS = 0x80000000u;

struct Csr {
    // The start of the pool's free space.
    next: atomic<u32>,
    // A row is out of segments, or the pool is full. The batch waits for a defragmentation.
    stalled: atomic<u32>,
    // Where the batch is in `queue`.
    first: u32,
    count: u32,
    rows: u32,
    room: u32,
    sizes: array<atomic<u32>>,
}

@group(0) @binding(0) var<storage, read_write> csr: Csr;
// The start and end of segment `s` of a row are at `s * rows + row`. An unused one ends at 0.
@group(0) @binding(1) var<storage, read_write> segments: array<vec2u>;
// Column and value.
@group(0) @binding(2) var<storage, read_write> entries: array<vec2u>;
// Row, column, value, and the slot in its row that `count` gives the entry.
@group(0) @binding(3) var<storage, read_write> queue: array<vec4u>;

// The index in the pool of a row's slot, and the end of its segment. Past the row's capacity: by how much, and 0.
fn locate(row: u32, slot: u32) -> vec2u {
    var rest = slot;
    for (var index = 0u; index < SEGMENTS; index++) {
        let segment = segments[index * csr.rows + row];
        if segment.y == 0u {
            break;
        }
        if rest < segment.y - segment.x {
            return vec2(segment.x + rest, segment.y);
        }
        rest -= segment.y - segment.x;
    }
    return vec2(rest, 0u);
}

@compute @workgroup_size(GROUP)
fn count(@builtin(global_invocation_id) id: vec3u) {
    if thread(id) < csr.count {
        let at = csr.first + thread(id);
        let row = queue[at].x;
        let slot = atomicAdd(&csr.sizes[row], 1u);
        queue[at].w = slot | select(0u, OPENS, all(locate(row, slot) == vec2(0u)));
    }
}

// A new segment holds the rest of the batch and as much again as the row had, so rows that grow seldom need another.
@compute @workgroup_size(GROUP)
fn allocate(@builtin(global_invocation_id) id: vec3u) {
    if thread(id) >= csr.count {
        return;
    }
    let entry = queue[csr.first + thread(id)];
    if entry.w < OPENS {
        return;
    }
    var index = 0u;
    while index < SEGMENTS && segments[index * csr.rows + entry.x].y != 0u {
        index++;
    }
    let length = atomicLoad(&csr.sizes[entry.x]) + 2u;
    let start = atomicAdd(&csr.next, length);
    if index == SEGMENTS || start + length > csr.room {
        atomicStore(&csr.stalled, 1u);
    } else {
        segments[index * csr.rows + entry.x] = vec2(start, start + length);
    }
}

@compute @workgroup_size(GROUP)
fn place(@builtin(global_invocation_id) id: vec3u) {
    if thread(id) < csr.count && atomicLoad(&csr.stalled) == 0u {
        let entry = queue[csr.first + thread(id)];
        entries[locate(entry.x, entry.w & ~OPENS).x] = entry.yz;
    }
}
