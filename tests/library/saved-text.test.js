// Standard input, as scripts read it.
import { expect, test } from "vitest";
import { runCli } from "../support/run.js";

const READ_ALL = `mut all := []
loop {
  line := input_line()
  if line == null { break }
  all = push(all, line)
}
print(to_json(all))`;

test("input_line drops only the line ending, and gives null at the end", async () => {
  const { stdout } = await runCli(["-e", READ_ALL], { input: " a \t\r\n\nb\r\r\nlast" });
  expect(JSON.parse(stdout)).toEqual([" a \t", "", "b\r", "last"]);
});
