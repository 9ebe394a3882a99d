import type { Token } from "../../syntax/lexer.js";
import type { Unit } from "../program/unit.js";
import { isWord, type Tokens } from "../text/tokens.js";
import type { SignatureHelp, Span } from "../types.js";
import { subjectOf } from "./subject.js";

/** The name of the innermost call that is open at the offset, and how many commas it has had. */
function openCall(tokens: Tokens, offset: number): { word: Token; commas: number } | undefined {
  for (let opener = tokens.openerAround(offset); opener; opener = tokens.openerAround(opener.at)) {
    const [word, before] = [-1, -2].map((steps) => tokens.near(opener.at, steps));
    // The body of a function literal is not an argument that is being written.
    if (!word || before?.text === "func" || (opener.text === "{" && word.text === ")")) return undefined;
    const isMember = isWord(word) && [".", "?."].includes(before?.text ?? "");
    if (opener.text === "(" && (word.kind === "name" || isMember)) {
      const commas = tokens.inside("(", opener.at).filter(({ text, at }) => text === "," && at < offset);
      return { word, commas: commas.length };
    }
  }
  return undefined;
}

export function signatureHelp(unit: Unit, offset: number): SignatureHelp | undefined {
  const { tokens } = unit.file;
  const call = openCall(tokens, offset);
  const entity = call && subjectOf(unit, call.word);
  const callee = entity?.value()?.callee;
  if (!call || !entity || !callee) return undefined;

  const declaration =
    callee.literal && entity.kind === "variable" && !entity.declaration().includes("(")
      ? `${entity.name}(${callee.parameters.map(({ text }) => text).join(", ")})`
      : entity.declaration();
  const written = callee.parameters.filter(({ text }) => text !== "");
  let reached = declaration.indexOf("(");
  const parameters = written.map(({ name, text }): Span => {
    const exact = declaration.indexOf(text, reached);
    const start = exact < 0 ? declaration.indexOf(name, reached) : exact;
    return { start, end: (reached = start + (exact < 0 ? name : text).length) };
  });

  let steps = -1;
  while ([".", "?."].includes(tokens.near(call.word.at, steps)?.text ?? "")) steps -= 2;
  const hasReceiver = steps < -1 && (entity.kind === "method" || callee.category !== undefined);
  const isPipedTo = tokens.near(call.word.at, steps)?.text === "|>";
  const position =
    call.commas + Number(hasReceiver) + Number(isPipedTo) - (callee.parameters.length - written.length);
  const active = callee.maxArguments === Infinity ? Math.min(position, written.length - 1) : position;
  return { declaration, doc: entity.doc(), parameters, active };
}
