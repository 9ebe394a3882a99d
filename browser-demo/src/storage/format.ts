// A workspace as JSON, for drafts and links. Every version that was ever written must stay readable.
import {
  MODULE_NAME,
  moduleNameOf,
  SCRIPT_PATH,
  TIME_LIMITS,
  type SourceFile,
  type Workspace,
} from "../workspace.js";

/** Version 2 has `input` and `title`. What has neither is written as version 1, which older playgrounds open too. */
const VERSION = 2;

/** Its message goes on from "This link " or "A draft ". */
export class Unreadable extends Error {
  constructor(isNewer = false) {
    super(isNewer ? "was made by a newer playground" : "is damaged or cut short");
  }
}

export function toBase64(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192)
    text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return btoa(text);
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

/** A draft is saved at every keystroke, and its binaries do not change. */
const encodings = new WeakMap<Uint8Array, string>();

export function serialize({ script, module, binaries, timeLimitSeconds, input, title }: Workspace): string {
  for (const { bytes } of binaries) if (!encodings.has(bytes)) encodings.set(bytes, toBase64(bytes));
  const encoded = binaries.map(({ name, bytes }) => ({ name, base64: encodings.get(bytes) }));
  const first = { version: 1, script, module, binaries: encoded, timeLimitSeconds };
  return JSON.stringify(input || title ? { ...first, version: VERSION, input, title } : first);
}

function check(condition: boolean): void {
  if (!condition) throw new Unreadable();
}

function text(value: unknown, pattern?: RegExp): string {
  check(typeof value === "string" && (pattern?.test(value) ?? true));
  return value as string;
}

/** Throws Unreadable, and nothing else. */
export function parse(json: string): Workspace {
  try {
    const stored = JSON.parse(json) as Record<string, unknown>;
    if (stored.version !== 1 && stored.version !== VERSION)
      throw new Unreadable(Number(stored.version) > VERSION);
    const module = (stored.module as SourceFile[]).map((file, index) => ({
      path: text(file.path, index === 0 ? /\.(ts|c|cpp)$/ : /^(\w+\/)*\w+\.\w+$/),
      text: text(file.text),
    }));
    const binaries = (stored.binaries as Record<string, unknown>[]).map(({ name, base64 }) => ({
      name: text(name, MODULE_NAME),
      bytes: fromBase64(text(base64)),
    }));
    const timeLimitSeconds = stored.timeLimitSeconds as number;
    check(MODULE_NAME.test(moduleNameOf(module)) && TIME_LIMITS.includes(timeLimitSeconds));
    check(new Set([SCRIPT_PATH, ...module.map(({ path }) => path)]).size === module.length + 1);
    const [input, title] = stored.version === 1 ? ["", ""] : [text(stored.input), text(stored.title)];
    return { script: text(stored.script), module, binaries, timeLimitSeconds, input, title };
  } catch (thrown) {
    throw thrown instanceof Unreadable ? thrown : new Unreadable();
  }
}
