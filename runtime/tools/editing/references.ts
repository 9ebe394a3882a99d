import { ScriptError } from "../../syntax/errors.js";
import type { Token } from "../../syntax/lexer.js";
import type { Entity } from "../program/entities.js";
import type { Unit } from "../program/unit.js";
import type { Snapshot } from "../program/workspace.js";
import { isWord } from "../text/tokens.js";
import { subjectOf } from "./subject.js";

/** A word that is spelt as the entity is, and what it refers to, if that is known. */
export interface Namesake {
  readonly unit: Unit;
  readonly word: Token;
  readonly subject: Entity | undefined;
}

/** Lists the scripts of the project. That reads folders, so it is put off until it is needed. */
export type Scripts = () => Iterable<string>;

async function unitsThatMayUse(
  snapshot: Snapshot,
  unit: Unit,
  entity: Entity,
  word: string,
  scripts: Scripts,
): Promise<Unit[]> {
  const { binding, place } = entity;
  if (binding && place?.file === unit.file && !(binding.isGlobal && unit.exports.includes(word)))
    return [unit];
  const units = new Map(
    Array.from(unit.program).filter(([, { file }]) => !file.isBundled && file.source.text.includes(word)),
  );
  for (const script of scripts()) {
    try {
      const path = snapshot.files.realPath(script);
      if (!units.has(path) && snapshot.mayMention(path, word)) units.set(path, await snapshot.load(path));
    } catch (thrown) {
      // A file that cannot be read is part of no program.
      if (!(thrown instanceof ScriptError)) throw thrown;
    }
  }
  return Array.from(units.values());
}

export async function namesakesOf(
  snapshot: Snapshot,
  unit: Unit,
  entity: Entity,
  word: string,
  scripts: Scripts,
): Promise<Namesake[]> {
  return (await unitsThatMayUse(snapshot, unit, entity, word, scripts)).flatMap((user) =>
    user.file.tokens.all
      .filter((token) => token.text === word && isWord(token))
      .map((token) => ({ unit: user, word: token, subject: subjectOf(user, token) })),
  );
}

export async function references(
  snapshot: Snapshot,
  unit: Unit,
  offset: number,
  scripts: Scripts,
): Promise<Namesake[]> {
  const word = unit.file.tokens.wordAt(offset);
  const entity = word && subjectOf(unit, word);
  if (!entity) return [];
  return (await namesakesOf(snapshot, unit, entity, word.text, scripts)).filter(
    ({ subject }) => subject?.id === entity.id,
  );
}

export function isDefinition({ unit, word, subject }: Namesake): boolean {
  return subject?.place?.file.path === unit.file.path && subject.place.at === word.at;
}
