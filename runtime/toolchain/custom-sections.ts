// Writing the parts of a binary that the compilers leave to us.

const encoder = new TextEncoder();

export const utf8 = (text: string): number[] => Array.from(encoder.encode(text));

/** LEB128. The signed form of a number that is not negative is also read rightly as the unsigned. */
export function leb128(value: number): number[] {
  const rest = value >> 7;
  return rest === (value & 64 ? -1 : 0) ? [value & 127] : [(value & 127) | 128, ...leb128(rest)];
}

export function withCustomSection(wasm: Uint8Array, name: string, content: readonly number[]): Uint8Array {
  const body = [...leb128(name.length), ...utf8(name), ...content];
  const section = [0, ...leb128(body.length), ...body];
  const whole = new Uint8Array(wasm.length + section.length);
  whole.set(wasm);
  whole.set(section, wasm.length);
  return whole;
}

/** The runtime then stops at a null pointer, and keeps deeper stacks. */
export function markAsDebugBuild(wasm: Uint8Array): Uint8Array {
  return withCustomSection(wasm, "scruff.debug", [1]);
}
