import { CellError } from "../../../wasm-abi/cell-error.js";
import type { CellMemory } from "../../../wasm-abi/cells.js";
import { ABI_VERSION, CELL_BYTES, Tag } from "../../../wasm-abi/layout.js";
import { Refusal } from "../errors.js";
import { MEMBER_KINDS, type MemberKind } from "../options.js";

const MAX_MAPPING_BYTES = 64 * 1024 * 1024;

export interface FunctionEntry {
  readonly name: string;
  readonly fn: number;
  readonly signature: string | undefined;
  readonly doc?: string;
  readonly kind?: MemberKind;
}

export interface TypeEntry {
  readonly name: string;
  readonly display: number | undefined;
  readonly drop: number | undefined;
}

export interface Mapping {
  readonly abi: number;
  readonly name: string;
  readonly functions: readonly FunctionEntry[];
  readonly types: readonly TypeEntry[];
  /** Left as cells, because an object among them cannot be decoded until the types exist. */
  readonly properties: readonly { name: string; cell: number }[];
}

/** One dict of the mapping. Only the keys that are asked for are read, so unknown ones may hold anything. */
class Fields {
  readonly cells = new Map<string, number>();

  constructor(
    private readonly reading: Reading,
    cell: number,
    private readonly place: string,
  ) {
    const { memory } = reading;
    if (memory.tag(cell) !== Tag.DICT) throw new Refusal(`${place} is not a dict`);
    const count = 2 * memory.len(cell);
    const first = reading.cells(cell, count);
    for (let key = first; key < first + count * CELL_BYTES; key += 2 * CELL_BYTES) {
      if (memory.tag(key) === Tag.STRING) this.cells.set(reading.string(key), key + CELL_BYTES);
    }
  }

  text(key: string): string | undefined {
    const cell = this.find(key, Tag.STRING, "a string");
    return cell === undefined ? undefined : this.reading.string(cell);
  }

  int(key: string): number | undefined {
    const cell = this.find(key, Tag.INT, "an int");
    if (cell === undefined) return undefined;
    const value = Number(this.reading.memory.int(cell));
    if (value < -(2 ** 31) || value >= 2 ** 32)
      throw new Refusal(`'${key}' in ${this.place} is over 32 bits`);
    return value;
  }

  /** Anything else counts as absent, since a later ABI may have more choices. */
  oneOf<Choice extends string>(key: string, choices: readonly Choice[]): Choice | undefined {
    const cell = this.cells.get(key);
    const text =
      cell !== undefined && this.reading.memory.tag(cell) === Tag.STRING && this.reading.string(cell);
    return choices.find((choice) => choice === text);
  }

  name(): string {
    return this.text("name") || this.missing("name");
  }

  dict(key: string): Fields | undefined {
    const cell = this.find(key, Tag.DICT, "a dict");
    return cell === undefined ? undefined : new Fields(this.reading, cell, `'${key}' in ${this.place}`);
  }

  list<T>(key: string, readEntry: (entry: Fields) => T): T[] | undefined {
    const cell = this.find(key, Tag.ARRAY, "an array");
    if (cell === undefined) return undefined;
    const length = this.reading.memory.len(cell);
    const first = this.reading.cells(cell, length);
    return Array.from({ length }, (_, i) =>
      readEntry(new Fields(this.reading, first + i * CELL_BYTES, `${key}[${i}] of ${this.place}`)),
    );
  }

  missing(key: string): never {
    throw new Refusal(`${this.place} has no '${key}'`);
  }

  private find(key: string, tag: number, expected: string): number | undefined {
    const cell = this.cells.get(key);
    const found = cell === undefined ? Tag.NULL : this.reading.memory.tag(cell);
    if (found === Tag.NULL) return undefined;
    if (found !== tag) throw new Refusal(`'${key}' in ${this.place} must be ${expected}`);
    return cell;
  }
}

/** Counts what is read, since entries that share their cells could make a small mapping endless. */
class Reading {
  private bytesLeft = MAX_MAPPING_BYTES;

  constructor(readonly memory: CellMemory) {}

  cells(parent: number, count: number): number {
    const first = this.memory.checkCells(this.memory.ptr(parent), count);
    // An entry costs the host far more than its cell.
    this.take(count * 16 * CELL_BYTES);
    return first;
  }

  string(cell: number): string {
    this.memory.checkRange(this.memory.ptr(cell), this.memory.len(cell));
    this.take(this.memory.len(cell));
    return this.memory.string(cell);
  }

  private take(bytes: number): void {
    if ((this.bytesLeft -= bytes) < 0) throw new Refusal("its mapping is too large");
  }
}

function readFields(mapping: Fields): Mapping {
  const abi = mapping.int("abi") ?? mapping.missing("abi");
  if (abi !== ABI_VERSION) {
    const advice = abi > ABI_VERSION ? "; it needs a newer Scruff" : "";
    throw new Refusal(
      `it was built for ABI version ${abi}, and this Scruff has version ${ABI_VERSION}${advice}`,
    );
  }
  const name = mapping.name();
  const withoutPrefix = (full: string): string =>
    full.startsWith(`${name}:`) ? full.slice(name.length + 1) : full;
  const functions = mapping.list("functions", (entry) => ({
    name: withoutPrefix(entry.name()),
    fn: (entry.int("fn") ?? entry.missing("fn")) | 0,
    signature: entry.text("signature") || undefined,
    doc: entry.text("doc"),
    kind: entry.oneOf("kind", MEMBER_KINDS),
  }));
  const types = mapping.list("types", (entry) => ({
    name: entry.name(),
    display: entry.int("display"),
    drop: entry.int("drop"),
  }));
  return {
    abi,
    name,
    functions: functions ?? mapping.missing("functions"),
    types: types ?? [],
    properties: Array.from(mapping.dict("properties")?.cells ?? [], ([name, cell]) => ({ name, cell })),
  };
}

/** Reports memory that is not a mapping as a reason to refuse the file. */
export function readingMapping<T>(read: () => T): T {
  try {
    return read();
  } catch (thrown) {
    throw thrown instanceof CellError ? new Refusal(`its mapping holds ${thrown.message}`) : thrown;
  }
}

export function readMapping(memory: CellMemory, address: number): Mapping {
  return readingMapping(() =>
    readFields(new Fields(new Reading(memory), memory.checkCells(address, 1), "the mapping")),
  );
}
