let ballast: undefined[] | undefined;

/** Whether 64 KB of stack are free. V8 can abort in a builtin that has none. */
export function hasHeadroom(): boolean {
  try {
    Reflect.apply(Boolean, undefined, (ballast ??= Array.from({ length: 8192 })));
    return true;
  } catch {
    return false;
  }
}
