import { Reader } from "./reader.js";
import { unsigned, Writer } from "./writer.js";

export const Section = {
  CUSTOM: 0,
  TYPE: 1,
  IMPORT: 2,
  FUNCTION: 3,
  TABLE: 4,
  MEMORY: 5,
  GLOBAL: 6,
  EXPORT: 7,
  START: 8,
  CODE: 10,
} as const;

/** The order that the format requires, which sections added later keep without regard to their ids. */
const ORDER = [1, 2, 3, 4, 5, 13, 6, 7, 8, 9, 12, 10, 11];
export const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

/** The contents of each section by id, without the custom ones. */
export type Sections = Map<number, Uint8Array>;

function* eachSection(bytes: Uint8Array): Generator<[id: number, content: Uint8Array]> {
  for (const reader = new Reader(bytes, HEADER.length); reader.offset < bytes.length;) {
    yield [reader.byte(), reader.sized()];
  }
}

export function splitSections(bytes: Uint8Array): Sections {
  const sections: Sections = new Map();
  for (const [id, content] of eachSection(bytes)) if (id !== Section.CUSTOM) sections.set(id, content);
  return sections;
}

/** The contents of the custom sections that have these names. No engine has checked them. */
export function customSections<Name extends string>(
  bytes: Uint8Array,
  names: readonly Name[],
): Map<Name, Uint8Array> {
  const found = new Map<Name, Uint8Array>();
  for (const [id, content] of eachSection(bytes)) {
    if (id !== Section.CUSTOM) continue;
    const reader = new Reader(content);
    const name = reader.name() as Name;
    if (names.includes(name)) found.set(name, content.subarray(reader.offset));
  }
  return found;
}

export function joinSections(sections: Sections): Uint8Array<ArrayBuffer> {
  const writer = new Writer().bytes(HEADER);
  for (const id of ORDER) {
    const content = sections.get(id);
    if (content) writer.bytes([id]).sized(content);
  }
  return writer.written;
}

/** Where the content of the code section begins in what `joinSections` gives. */
export function codeOffset(sections: Sections): number {
  let offset = HEADER.length;
  for (const id of ORDER) {
    const size = sections.get(id)?.length;
    if (size !== undefined) offset += 1 + unsigned(size).length;
    if (id === Section.CODE) break;
    offset += size ?? 0;
  }
  return offset;
}

/** A reader at the count of a section's entries. An absent section has none. */
export function openSection(sections: Sections, id: number): Reader {
  return new Reader(sections.get(id) ?? Uint8Array.of(0));
}

/** Adds entries at the end of a section, where they change no existing index. */
export function appendEntries(sections: Sections, id: number, entries: readonly ArrayLike<number>[]): void {
  const reader = openSection(sections, id);
  const writer = new Writer().bytes(unsigned(reader.number() + entries.length));
  writer.bytes(reader.bytes.subarray(reader.offset));
  for (const entry of entries) writer.bytes(entry);
  sections.set(id, writer.written);
}
