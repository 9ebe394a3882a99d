// Memory for cells on their way out. It is a stack, so that nested calls leave the outer call's cells alone,
// and it lies outside the collector, so that encoding a result never collects anything.

const CHUNK_BYTES: usize = 16384;
/** A chunk opens with the start and the end of the one before it. */
const HEADER_BYTES: usize = 16;
const FIRST_CHUNK = memory.data(<i32>CHUNK_BYTES, 16);

let start = FIRST_CHUNK;
let end = FIRST_CHUNK + CHUNK_BYTES;
let top = FIRST_CHUNK + HEADER_BYTES;
/** What lies below belongs to a call that is waiting for the script. */
let floor = FIRST_CHUNK + HEADER_BYTES;

function addChunk(size: usize): void {
  const chunkBytes = max(size + HEADER_BYTES, CHUNK_BYTES);
  const chunk = heap.alloc(chunkBytes);
  store<usize>(chunk, start);
  store<usize>(chunk, end, 4);
  start = chunk;
  end = chunk + chunkBytes;
  top = chunk + HEADER_BYTES;
}

export function reserve(size: usize): usize {
  size = (size + 15) & ~15;
  if (size > end - top) addChunk(size);
  top += size;
  return top - size;
}

export function mark(): usize {
  return top;
}

/** Frees everything that was reserved since `mark` gave this position. */
export function rewind(position: usize): void {
  while (position <= start || position > end) {
    const chunk = start;
    start = load<usize>(chunk);
    end = load<usize>(chunk, 4);
    heap.free(chunk);
  }
  top = position;
}

/** The host has copied the last result by the time it calls again. */
export function beginCall(): void {
  if (top != floor) rewind(floor);
}

/** Protects all that is reserved from nested calls, and returns what to give `lowerFloor` afterwards. */
export function raiseFloor(): usize {
  const previous = floor;
  floor = top;
  return previous;
}

export function lowerFloor(previous: usize): void {
  floor = previous;
}
