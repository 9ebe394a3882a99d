import type { Files } from "../../host/files.js";
import { decodeSource } from "../../syntax/decode.js";
import { ScriptError } from "../../syntax/errors.js";
import type { Entity, NativeModule } from "../program/entities.js";
import type { Unit } from "../program/unit.js";
import type { Span } from "../types.js";
import { subjectOf } from "./subject.js";

/** A place in a file or, where there is no source to go to, in a listing of what a module offers. */
export type Definition = Span & { readonly text: string } & (
    { readonly path: string } | { readonly listing: string }
  );

const SOURCE_EXTENSIONS = ["ts", "c", "cpp", "cc", "rs"];

/** Where `scruff module build` would have found the source of the binary. */
function sourcesOf(files: Files, binary: string): string[] {
  const name = binary.replace(/^.*[\\/]|\.wasm$/g, "");
  const folder = files.parent(binary);
  const folders = [
    folder,
    files.resolve(folder, name),
    ...(/[\\/]bin$/.test(folder) ? [files.parent(folder)] : []),
  ];
  return folders
    .flatMap((each) => [
      ...SOURCE_EXTENSIONS.map((extension) => files.resolve(each, `${name}.${extension}`)),
      files.resolve(each, "src", "lib.rs"),
    ])
    .filter((path) => files.kind(path) === "file");
}

/** The service does not parse other languages: this is the first line that looks as if it defined the name. */
function inSource(files: Files, path: string, name: string | undefined): Definition | undefined {
  let text: string;
  try {
    ({ text } = decodeSource(path, files.read(path)));
  } catch (thrown) {
    if (thrown instanceof ScriptError) return undefined;
    throw thrown;
  }
  if (name === undefined) return { path, text, start: 0, end: 0 };
  if (!/^\w+$/.test(name)) return undefined;
  const prefixes = [
    String.raw`\b(?:function|fn|class|struct|const)\s+`,
    String.raw`^[ \t]*(?!return\b)(?:[\w:<>]+[ \t*&]+)*(?=\w+\(.*\{)`,
    '"',
  ];
  for (const prefix of prefixes) {
    const found = new RegExp(`${prefix}${name}\\b`, "m").exec(text);
    const end = found && found.index + found[0].length;
    if (end) return { path, text, start: end - name.length, end };
  }
  return undefined;
}

function inListing(listing: string, entities: Iterable<Entity>, wanted: Entity): Definition {
  let text = `# What ${listing} offers. This is a listing, and not its source.\n`;
  let start = 0;
  for (const entity of entities) {
    const doc = entity
      .doc()
      .split(/\r\n?|\n/)
      .filter(Boolean);
    text += `\n${doc.map((line) => `# ${line}\n`).join("")}`;
    if (entity.id === wanted.id)
      start = text.length + entity.declaration().split(/[(:]/)[0].length - entity.name.length;
    text += `${entity.declaration()}\n`;
  }
  return { listing, text, start, end: start && start + wanted.name.length };
}

function inModule(files: Files, module: NativeModule, entity: Entity): Definition {
  for (const path of module.path ? sourcesOf(files, module.path) : []) {
    const found = inSource(files, path, entity.kind === "module" ? undefined : entity.name);
    if (found) return found;
  }
  return inListing(module.name, module.entities, entity);
}

export function definition(files: Files, unit: Unit, offset: number): Definition | undefined {
  const word = unit.file.tokens.wordAt(offset);
  const entity = word && subjectOf(unit, word);
  if (!entity) return undefined;
  if (entity.module) return inModule(files, entity.module, entity);
  if (!entity.place) return inListing("builtins", unit.builtins.values(), entity);
  const { file, at } = entity.place;
  const span = entity.kind === "module" && at === 0 ? { start: 0, end: 0 } : file.tokens.spanAt(at);
  const where = file.isBundled ? { listing: file.path.slice(1, -1) } : { path: file.path };
  return { ...where, text: file.source.text, ...span };
}
