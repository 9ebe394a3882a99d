import { Cell, Managed, Tag } from "./cell";
import { Value } from "./value";
import { write } from "./write";

/** A value, or an error that is raised in the script. */
@final
export class Result<T> {
  // A field cannot have the type void, so the value lies in one of these two.
  private bits: u64 = 0;
  private reference: Managed | null = null;

  constructor(readonly error: Value | null) {}

  /** The value. Stops the module if this is a failure. */
  unwrap(): T {
    const error = this.error;
    if (error) abort(error.name);
    if (isManaged<T>()) return changetype<T>(this.reference);
    else return load<T>(changetype<usize>(this), offsetof<Result<T>>("bits"));
  }

  static of<T>(value: T): Result<T> {
    const result = new Result<T>(null);
    if (isManaged<T>()) result.reference = changetype<Managed | null>(value);
    else store<T>(changetype<usize>(result), value, offsetof<Result<T>>("bits"));
    return result;
  }

  encode(cell: Cell): void {
    const error = this.error;
    if (error) error.encode(cell);
    else if (isVoid<T>()) cell.set(Tag.NULL);
    else write<T>(cell, this.unwrap());
  }
}

export function ok<T>(value: T): Result<T> {
  return Result.of<T>(value);
}

/** Success, for a function that returns `Result<void>`. */
export function done(): Result<void> {
  return new Result<void>(null);
}

export function fail<T>(message: string, code: u32 = 0): Result<T> {
  return new Result<T>(Value.error(message, code));
}
