// Source positions, from the section `.debug_line` of DWARF 2 to 5. Addresses are offsets in the code section.
import { Refusal } from "../errors.js";
import { countBelow } from "../../values/sorting.js";
import { Reader } from "./reader.js";

/** A search takes time in proportion to the section, and no limit stops it. */
const MAX_SECTION_BYTES = 32 * 1024 * 1024;
const MAX_TEXT_BYTES = 4096;
const MAX_FILES = 65_536;

const Step = {
  EXTENDED: 0,
  COPY: 1,
  ADVANCE_PC: 2,
  ADVANCE_LINE: 3,
  SET_FILE: 4,
  SET_COLUMN: 5,
  CONST_ADD_PC: 8,
  FIXED_ADVANCE_PC: 9,
} as const;
const Extended = { END_SEQUENCE: 1, SET_ADDRESS: 2 } as const;
const Content = { PATH: 1, FOLDER: 2 } as const;
const Form = { STRING: 0x08, BLOCK: 0x09, STRP: 0x0e, UDATA: 0x0f, LINE_STRP: 0x1f } as const;
/** The size of each form that is a plain number. */
const FORM_BYTES: Record<number, number | undefined> = { 0x0b: 1, 0x05: 2, 0x06: 4, 0x07: 8, 0x1e: 16 };

const decoder = new TextDecoder();

class DwarfReader extends Reader {
  fixed(size: number): number {
    let value = 0;
    for (let i = 0; i < size; i++) value += this.byte() * 256 ** i;
    return value;
  }

  /** Text that ends in a NUL, as bytes, since few of a table's paths are ever shown. */
  text(): Uint8Array {
    const rest = this.bytes.subarray(this.offset, this.offset + MAX_TEXT_BYTES);
    const length = rest.indexOf(0);
    if (length < 0) throw new Refusal("a path has no end");
    this.offset += length + 1;
    return rest.subarray(0, length);
  }
}

interface Entry {
  path?: Uint8Array;
  folder: number;
}

interface Row {
  file: number;
  line: number;
  column: number;
}

/** The table of one source file and all that it includes. */
class Unit {
  private readonly version: number;
  private readonly programStart: number;
  private readonly addressStep: number;
  private readonly lineBase: number;
  private readonly lineRange: number;
  /** For each standard step. The first special step comes after them. */
  private readonly operandCounts: Uint8Array;
  private readonly filesStart: number;
  private paths: [folders: Entry[], files: Entry[]] | undefined;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly strings: Record<number, Uint8Array | undefined>,
  ) {
    const reader = new DwarfReader(bytes);
    this.version = reader.fixed(2);
    if (this.version >= 5) reader.offset += 2;
    this.programStart = reader.fixed(4) + reader.offset;
    this.addressStep = reader.byte();
    reader.offset += this.version >= 4 ? 2 : 1;
    this.lineBase = (reader.byte() << 24) >> 24;
    this.lineRange = reader.byte();
    const firstSpecial = reader.byte();
    this.filesStart = reader.offset + firstSpecial - 1;
    this.operandCounts = bytes.subarray(reader.offset - 1, this.filesStart);
  }

  /** Calls `visit` with each range of addresses, and the row that it belongs to. */
  run(visit: (start: number, end: number, row: Row) => void): void {
    const { addressStep, lineBase, lineRange, operandCounts } = this;
    const reader = new DwarfReader(this.bytes, this.programStart);
    const previous: Row = { file: 1, line: 0, column: 0 };
    let [start, address, file, line, column] = [Infinity, 0, 1, 1, 0];
    // An old linker moves the functions that it dropped to address 0, where no live one can be.
    let isLive = false;
    const addRow = (): void => {
      if (isLive && start < address && previous.line > 0) visit(start, address, previous);
      start = address;
      // Line 0 is code that the compiler made up, such as the end of a loop. It goes with what came before.
      if (line === 0) return;
      previous.file = file;
      previous.line = line;
      previous.column = column;
    };
    const advance = (step: number): void => {
      address += addressStep * Math.floor((step - operandCounts.length) / lineRange);
    };
    while (reader.offset < reader.bytes.length) {
      const step = reader.byte();
      if (step >= operandCounts.length) {
        advance(step);
        line += lineBase + ((step - operandCounts.length) % lineRange);
        addRow();
      } else if (step === Step.EXTENDED) {
        const end = reader.number() + reader.offset;
        const kind = reader.byte();
        if (kind === Extended.SET_ADDRESS) isLive = (address = reader.fixed(4)) > 0;
        if (kind === Extended.END_SEQUENCE) {
          addRow();
          previous.line = 0;
          [start, address, file, line, column] = [Infinity, 0, 1, 1, 0];
        }
        reader.offset = end;
      } else if (step === Step.COPY) addRow();
      else if (step === Step.ADVANCE_PC) address += addressStep * reader.number();
      else if (step === Step.ADVANCE_LINE) line += reader.signed();
      else if (step === Step.SET_FILE) file = reader.number();
      else if (step === Step.SET_COLUMN) column = reader.number();
      else if (step === Step.CONST_ADD_PC) advance(255);
      else if (step === Step.FIXED_ADVANCE_PC) address += reader.fixed(2);
      else for (let left = operandCounts[step]; left > 0; left--) reader.number();
    }
  }

  describe({ file, line, column }: Row): string | undefined {
    const [folders, files] = (this.paths ??= this.readPaths());
    const entry = files[file] as Entry | undefined;
    if (!entry?.path) return undefined;
    const name = decoder.decode(entry.path);
    // Folder 0 is where the compiler ran.
    const folder = entry.folder > 0 && !name.startsWith("/") && folders[entry.folder]?.path;
    return `${folder ? `${decoder.decode(folder)}/` : ""}${name}:${line}${column > 0 ? `:${column}` : ""}`;
  }

  private readPaths(): [Entry[], Entry[]] {
    const reader = new DwarfReader(this.bytes, this.filesStart);
    if (this.version >= 5) return [this.readEntries(reader), this.readEntries(reader)];
    const readUntilEmpty = (readFolder: () => number): Entry[] => {
      const entries: Entry[] = [{ folder: 0 }];
      for (let path; entries.length < MAX_FILES && (path = reader.text()).length > 0;)
        entries.push({ path, folder: readFolder() });
      return entries;
    };
    // A file's folder is followed by its time and size.
    return [
      readUntilEmpty(() => 0),
      readUntilEmpty(() => [reader.number(), reader.number(), reader.number()][0]),
    ];
  }

  /** From version 5, a table says which fields its entries have. */
  private readEntries(reader: DwarfReader): Entry[] {
    const fields = Array.from({ length: reader.byte() }, () => [reader.number(), reader.number()]);
    return Array.from({ length: Math.min(reader.number(), MAX_FILES) }, () => {
      const entry: Entry = { folder: 0 };
      for (const [content, form] of fields) {
        const value = this.readField(reader, form);
        if (content === Content.PATH && typeof value !== "number") entry.path = value;
        if (content === Content.FOLDER && typeof value === "number") entry.folder = value;
      }
      return entry;
    });
  }

  private readField(reader: DwarfReader, form: number): Uint8Array | number {
    const strings = this.strings[form];
    const size = FORM_BYTES[form];
    if (strings) return new DwarfReader(strings, reader.fixed(4)).text();
    if (size) return reader.fixed(size);
    if (form === Form.STRING) return reader.text();
    if (form === Form.BLOCK) return reader.sized();
    if (form === Form.UDATA) return reader.number();
    throw new Refusal("a path has an unknown form");
  }
}

/** It is searched anew for each fault in a new place, since its rows would take many times its size. */
export class LineTable {
  private readonly known = new Map<number, string | undefined>();
  private readonly strings: Record<number, Uint8Array | undefined>;

  constructor(
    private readonly section: Uint8Array,
    lineStrings: Uint8Array | undefined,
    strings: Uint8Array | undefined,
  ) {
    this.strings = { [Form.LINE_STRP]: lineStrings, [Form.STRP]: strings };
  }

  /** Each address as `file:line:column`, where the table has it. */
  find(addresses: readonly number[]): (string | undefined)[] {
    const wanted = addresses.filter((address) => address > 0 && !this.known.has(address));
    for (const address of wanted) this.known.set(address, undefined);
    if (wanted.length > 0) this.search(wanted.sort((a, b) => a - b));
    return addresses.map((address) => this.known.get(address));
  }

  /** Takes each address out of the sorted list as it is found. */
  private search(left: number[]): void {
    const reader = new DwarfReader(this.section.subarray(0, MAX_SECTION_BYTES));
    try {
      while (left.length > 0 && reader.offset < reader.bytes.length) {
        const size = reader.fixed(4);
        const unit = new Unit(reader.bytes.subarray(reader.offset, (reader.offset += size)), this.strings);
        unit.run((start, end, row) => {
          const first = countBelow(left, start);
          while (left[first] < end) this.known.set(left.splice(first, 1)[0], unit.describe(row));
        });
      }
    } catch (thrown) {
      // A damaged table costs only the places after the damage.
      if (!(thrown instanceof Refusal)) throw thrown;
    }
  }
}
