// Builtins that meet the program's surroundings: its arguments, streams, status and grants.
import { listBuiltins } from "scruff";
import { expect, test } from "vitest";
import { runScript } from "../support/run.js";

const PARSER = `parser := arg_parser()
  .add_argument("--count", "-c", "type", "int")
  .add_argument("--ratio", "type", "float", "default", "2")
  .add_argument("--quiet", "type", "bool")
try { print(to_json(parser.parse())) } except e { print(e.message) }`;

test.each([
  ["-c -3 a --quiet b", '{"_positional":["a","b"],"count":-3,"quiet":true,"ratio":2.0}'],
  ["--ratio 0.5", '{"count":null,"quiet":false,"ratio":0.5}'],
  ["--count", "Argument --count requires a value"],
  ["--count many", "Argument --count requires an integer value, got: many"],
  ["--loud", "Unknown argument: --loud"],
])("arg_parser reads %s", async (line, printed) => {
  const { stdout } = await runScript(PARSER, (builder) => builder.withArgs(line.split(" ")));
  expect(stdout).toBe(`${printed}\n`);
});

test("eprint writes to standard error, and exit passes through except", async () => {
  const { stdout, stderr, error } = await runScript(
    'eprint("a", 1)\ntry { exit(3) } except e { print("caught") }',
  );
  expect([stdout, stderr, error.kind, error.code]).toEqual(["", "a 1\n", "EXIT", 3]);
});

test("every builtin of time and randomness is refused without its capability", async () => {
  const guarded = (await listBuiltins()).filter(
    ({ category }) => category === "Time" || category === "Random",
  );
  expect(guarded.length).toBeGreaterThan(15);
  for (const { name, category } of guarded) {
    const { error } = await runScript(`f := ${name}\nf()`, (builder) =>
      builder.withGrants({ clock: false, random: false }),
    );
    expect(error.message).toContain(category === "Time" ? "--allow-clock" : "--allow-random");
  }
});
