import type { CompleterResult } from "node:readline";
import type { Session } from "../../embed/session.js";
import { builtinNames, loadWholeLibrary } from "../../modules/library.js";
import { BUILT_IN_MODULES } from "../../modules/bundled/index.js";
import { ScriptError } from "../../syntax/errors.js";
import { KEYWORDS } from "../../syntax/lexer.js";
import { findField, memberNames } from "../../values/access.js";
import type { Value } from "../../values/value.js";

function moduleNames({ loader, vm: { host } }: Session): string[] {
  const listed = loader.search.folders({}).flatMap((folder) => {
    try {
      return host.files.list(folder);
    } catch (error) {
      if (error instanceof ScriptError) return [];
      throw error;
    }
  });
  const local = listed.flatMap((file) => /^(\w+)\.(?:ruff|kujo|wasm)$/.exec(file)?.[1] ?? []);
  return [...local, ...BUILT_IN_MODULES];
}

/** Follows `a.b.c` through fields alone, so completing never runs code. */
function valueAt({ vm }: Session, [variable, ...fields]: string[]): Value | undefined {
  return fields.reduce<Value | undefined>(
    (value, field) => (value === undefined ? undefined : findField(value, field)),
    vm.global(variable),
  );
}

async function candidates(session: Session, before: string, owner: string[]): Promise<string[]> {
  if (/^\s*(import|from)\s+$/.test(before)) return moduleNames(session);
  await loadWholeLibrary();
  if (owner.length === 0) {
    const globals = Array.from(session.vm.globals.keys()).filter(
      (name) => session.vm.global(name) !== undefined,
    );
    return [...globals, ...builtinNames(), ...KEYWORDS];
  }
  const members = memberNames(valueAt(session, owner) ?? null);
  // Any builtin can be called as a method.
  return members.length > 0 ? members : Array.from(builtinNames());
}

/** The words that could finish the text, and the part of one that is already typed. */
export async function complete(session: Session, text: string): Promise<CompleterResult> {
  const [path] = /[\p{L}\p{M}\p{N}_.]*$/u.exec(text) as RegExpExecArray;
  const owner = path.split(".");
  const typed = owner.pop() as string;
  const names = await candidates(session, text.slice(0, text.length - path.length), owner);
  return [Array.from(new Set(names.filter((name) => name.startsWith(typed)))).sort(), typed];
}
