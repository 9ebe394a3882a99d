import type { Unit } from "../program/unit.js";
import type { Hover } from "../types.js";
import { subjectOf } from "./subject.js";

export function hover(unit: Unit, offset: number): Hover | undefined {
  const { tokens } = unit.file;
  const word = tokens.wordAt(offset);
  const entity = word && subjectOf(unit, word);
  return entity && { ...tokens.spanAt(word.at), declaration: entity.declaration(), doc: entity.doc() };
}
