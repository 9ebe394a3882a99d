import type { Binding } from "../names/bindings.js";
import type { Entity, Members } from "./entities.js";

/** A comment above these is about their function or their loop. */
const UNDOCUMENTED = new Set(["parameter", "self", "item"]);
const unknown = (): undefined => undefined;

/** What a script defines. Checking a file makes thousands, and asks few for more than their value. */
export class ScriptEntity implements Entity {
  binding: Binding | undefined = undefined;
  members: Members | undefined = undefined;

  constructor(
    readonly name: string,
    readonly kind: Entity["kind"],
    readonly place: NonNullable<Entity["place"]>,
    readonly declaration: () => string,
    readonly value: Entity["value"] = unknown,
  ) {}

  get id(): string {
    return `${this.place.file.path}:${this.place.at}:${this.name}`;
  }

  doc(): string {
    const { binding, place } = this;
    return binding && UNDOCUMENTED.has(binding.writes[0].origin.kind)
      ? ""
      : place.file.tokens.docAbove(place.at);
  }
}

/** The same definition, with another value. */
export function withValue(entity: Entity, value: Entity["value"]): Entity {
  return Object.assign(Object.create(entity) as Entity, { value });
}
