// What the service knows of the things that a program names, wherever they are defined.
import type { Expression, FunctionLiteral } from "../../syntax/tree.js";
import type { Binding } from "../names/bindings.js";
import type { ParsedFile } from "../text/parsed-file.js";
import type { Completion } from "../types.js";

export type Members = ReadonlyMap<string, Entity>;

/** Something with a name and a definition. */
export interface Entity {
  readonly name: string;
  readonly kind: Exclude<Completion["kind"], "keyword">;
  /** Equal for the same definition, from whichever script it was reached. */
  readonly id: string;
  /** Where a script defines it. */
  readonly place?: { readonly file: ParsedFile; readonly at: number };
  /** The native module that it is, or is part of. */
  readonly module?: NativeModule;
  readonly binding?: Binding;
  /** A struct's fields and methods, or an enum's cases. */
  readonly members?: Members;
  declaration(): string;
  doc(): string;
  value(): Value | undefined;
}

/** What an expression surely gives. */
export interface Value {
  /** As `type()` says it. */
  readonly type: string;
  /** That of its struct or module. */
  readonly name?: string;
  /** All that it has, if that is known. */
  readonly members?: Members;
  readonly callee?: Callee;
  /** The literal that it started as. */
  readonly literal?: Expression;
  /** What `await` makes of a promise. */
  readonly awaited?: Value;
}

export interface Callee {
  readonly name: string;
  /** As they are written. A method's first is its receiver. */
  readonly parameters: readonly CalleeParameter[];
  readonly minArguments: number;
  readonly maxArguments: number;
  /** The builtin's category. */
  readonly category?: string;
  /** For a script's function. */
  readonly literal?: FunctionLiteral;
  readonly file?: ParsedFile;
  result(): Value | undefined;
}

export interface CalleeParameter {
  readonly name: string;
  /** Empty for a receiver that is not written. */
  readonly text: string;
  /** The types that a native function accepts. */
  readonly types?: readonly string[];
}

export interface NativeModule {
  readonly name: string;
  /** Of the `.wasm`. A bundled module has none. */
  readonly path?: string;
  readonly members: Members;
  /** Its members, and those of its types. */
  readonly entities: readonly Entity[];
}

const PLAIN_TYPES = new Set("null bool int float string bytes array".split(" "));

/** Whether values of the type have no members, so that `value.f()` can only mean the builtin. */
export function isPlain({ type }: Value): boolean {
  return PLAIN_TYPES.has(type);
}
