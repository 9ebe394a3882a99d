// Runs Cargo on a module's folder, and reads its messages.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { createInterface } from "node:readline";
import { isDeepStrictEqual } from "node:util";
import { markAsDebugBuild } from "../../../../toolchain/custom-sections.js";
import type { BuildResult, Diagnostic } from "../../../../toolchain/index.js";
import { failed } from "../../../../toolchain/sources.js";
import { onDisk } from "../../../disk.js";
import type { BuildRequest } from "../language.js";
import { findToolchain, type Toolchain } from "./toolchain.js";

export const MANIFEST = "Cargo.toml";

interface Span {
  file_name: string;
  line_start: number;
  column_start: number;
  is_primary: boolean;
  label: string | null;
}

interface CompilerMessage {
  level: string;
  message: string;
  spans: (Span & { suggested_replacement?: string | null })[];
  children: CompilerMessage[];
}

/** One line of Cargo's output. */
interface Event {
  message?: CompilerMessage;
  filenames?: string[];
}

const SUMMARY = /^(aborting due to|\d+ warnings? emitted)/;
/** Without these, a type that cannot cross is reported once, and in a few lines. */
const ABOUT_THE_GLUE =
  /^the following other types .*`(FromScript|ToScript|Parameter)\b|^required .*(`scruff::glue::|`Parameter<|`Call::)/;

function diagnosticOf(report: CompilerMessage, pathOf: (file: string) => string): Diagnostic | undefined {
  const { level, message, spans, children } = report;
  const severity = level.startsWith("error") ? "error" : level === "warning" ? level : undefined;
  if (!severity || SUMMARY.test(message)) return undefined;
  const span = spans.find(({ is_primary }) => is_primary);
  const helpful = children.filter((child) => !ABOUT_THE_GLUE.test(child.message));
  const advice = helpful.map((child) => {
    const replacement = child.spans.at(0)?.suggested_replacement;
    return `\n  ${child.level}: ${child.message}${replacement ? `: \`${replacement.trim()}\`` : ""}`;
  });
  const text = `${message}${span?.label && !message.includes(span.label) ? `: ${span.label}` : ""}${advice.join("")}`;
  const place = span && { file: pathOf(span.file_name), line: span.line_start, column: span.column_start };
  return { severity, message: text, ...place };
}

/** The compiler's paths are relative to the workspace, which may lie above the module. */
function pathsFrom(folder: string, { cargo }: Toolchain): (file: string) => string {
  const question = ["locate-project", "--workspace", "--message-format=plain"];
  const { status, stdout } = spawnSync(cargo, question, { cwd: folder, encoding: "utf8" });
  const root = status === 0 ? dirname(stdout.trim()) : folder;
  return (file) => relative(folder, resolve(root, file)).split(sep).join("/");
}

function commandLine({ debug, settings }: BuildRequest, { target }: Toolchain): string[] {
  const stackSize = settings.stackSize();
  return [
    ...["rustc", "--lib", `--target=${target}`, "--message-format=json", "--color=never"],
    ...(debug ? [] : ["--release"]),
    // What follows is for the module's own crate, so dependencies are shared with a plain `cargo build`.
    ...["--", "-Clink-arg=--demangle"],
    ...(stackSize === undefined ? [] : [`-Clink-arg=-zstack-size=${stackSize}`]),
  ];
}

export async function buildWithCargo(request: BuildRequest): Promise<BuildResult> {
  const { folder } = request.project;
  const toolchain = findToolchain(folder);
  if (typeof toolchain === "string") return failed(toolchain);
  const pathOf = pathsFrom(folder, toolchain);
  const diagnostics = toolchain.notes.map((message): Diagnostic => ({ severity: "note", message }));

  const cargo = spawn(toolchain.cargo, commandLine(request, toolchain), {
    cwd: folder,
    env: { ...process.env, RUSTC: toolchain.rustc },
    stdio: ["ignore", "pipe", "pipe"],
  });
  let log = "";
  let output: string | undefined;
  cargo.stderr.setEncoding("utf8").on("data", (text: string) => {
    log += text;
    const crate = /^ *Compiling (\S+)/m.exec(text)?.[1];
    if (crate) request.onProgress({ stage: "compile", loaded: 0, total: 1, file: crate });
  });
  createInterface({ input: cargo.stdout }).on("line", (line) => {
    // A macro may print what it likes.
    if (!line.startsWith('{"reason":')) return;
    const { message, filenames } = JSON.parse(line) as Event;
    const diagnostic = message && diagnosticOf(message, pathOf);
    if (diagnostic && !diagnostics.some((known) => isDeepStrictEqual(known, diagnostic)))
      diagnostics.push(diagnostic);
    // The module's own crate is the last to be built.
    if (filenames) output = filenames.find((file) => file.endsWith(".wasm"));
  });
  const [status] = await once(cargo, "close").catch((error: Error) => [(log = error.message)]);

  if (status === 0 && output !== undefined) {
    const file = output;
    const wasm = onDisk(`read ${file}`, () => readFileSync(file));
    return { wasm: request.debug ? markAsDebugBuild(wasm) : wasm, diagnostics };
  }
  if (status === 0) {
    const message = 'Cargo made no .wasm; it needs crate-type = ["cdylib"] under [lib]';
    diagnostics.push({ severity: "error", message, file: MANIFEST });
  } else if (!diagnostics.some(({ severity }) => severity === "error")) {
    const reason = log.slice(Math.max(log.search(/^error/m), 0)).replace(/^error: /, "");
    diagnostics.push({ severity: "error", message: `Cargo failed: ${reason.trim()}` });
  }
  return { wasm: undefined, diagnostics };
}
