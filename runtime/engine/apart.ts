/**
 * The same function, which V8 cannot inline. It would otherwise compile a rare path into every caller, and throw all of them
 * away when that path first takes a new turn.
 */
export function apart<Callee extends (...args: never[]) => unknown>(callee: Callee): Callee {
  return new Proxy(callee, Object.create(null) as ProxyHandler<Callee>);
}
