import { adviceOnImport } from "../advice.js";
import { Refusal } from "../errors.js";
import type { Reader } from "./reader.js";
import { appendEntries, openSection, Section, splitSections, type Sections } from "./sections.js";
import { encodeName, unsigned } from "./writer.js";

export const Kind = { FUNCTION: 0, TABLE: 1, MEMORY: 2, GLOBAL: 3 } as const;
/** The host exports a module's memory under this name, whatever the module calls it. */
export const MEMORY_EXPORT = "scruff.memory";
const FUNCTION_TYPE = 0x60;

/** The letter for each value type: i32, i64, f32, f64, v128, funcref, externref, exnref and nullexnref. */
const LETTERS = "iIfFvrexn";
const CODES = [0x7f, 0x7e, 0x7d, 0x7c, 0x7b, 0x70, 0x6f, 0x69, 0x74];

/** A letter for each parameter, a colon, and a letter for each result, such as `iI:i`. */
export type FunctionType = string;

export interface Bounds {
  readonly initial: number;
  readonly maximum: number;
}

export interface Import {
  readonly namespace: string;
  readonly name: string;
  readonly type: FunctionType;
}

/** What a binary declares, apart from its code and data. */
export interface Outline {
  readonly sections: Sections;
  readonly types: readonly FunctionType[];
  readonly imports: readonly Import[];
  /** By function index, so the imports come first. */
  readonly functions: readonly FunctionType[];
  readonly tables: readonly Bounds[];
  readonly memories: readonly Bounds[];
  readonly exports: ReadonlyMap<string, { kind: number; index: number }>;
}

export function readValueType(reader: Reader): string {
  const letter = LETTERS[CODES.indexOf(reader.byte())] as string | undefined;
  if (!letter) throw new Refusal("it uses typed or garbage-collected references, which are not supported");
  return letter;
}

export function encodeType(type: FunctionType): number[] {
  const lists = type.split(":").map((letters) => Array.from(letters, (one) => CODES[LETTERS.indexOf(one)]));
  return [FUNCTION_TYPE, ...lists.flatMap((codes) => [...unsigned(codes.length), ...codes])];
}

function readType(reader: Reader): FunctionType {
  if (reader.byte() !== FUNCTION_TYPE)
    throw new Refusal("it uses garbage-collected types, which are not supported");
  const readLetters = (): string => reader.list(() => readValueType(reader)).join("");
  return `${readLetters()}:${readLetters()}`;
}

function readBounds(reader: Reader): Bounds {
  const flags = reader.byte();
  if (flags > 1) throw new Refusal("its memory is shared or 64-bit, and a module must be plain wasm32");
  return { initial: reader.number(), maximum: flags ? reader.number() : Infinity };
}

function readImport(reader: Reader, types: readonly FunctionType[]): Import {
  const namespace = reader.name();
  const name = reader.name();
  if (reader.byte() === Kind.FUNCTION) return { namespace, name, type: types[reader.number()] };
  throw new Refusal(
    `it imports '${namespace}.${name}', and a module may import only the functions of the ABI`,
    adviceOnImport(namespace, name),
  );
}

export function addExport(sections: Sections, name: string, kind: number, index: number): void {
  appendEntries(sections, Section.EXPORT, [[...encodeName(name), kind, ...unsigned(index)]]);
}

export function readOutline(bytes: Uint8Array): Outline {
  const sections = splitSections(bytes);
  const entries = <T>(id: number, readEntry: (reader: Reader) => T): T[] => {
    const reader = openSection(sections, id);
    return reader.list(() => readEntry(reader));
  };
  const types = entries(Section.TYPE, readType);
  const imports = entries(Section.IMPORT, (reader) => readImport(reader, types));
  const defined = entries(Section.FUNCTION, (reader) => types[reader.number()]);
  return {
    sections,
    types,
    imports,
    functions: imports.map(({ type }) => type).concat(defined),
    tables: entries(Section.TABLE, (reader) => (readValueType(reader), readBounds(reader))),
    memories: entries(Section.MEMORY, readBounds),
    exports: new Map(
      entries(Section.EXPORT, (reader) => [reader.name(), { kind: reader.byte(), index: reader.number() }]),
    ),
  };
}
