// `x := ...` in a function reads as a new variable, but assigns the global `x` if that has a value by then.
import type { Binding, Frame, Mention } from "../names/bindings.js";
import type { Unit } from "../program/unit.js";
import type { Check, Report } from "./report.js";

/** Whether the function may be called once the top level has come to the mention. */
function mayRunAfter({ names, exports }: Unit, start: Frame, point: Mention): boolean {
  const frames = new Set([start]);
  // A Set's iterator also visits what is added while it runs.
  for (const { literal, parent } of frames) {
    const binding = literal && !parent?.parent ? names.globals.get(literal.name) : undefined;
    const isDeclared = binding?.writes.some(
      ({ origin }) => origin.kind === "function" && origin.value === literal,
    );
    const uses = binding?.mentions.filter(({ role }) => role === "read") ?? [];
    // Anything may call a method, a closure or an export, and a host one that the script does not.
    if (!binding || !isDeclared || exports.includes(binding.name) || uses.length === 0) return true;
    for (const { frame, order, isInLoop, isCalled } of uses) {
      if (!isCalled) return true;
      if (frame.parent) frames.add(frame);
      else if (order > point.order || (isInLoop && point.isInLoop)) return true;
    }
  }
  return false;
}

/** A function that has already looked at the global knows that it is one, and so does one that says `x = ...`. */
function checkGlobal(
  unit: Unit,
  { name, mentions, writes, declared, frame: top }: Binding,
  report: Report,
): void {
  const { source, tokens } = unit.file;
  const isConstant = declared === "let" || declared === "const";
  const [first] = writes;
  const definition = first.origin.kind === "function" ? undefined : unit.names.mentionAt(first.at);
  const seen = new Set([top]);
  for (const { frame, role, at } of mentions) {
    const looksNew = !seen.has(frame) && !frame.isTest && tokens.near(at, 1)?.text === ":=";
    seen.add(frame);
    if (role !== "assign" || frame === top || !(looksNew || isConstant)) continue;
    if (definition && !mayRunAfter(unit, frame, definition)) continue;
    const global = `the global '${name}' of line ${source.locate(first.at).line}`;
    const own = `Write 'mut ${name} :=' for a variable of the function's own`;
    if (isConstant)
      report.warn(
        "constant-assignment",
        at,
        `This assigns ${global}, which is declared with '${declared}'`,
        `${own}.`,
      );
    else
      report.warn(
        "overwritten-global",
        at,
        `This overwrites ${global}`,
        `${own}, or '${name} =' if that is meant.`,
      );
  }
}

export const checkGlobals: Check = ({ unit }, report) => {
  for (const binding of unit.names.globals.values())
    if (binding.writes.length > 1 && binding.name !== "_") checkGlobal(unit, binding, report);
};
