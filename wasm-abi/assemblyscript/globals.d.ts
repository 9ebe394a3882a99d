// The globals of Scruff's AssemblyScript SDK, for `tsc` and editors. The compiler has the SDK itself.

/** Makes a class's instances stay in the module. Scripts get its public methods, getters and setters. */
declare function object(constructor: unknown): void;

declare enum Tag {
  NULL,
  BOOL,
  INT,
  FLOAT,
  STRING,
  BYTES,
  ARRAY,
  DICT,
  STRUCT,
  VARIANT,
  ERROR,
  OBJECT,
  REF,
  INTS,
  FLOATS,
}

/** An argument's bytes (`u8`), ints (`i64`) or floats (`f64`), not copied. Valid until the function returns. */
declare class View<T> {
  private constructor();
  readonly [index: i32]: T;
  readonly length: i32;
  readonly dataStart: usize;
  at(index: i32): T;
}

/** Any value of the script's, copied into the module. */
declare class Value {
  private constructor();
  static from<T>(value: T): Value;
  static null(): Value;
  /** Returned from a function, it is raised in the script. */
  static error(message: string, code?: u32): Value;
  /** `name` is `Ok`, `Err`, `Some`, `None` or `Enum::Case`. */
  static variant(name: string, payload?: Value[]): Value;
  /** `fields` is a Map or an instance of a plain class. */
  static struct<T>(name: string, fields: T): Value;

  readonly tag: Tag;
  /** A string's text, an error's message, or the name of a struct or a variant. */
  readonly name: string;
  readonly isNull: bool;
  readonly isError: bool;
  /** An error's code, or 0. */
  readonly code: u32;
  /** The number of items, pairs or bytes. */
  readonly length: i32;
  /** Converts as for a parameter of type T. If it does not fit, or is an error, the running function fails. */
  to<T>(): T;
  /** An item of an array or a variant, or the value of a dict's or a struct's pair. */
  at(index: i32): Value;
  keyAt(index: i32): string;
  get(key: string): Value | null;
  /** Keeps a handle valid after this call, until `release`. Other values need neither. */
  retain(): this;
  release(): void;
}

/** A function of the script's. It is valid until the call that received it returns, or else until `release`. */
declare class Func {
  private constructor();
  /** If it fails, later calls are skipped and the running function fails with the same error. */
  call<A, B, C, D>(a?: A, b?: B, c?: C, d?: D): Value;
  /** As `call`, with any number of arguments. */
  apply(args: Value[]): Value;
  /** As `apply`, but an error is only returned, for the module to handle. */
  attempt(args?: Value[]): Value;
  retain(): Func;
  release(): void;
}

/** The running program. A parameter of this type is supplied by the runtime, and scripts do not see it. */
declare class Vm {
  private constructor();
  /** A global of the program, or an error if there is none or the module was not granted `vm`. */
  global(name: string): Value;
  /** Writes a line to the runtime's error stream. */
  log(line: string): void;
}

/** A value, or an error that is raised in the script. */
declare class Result<T> {
  private constructor();
  readonly error: Value | null;
  /** The value. Stops the module if this is a failure. */
  unwrap(): T;
}

declare function ok<T>(value: T): Result<T>;
/** Success, for a function that returns `Result<void>`. */
declare function done(): Result<void>;
declare function fail<T>(message: string, code?: u32): Result<T>;
