// Keeps the outlines of large scripts on disk, so that a later run parses only the functions that it calls. An entry counts
// only if it has the very text and is whole, so one that is stale, damaged or cannot be written does no harm.
import { version } from "../../package.json";
import { fs, paths, unlessRefused } from "../host/node/builtins.js";
import { parseAndOutline, parseByOutline, type Outline } from "../syntax/outline.js";
import { checkLength, parse } from "../syntax/parser.js";
import type { Source } from "../syntax/source.js";
import type { Tree } from "../syntax/tree.js";

const HEADING = `scruff ${version} outline 1\n`;
/** A shorter text is parsed as soon as its entry is read. */
const LEAST_LENGTH = 3000;
/** Texts that fall on one entry replace each other, which bounds the folder's size. */
const ENTRIES = 4093;
const SAMPLES = 64;

function cacheFolder(): string | undefined {
  const { SCRUFF_CACHE, XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  const caches = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && paths.join(HOME, ".cache"));
  return (SCRUFF_CACHE ?? (caches && paths.join(caches, "scruff"))) || undefined;
}

function entryName(text: string): string {
  let hash = text.length;
  for (let i = 0; i < SAMPLES; i++)
    hash = (hash * 31 + text.charCodeAt((i * text.length) / SAMPLES)) % ENTRIES;
  return `${hash}.outline`;
}

/** The outline stands twice, since comparing the two is quicker than any checksum. */
function entryOf(outline: string, text: string): string {
  return `${HEADING}${outline}\n${outline}\n${text}`;
}

function readOutline(path: string, text: string): Outline | undefined {
  const entry = unlessRefused(() => fs.readFileSync(path).toString()) ?? "";
  const outline = entry.slice(HEADING.length, entry.indexOf("\n", HEADING.length));
  return entry === entryOf(outline, text) ? (JSON.parse(outline) as Outline) : undefined;
}

/** Another run that reads it half written finds that it is not whole. */
function writeOutline(path: string, outline: Outline, text: string): void {
  unlessRefused(() => {
    fs.mkdirSync(paths.dirname(path), { recursive: true, mode: 0o700 });
    fs.writeFileSync(path, entryOf(JSON.stringify(outline), text), { mode: 0o600 });
  });
}

export function parseWithCache(source: Source): Tree {
  const { text } = source;
  const folder = text.length >= LEAST_LENGTH ? cacheFolder() : undefined;
  if (!folder) return parse(source);
  checkLength(source);
  const path = paths.join(folder, entryName(text));
  const known = readOutline(path, text);
  if (known) return parseByOutline(source, known);
  const { tree, outline } = parseAndOutline(source);
  writeOutline(path, outline, text);
  return tree;
}
