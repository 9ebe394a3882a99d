import { EXAMPLES, workspaceOf } from "./examples.js";
import type { Draft } from "./storage/drafts.js";
import type { Workspace } from "./workspace.js";

const MAX_LENGTH = 60;

const firstLineOf = (script: string): string => /[^\s#/].*/.exec(script)?.[0] ?? "";
const examples = new Map(
  EXAMPLES.map((example) => [firstLineOf(workspaceOf(example).script), example.title]),
);

/** What the user called it, or else the example that it still opens like, or else its first words. */
export function nameOf({ title, script }: Workspace): string {
  const line = firstLineOf(script);
  const guess = examples.has(line) ? `${examples.get(line)}, edited` : line.slice(0, 32);
  return title.slice(0, MAX_LENGTH) || guess || "Empty script";
}

/** Each draft's name and when it was begun, for drafts with the newest first. No two are alike. */
export function titlesOf(drafts: Draft[]): string[] {
  const names = drafts.map(({ workspace }) => nameOf(workspace));
  return drafts.map(({ id }, i) => {
    const number = names.slice(i).filter((name) => name === names[i]).length;
    const begun = new Date(parseInt(id, 10)).toLocaleString(undefined, {
      month: "short",
      day: "numeric",
      hour: "numeric",
      minute: "2-digit",
    });
    // A narrow picker cuts off the end, so the number comes first.
    return `${number > 1 ? `(${number}) ` : ""}${names[i]} · ${begun}`;
  });
}
