// Derives the TypeScript type of a builtin's body from the text of its signature.
import type { Callable } from "./callable.js";
import type { Dict } from "./dict.js";
import type { Future } from "./future.js";
import type { List } from "./list.js";
import type { Float, Int } from "./numbers.js";
import type { Secret } from "./secret.js";
import type { Struct } from "./struct.js";
import type { Value } from "./value.js";
import type { Vm } from "./vm.js";

/** What a body receives for each type name. A file with its own opaque type adds it by declaration merging. */
export interface NativeTypes {
  any: Value;
  null: null;
  bool: boolean;
  /** For counts and indexes: rounded beyond 2^53. */
  int: number;
  /** An int, exactly. */
  int64: Int;
  /** An int or a float, as a bare JavaScript number. */
  float: number;
  /** An int or a float, as the script has it. */
  number: Int | Float;
  string: string;
  bytes: Uint8Array;
  array: List;
  "int[]": List;
  "float[]": List;
  dict: Dict;
  struct: Struct;
  func: Callable;
  promise: Future;
  secret: Secret;
}

type TypeOf<Text> = Text extends `${infer First} | ${infer Others}`
  ? TypeOf<First> | TypeOf<Others>
  : Text extends `${infer Name}?`
    ? TypeOf<Name> | null
    : Text extends keyof NativeTypes
      ? NativeTypes[Text]
      : never;

type ArgumentOf<Text> = Text extends `...${string}: ${infer Type}`
  ? TypeOf<Type>[]
  : Text extends `${string}?: ${infer Type}`
    ? TypeOf<Type> | undefined
    : Text extends `${string}: ${infer Type}`
      ? TypeOf<Type>
      : never;

type ArgumentsOf<Text> = Text extends ""
  ? []
  : Text extends `${infer First}, ${infer Others}`
    ? [ArgumentOf<First>, ...ArgumentsOf<Others>]
    : [ArgumentOf<Text>];

type ResultOf<Text> = Text extends "null" ? void : Text extends "int" ? Int : TypeOf<Text>;

/** One argument per parameter, then the Vm. */
export type BodyOf<
  Declaration,
  Stepwise = undefined,
> = Declaration extends `${string}(${infer Parameters}) -> ${infer Result}`
  ? (...args: [...ArgumentsOf<Parameters>, Vm]) => Stepwise extends undefined ? ResultOf<Result> : Stepwise
  : never;
