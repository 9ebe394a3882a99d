/** Decodes a value and encodes it again. */
export function echo(value: Value): Value {
  return value;
}

/** Passes a value to the script, and its answer back. */
export function relay(f: Func, value: Value): Value {
  return f.call(value);
}

@object
export class Token {}
