// The kernels that go over whole rows. Rows are binned by size, and each bin gets its own number of lanes for a row.

override BIN = 0u;

struct Bins {
    counts: array<atomic<u32>, 3>,
    entries: atomic<u32>,
    // For each bin, from `bin * csr.rows` on: a row, its size, and where it starts if all rows are packed.
    rows: array<vec4u>,
}

@group(0) @binding(4) var<storage, read_write> bins: Bins;
@group(0) @binding(5) var<storage, read_write> packed: array<vec2u>;
@group(0) @binding(6) var<storage, read> x: array<f32>;
@group(0) @binding(7) var<storage, read_write> y: array<f32>;
// Plain CSR's one array in place of `segments`.
@group(0) @binding(8) var<storage, read> offsets: array<u32>;

var<workgroup> starts: array<u32, GROUP>;
var<workgroup> sums: array<f32, GROUP>;

fn lanes() -> u32 {
    return 1u << (3u * BIN);
}

// The row that a thread has a lane of. A thread that is left over gets one of no size.
fn row_of(id: vec3u) -> vec4u {
    let index = thread(id) / lanes();
    return select(vec4(0u), bins.rows[BIN * csr.rows + index], index < atomicLoad(&bins.counts[BIN]));
}

// Each workgroup sums its rows' sizes, and takes that much of the packed order at once.
@compute @workgroup_size(GROUP)
fn sort_into_bins(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) local: u32) {
    let row = thread(id);
    var size = 0u;
    if row < csr.rows {
        size = atomicLoad(&csr.sizes[row]);
    }
    starts[local] = size;
    workgroupBarrier();
    if local == 0u {
        var sum = 0u;
        for (var other = 0u; other < GROUP; other++) {
            sum += starts[other];
        }
        var end = atomicAdd(&bins.entries, sum) + sum;
        for (var other = GROUP; other > 0u; other--) {
            end -= starts[other - 1u];
            starts[other - 1u] = end;
        }
    }
    workgroupBarrier();
    if size > 0u {
        let bin = u32(size > 64u) + u32(size > 1024u);
        bins.rows[bin * csr.rows + atomicAdd(&bins.counts[bin], 1u)] = vec4(row, size, starts[local], 0u);
    }
}

// A stalled batch has slots past the row's segments. They are left for `place`.
@compute @workgroup_size(GROUP)
fn pack(@builtin(global_invocation_id) id: vec3u) {
    let row = row_of(id);
    var at = vec2(0u);
    for (var slot = thread(id) % lanes(); slot < row.y; slot += lanes()) {
        if at.x >= at.y {
            at = locate(row.x, slot);
            if at.y == 0u {
                return;
            }
        }
        packed[row.z + slot] = entries[at.x];
        at.x += lanes();
    }
}

// Gives each row the one segment that `pack` has filled.
@compute @workgroup_size(GROUP)
fn relink(@builtin(global_invocation_id) id: vec3u) {
    if thread(id) < atomicLoad(&bins.counts[BIN]) {
        let row = bins.rows[BIN * csr.rows + thread(id)];
        segments[row.x] = vec2(row.z, row.z + row.y);
        for (var index = 1u; index < SEGMENTS && segments[index * csr.rows + row.x].y != 0u; index++) {
            segments[index * csr.rows + row.x] = vec2(0u);
        }
    }
}

// Lists the entries in `queue`, each with its row.
@compute @workgroup_size(GROUP)
fn unpack(@builtin(global_invocation_id) id: vec3u) {
    let row = row_of(id);
    for (var slot = thread(id) % lanes(); slot < row.y; slot += lanes()) {
        queue[row.z + slot] = vec4(row.x, entries[locate(row.x, slot).x], 0u);
    }
}

// One lane's share of the product of a span of the pool with x.
fn span_product(start: u32, end: u32, lane: u32) -> f32 {
    var sum = 0.0;
    for (var at = start + lane; at < end; at += lanes()) {
        let entry = entries[at];
        sum += bitcast<f32>(entry.y) * x[entry.x];
    }
    return sum;
}

fn add_lanes(row: vec4u, local: u32, share: f32) {
    var sum = share;
    if BIN > 0u {
        sums[local] = share;
        workgroupBarrier();
        for (var lane = 1u; lane < lanes() && local % lanes() == 0u; lane++) {
            sum += sums[local + lane];
        }
    }
    if row.y > 0u && local % lanes() == 0u {
        y[row.x] = sum;
    }
}

// y = Ax.
@compute @workgroup_size(GROUP)
fn multiply(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) local: u32) {
    let row = row_of(id);
    let rows = csr.rows;
    var sum = 0.0;
    var left = row.y;
    for (var index = row.x; left > 0u; index += rows) {
        let segment = segments[index];
        let used = min(left, segment.y - segment.x);
        sum += span_product(segment.x, segment.x + used, local % lanes());
        left -= used;
    }
    add_lanes(row, local, sum);
}

// The same for plain CSR, as the baseline.
@compute @workgroup_size(GROUP)
fn multiply_plain(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) local: u32) {
    let row = row_of(id);
    let start = offsets[row.x];
    add_lanes(row, local, span_product(start, select(start, offsets[row.x + 1u], row.y > 0u), local % lanes()));
}
