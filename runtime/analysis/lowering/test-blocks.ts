import type { FunctionLiteral, Name, Statement } from "../../syntax/tree.js";

/**
 * One function for each `test` block: the `test_setup` blocks around it, its body, and the `test_teardown`
 * blocks, which also run when the body fails. They share a scope, so a test sees what its setup made.
 */
export function testFunctions(
  body: readonly Statement[],
  prefix = "",
  outer: readonly Statement[] = [],
): FunctionLiteral[] {
  const fixtures = [
    ...outer,
    ...body.filter(({ kind }) => kind === "test_setup" || kind === "test_teardown"),
  ];
  const blocks = (kind: string): FunctionLiteral[] =>
    fixtures.flatMap((fixture) => (fixture.kind === kind && "block" in fixture ? [fixture.block] : []));
  const [setups, teardowns] = [blocks("test_setup"), blocks("test_teardown")];

  return body.flatMap((statement): FunctionLiteral[] => {
    if (statement.kind === "test_group")
      return testFunctions(statement.body, `${prefix}${statement.name} > `, fixtures);
    if (statement.kind !== "test") return [];
    const { block, at } = statement;
    const error: Name = { kind: "name", name: "<failure>", at };
    const teardown = teardowns.flatMap((fixture) => fixture.body);
    const rethrow: Statement = { kind: "expression", value: { kind: "throw", value: error, at }, at };
    const always = { condition: { kind: "literal", value: true, at }, body: block.body } as const;
    const guarded: Statement =
      teardown.length > 0
        ? { kind: "try", body: block.body, error, handler: [...teardown, rethrow], at }
        : { kind: "if", branches: [always], otherwise: [], at };
    return [
      {
        ...block,
        name: prefix + block.name,
        body: [...setups.flatMap((fixture) => fixture.body), guarded, ...teardown],
        assigned: new Set([...setups, block, ...teardowns].flatMap(({ assigned }) => [...assigned])),
      },
    ];
  });
}
