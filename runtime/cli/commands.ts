import { version } from "../../package.json";
import { fs } from "../host/node/builtins.js";
import { suggest } from "../syntax/suggest.js";
import { runCommand } from "./dispatch.js";
import { Status, usageError } from "./failure.js";
import type { Command } from "./flags.js";
import { formatHelp } from "./help.js";
import { command as run } from "./run.js";
import { isFolder, similarFile } from "./sources.js";
import { print } from "./terminal.js";

const COMMANDS = new Map<string, () => Promise<{ command: Command }>>([
  ["run", async () => ({ command: run })],
  ["repl", () => import("./repl/index.js")],
  ["check", () => import("./check.js")],
  ["lint", () => import("./lint.js")],
  ["format", () => import("./format.js")],
  ["lsp", () => import("./lsp/index.js")],
  ["test", () => import("./test.js")],
  ["test-run", () => import("./test-run.js")],
  ["compile", () => import("./compile/index.js")],
]);
const NAMES = [...COMMANDS.keys(), "module", "help"];

function overview(): string {
  return formatHelp(
    ["COMMAND [FLAGS]", "[FLAGS] FILE [ARGS...]", "[FLAGS] -e CODE [ARGS...]"],
    "Scruff runs Ruff (Kujo) scripts and WebAssembly modules. Alone, it opens a REPL.\nEach command has its own --help.",
    [
      [
        "Commands",
        [
          ["run FILE", "Run a script; - is standard input"],
          ["repl", "Try code a line at a time"],
          ["check PATH...", "Look for mistakes without running anything"],
          ["lint PATH...", "List those, and untidy code, as Kujo does"],
          ["format PATH...", "Lay out scripts"],
          ["lsp", "Serve an editor"],
          ["test [PATH...]", "Run test blocks, and scripts with snapshots or '# expect:' lines"],
          ["test-run FILE", "Run one file's test blocks, as Kujo does"],
          ["compile FILE", "Write a script and its modules ahead of time, for workerd"],
          ["module", "Make, build and inspect native modules"],
        ],
      ],
      [
        "Options",
        [
          ["-h, --help", "Show this help"],
          ["-V, --version", "Show the version"],
        ],
      ],
    ],
  );
}

/** `scruff FILE`, `scruff -e CODE`, or flags alone, which are the REPL's. */
function withoutCommand(words: readonly string[]): Command {
  return {
    ...run,
    // This form is what a shebang line calls.
    leavesHelpToScript: true,
    run(invocation) {
      const file = invocation.operands.at(0);
      if (invocation.flags.has("eval")) return run.run(invocation);
      if (file === undefined) return main(["repl", ...words]);
      if (/^\w[\w-]*$/.test(file) && (!fs.existsSync(file) || isFolder(file))) {
        if (NAMES.includes(file)) usageError(`Flags go after the command: scruff ${file} ${words[0]} ...`);
        usageError(
          `Unknown command '${file}'`,
          suggest(file, NAMES) ?? similarFile(file) ?? "See 'scruff --help'.",
        );
      }
      return run.run(invocation);
    },
  };
}

/** Resolves to the exit status. */
export async function main(words: readonly string[]): Promise<number> {
  const [name = "repl", ...rest] = words;
  const load = COMMANDS.get(name);
  if (load) return runCommand((await load()).command, rest, name);
  if (name === "module") return (await import("./module/index.js")).moduleCommand(rest);
  if (name === "help" && NAMES.includes(rest[0])) return main([...rest, "--help"]);
  if (["help", "--help", "-h"].includes(name)) print(overview());
  else if (["--version", "-V", "-v"].includes(name)) print(`scruff ${version}`);
  else return runCommand(withoutCommand(words), words, "run");
  return Status.OK;
}
