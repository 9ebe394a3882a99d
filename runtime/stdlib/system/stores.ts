import { fail } from "../../syntax/errors.js";
import { native, type Builtin } from "../../values/builtin.js";
import { share } from "../../values/container.js";
import { Dict } from "../../values/dict.js";
import { List } from "../../values/list.js";
import type { Value } from "../../values/value.js";
import type { Vm } from "../../values/vm.js";
import { parseJson } from "../json/parse.js";
import { toJson } from "../json/write.js";
import { Options } from "../support/arguments.js";
import { trim, withoutByteOrderMark } from "../support/whitespace.js";
import { Draft } from "./draft.js";
import { encodingNamed, type Encoding } from "./encodings.js";
import { explaining, granted, MeteredFile, READS, withFile, WRITES } from "./file-access.js";
import { savedText, TextLines } from "./saved-text.js";
import { toBytes } from "../support/utf8.js";
import { isCatchable, prefixed } from "./waits.js";

const MAX_ROWS = 100_000;

/** Undefined for blank text. `what` begins the message if it is not JSON. */
function jsonIn(text: string, what: string): Value | undefined {
  const json = trim(withoutByteOrderMark(text));
  try {
    return json === "" ? undefined : parseJson(json);
  } catch (error) {
    throw isCatchable(error) ? prefixed(what, error) : error;
  }
}

function storePath(vm: Vm): string {
  return vm.host.environment.get("KUJO_KV_PATH")?.trim() || ".kujo_kv.json";
}

function readStore(vm: Vm, location: string): Dict {
  if (!vm.host.files.info(location)) return new Dict();
  const [cannotRead, cannotParse] = ["read", "parse"].map(
    (verb) => `Failed to ${verb} kv store '${storePath(vm)}'`,
  );
  const bytes = explaining(cannotRead, () =>
    new MeteredFile(vm, location, "read").use((file) => file.read()),
  );
  const store = jsonIn(savedText(bytes, cannotRead), cannotParse) ?? new Dict();
  const isStore = store instanceof Dict && store.entries().every(([, value]) => typeof value === "string");
  return isStore ? store : fail("INVALID_DATA", `${cannotParse}: it must be a JSON object of strings`);
}

/** Visits each record until `visit` returns false. */
function scanRecords(
  vm: Vm,
  path: string,
  encoding: Encoding | undefined,
  visit: (record: Value, size: number) => boolean,
): void {
  const what = `Cannot read JSONL file '${path}'`;
  withFile(vm, "jsonl_query", path, "read", what, (file) => {
    const lines = new TextLines(() => file.readChunk(), what);
    for (let line; (line = lines.next(encoding)) !== "";) {
      const record = jsonIn(line, `JSONL line ${lines.number} is invalid`);
      if (record !== undefined && !visit(record, line.length)) return;
    }
  });
}

/** The JSON of a dotted field, by which records are compared. */
function fieldOf(record: Value, path: string): string | undefined {
  let value: Value | undefined = record;
  for (const name of path.split(".")) value = value instanceof Dict ? value.get(name) : undefined;
  return value === undefined ? undefined : toJson(value);
}

function query(vm: Vm, path: string, options: Options): List {
  const names = ["filter_field", "join_path", "left_field", "right_field"];
  const [filterField, ...join] = names.map((name) => options.string(name) ?? "");
  const [joinPath, leftField, rightField] = join;
  if (join.some(Boolean) && !join.every(Boolean)) {
    fail("INVALID_ARGUMENT", "jsonl_query joins require join_path, left_field, and right_field together");
  }
  const maxRows = options.number("max_rows", 1, MAX_ROWS) ?? 1000;
  const equals = options.value("filter_equals");
  const wanted = equals === undefined ? null : toJson(equals);
  const label = options.string("encoding");
  const encoding = label === undefined ? undefined : encodingNamed("jsonl_query", label);
  const rows: Value[] = [];
  let held = 0;
  const keep = (row: Value, size: number): boolean => {
    vm.meter.checkSize((held += size));
    return rows.push(row) < maxRows;
  };
  scanRecords(vm, path, encoding, (left, leftSize) => {
    if (filterField && fieldOf(left, filterField) !== wanted) return true;
    if (!joinPath) return keep(left, leftSize);
    const key = fieldOf(left, leftField);
    if (key === undefined) return true;
    // The other file is read again for each record, so neither has to fit in memory.
    scanRecords(
      vm,
      joinPath,
      encoding,
      (right, size) =>
        fieldOf(right, rightField) !== key || keep(Dict.of({ left: share(left), right }), leftSize + size),
    );
    return rows.length < maxRows;
  });
  return new List(rows);
}

export const storeBuiltins: readonly Builtin[] = [
  native(
    "kv_get(key: string) -> string?",
    "A value from the JSON file named by KUJO_KV_PATH, or `.kujo_kv.json`. A missing key gives null.",
    (key, vm) =>
      (readStore(vm, granted(vm, "fs-read", "kv_get", storePath(vm))).get(key) as string | undefined) ?? null,
    READS,
  ),
  native(
    "kv_set(key: string, value: string) -> bool",
    "Saves a value in the file that `kv_get` reads.",
    (key, value, vm) => {
      const location = granted(vm, "fs-write", "kv_set", storePath(vm));
      const store = readStore(vm, location);
      store.set(key, value);
      explaining(`Failed to write kv store '${storePath(vm)}'`, () => {
        vm.host.files.makeFolder(vm.host.files.parent(location));
        new Draft(vm, "kv_set", location, { followsLink: true }).complete(true, (file) =>
          file.write(toBytes(toJson(store, "  "))),
        );
      });
      return true;
    },
    WRITES,
  ),
  native(
    "jsonl_query(path: string, options: dict) -> array",
    "Records of a JSON Lines file. Options: `filter_field` and `filter_equals`, `max_rows` (1000), `encoding`, and `join_path` with `left_field` and `right_field`.",
    (path, options, vm) => query(vm, path, new Options("jsonl_query", options)),
    READS,
  ),
];
