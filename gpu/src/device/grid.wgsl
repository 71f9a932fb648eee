// How threads are numbered. `commands.rs` has the same constants.
//
// No thread may loop for long. That would stall a card, and Mesa's software driver silently leaves a kernel's loops
// after 65,535 turns in all. So long lists are always cut into pieces.

const GROUP = 64u;
const GRID = 32768u;
const NONE = 0xffffffffu;

fn thread(id: vec3u) -> u32 {
    return id.y * GRID * GROUP + id.x;
}

fn pieces(count: u32, size: u32) -> u32 {
    return (count + size - 1u) / size;
}
