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

/** The value of a test vector, made with the SDK's constructors. */
export function sample(name: string): Value {
  if (name == "true") return Value.from(true);
  if (name == "smallest int") return Value.from(i64.MIN_VALUE);
  if (name == "negative zero") return Value.from(-0.0);
  if (name == "non-ascii") return Value.from("é€😀");
  if (name == "bytes") return Value.from(Uint8Array.wrap(new Uint32Array(1).fill(0x807fff00).buffer));
  if (name == "array") return Value.from([Value.from(1), Value.from(2.5), Value.from("x"), Value.null()]);
  if (name == "dict")
    return Value.from(new Map<string, Value>().set("a", Value.from(1)).set("b", Value.from(["c"])));
  if (name == "struct")
    return Value.struct("Point", new Map<string, Value>().set("x", Value.from(0.5)).set("y", Value.from(-2)));
  if (name == "enum case") return Value.variant("Shape::Rect", [Value.from(3), Value.from(4)]);
  if (name == "error with a code") return Value.error("bad", 42);
  if (name == "ints") return Value.from<i64[]>([1, -1, i64.MAX_VALUE]);
  if (name == "floats") return Value.from<f32[]>([0.5, -0.0, 2]);
  return Value.null();
}
