// A host with nothing between the test and the cells. A value here is what its bytes are, without its addresses:
// `{ tag, word }` for a scalar, handle or object, `{ tag, data, aux }` for flat data, `{ tag, cells, name }` otherwise.
import { Tag } from "../../wasm-abi/layout.js";

const ITEM_BYTES = { [Tag.STRING]: 1, [Tag.BYTES]: 1, [Tag.ERROR]: 1, [Tag.INTS]: 8, [Tag.FLOATS]: 8 };
const CELLS_PER_ITEM = { [Tag.ARRAY]: 1, [Tag.VARIANT]: 1, [Tag.DICT]: 2, [Tag.STRUCT]: 2 };

/** What Rust asks of any host. The last says that no folder is open. */
const ANSWERS = { retain: 0, release: 0, environ_sizes_get: 0, fd_prestat_get: 8 };

export const text = (string) => ({ tag: Tag.STRING, data: Buffer.from(string).toString("hex"), aux: 0 });
const stringOf = ({ data }) => Buffer.from(data, "hex").toString();

export function readCell(memory, at) {
  const [tag, len, ptr, aux] = [0, 4, 8, 12].map((offset) => memory.readUInt32LE(at + offset));
  if (tag in ITEM_BYTES) return { tag, data: memory.toString("hex", ptr, ptr + len * ITEM_BYTES[tag]), aux };
  if (!(tag in CELLS_PER_ITEM)) return { tag, word: memory.readBigUInt64LE(at + 8) };
  const cells = Array.from({ length: len * CELLS_PER_ITEM[tag] }, (_, i) => readCell(memory, ptr + 16 * i));
  return aux ? { tag, cells, name: readCell(memory, aux) } : { tag, cells };
}

function field(dict, key) {
  return dict.cells[dict.cells.findIndex((cell, i) => i % 2 === 0 && stringOf(cell) === key) + 1];
}

export class RawModule {
  #blocks = [];

  constructor(wasm) {
    const unused = () => {
      throw new Error("The module called the host");
    };
    const compiled = new WebAssembly.Module(wasm);
    const imports = {};
    for (const { module, name } of WebAssembly.Module.imports(compiled))
      (imports[module] ??= {})[name] = name in ANSWERS ? () => ANSWERS[name] : unused;
    this.exports = new WebAssembly.Instance(compiled, imports).exports;
    this.exports._initialize();
    this.exports.scruff_init?.();
    const mapping = this.exports.getFunctionsMapping();
    const { cells } = field(readCell(this.memory, mapping), "functions");
    this.numbers = new Map(
      cells.map((entry) => [stringOf(field(entry, "name")), Number(field(entry, "fn").word)]),
    );
  }

  get memory() {
    return Buffer.from(this.exports.memory.buffer);
  }

  /** The arguments are wiped before the result is read, so it must be a copy. */
  call(name, ...args) {
    const argv = this.#writeCells([...args, { tag: Tag.NULL, word: 0n }]);
    const ret = argv + 16 * args.length;
    this.exports.scruff_call(this.numbers.get(name), argv, args.length, ret);
    for (const [at, size] of this.#blocks.slice(1)) this.memory.fill(0xee, at, at + size);
    const result = readCell(this.memory, ret);
    for (const [at] of this.#blocks.splice(0)) this.exports.scruff_free(at);
    return result;
  }

  #allocate(size) {
    const at = this.exports.scruff_alloc(size);
    if (at === 0 || at % 16 !== 0) throw new Error(`scruff_alloc gave ${at}`);
    this.#blocks.push([at, size]);
    return at;
  }

  #writeCells(cells) {
    const at = this.#allocate(16 * cells.length + 1);
    cells.forEach((cell, i) => {
      const words = [cell.tag, ...this.#writeContent(cell)];
      words.forEach((word, w) => this.memory.writeUInt32LE(word, at + 16 * i + 4 * w));
    });
    return at;
  }

  #writeContent({ tag, word, data, aux, cells, name }) {
    if (cells)
      return [
        cells.length / CELLS_PER_ITEM[tag],
        this.#writeCells(cells),
        name ? this.#writeCells([name]) : 0,
      ];
    if (data === undefined) return [0, Number(word & 0xffffffffn), Number(word >> 32n)];
    const ptr = this.#allocate(data.length / 2 + 1);
    this.memory.write(`${data}00`, ptr, "hex");
    return [data.length / 2 / ITEM_BYTES[tag], ptr, aux];
  }
}
