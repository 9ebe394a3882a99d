import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { median } from "./timing.js";

const CLI = fileURLToPath(new URL("../../dist/node/cli.cjs", import.meta.url));
const ROUNDS = 31;

/** So many functions of 13 lines, and a call of one. */
function application(count) {
  const part = (i) => `func handle_${i}(request, settings) {
    let name := get(request, "name_${i}", "")
    if name == "" || !has_key(settings, name) {
        return {"ok": false, "error": "No such setting: " + name, "code": ${i}}
    }
    mut rows := []
    for item in request["items"] {
        if len(item) > settings[name]["limit"] { continue }
        rows = push(rows, {"id": "\${name}-\${item}", "size": len(item) * ${i}})
    }
    return {"ok": true, "rows": rows}
}
`;
  return `${Array.from({ length: count }, (_, i) => part(i)).join("\n")}\nprint(handle_0({}, {}).ok)`;
}

const SCRIPTS = [
  { name: "an empty file", source: "", target: "at most 1.6" },
  { name: "a script that calls a bundled module", source: 'import hash\nprint(hash.crc32("a"))' },
  {
    name: "a script with a function",
    source: "func f(n) { if n > 0 { f(n - 1) } }\nf(1)",
  },
  { name: "13,000 lines, of which few run", source: application(1000), target: "at most 6" },
  { name: "the same for the first time", source: application(1000), isFirst: true },
];

export async function measure() {
  const folder = mkdtempSync(join(tmpdir(), "scruff-"));
  const commands = SCRIPTS.map(({ source, isFirst }, i) => {
    writeFileSync(join(folder, `${i}.ruff`), source);
    return { args: [CLI, "run", join(folder, `${i}.ruff`)], isFirst };
  });
  const time = ({ args, isFirst }) => {
    const cache = isFirst ? mkdtempSync(join(folder, "empty-")) : join(folder, "cache");
    // Extra certificates slow every start of Node, which would flatter the ratio.
    const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, SCRUFF_CACHE: cache };
    const start = performance.now();
    execFileSync(process.execPath, args, { env });
    return performance.now() - start;
  };
  // They take turns, so that a busy moment falls on all alike.
  const rounds = Array.from({ length: ROUNDS }, () => [{ args: ["-e", "0"] }, ...commands].map(time));
  rmSync(folder, { recursive: true });
  const [node, ...times] = rounds[0].map((_, i) => median(rounds.map((round) => round[i])));
  return [
    { measure: "`node -e 0`", value: node, unit: "ms" },
    ...SCRIPTS.map(({ name, target }, i) => ({
      measure: `\`scruff run\` of ${name}`,
      value: times[i] / node,
      unit: "times `node -e 0`",
      target,
    })),
  ];
}
