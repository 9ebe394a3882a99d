import { runScript } from "../support/run.js";

/**
 * What the expression gives for each sample, which it knows as `x`. An error that it raises becomes
 * `{ kind, message }`.
 */
export async function applied(expression, samples, configure = () => {}) {
  const source = `print(to_json(map(parse_json(samples()), func(x) {
    try { return ${expression} } except e { return {"kind": e.kind, "message": e.message} }
  })))`;
  const { stdout, error } = await runScript(source, (builder) =>
    configure(
      builder.withLimits({ timeoutMs: 100_000 }).withNative("samples", () => JSON.stringify(samples)),
    ),
  );
  if (error) throw error;
  return JSON.parse(stdout);
}
