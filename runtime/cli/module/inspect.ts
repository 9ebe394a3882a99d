import { readFileSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { inspectModule, ScruffError } from "../../embed/index.js";
import { bundledModules } from "../../native/bundled.js";
import type { ModuleInfo } from "../../native/options.js";
import { onDisk } from "../disk.js";
import { CommandError, Status, usageError } from "../failure.js";
import type { Command, Invocation } from "../flags.js";
import { print, printable } from "../terminal.js";
import { declarationsOf } from "./declarations.js";
import { operandOf } from "./operand.js";

function describe({ name, abi, functions, properties, types, access, wasi }: ModuleInfo): string {
  const section = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? ["", `${title}:`, ...lines.map((line) => `  ${line}`)] : [];
  const functionLines = functions.flatMap(({ name, signature, doc, kind }) => [
    `${kind ? `${kind} ` : ""}${name}${signature ?? "(...)"}`,
    ...(doc ? [`    ${doc}`] : []),
  ]);
  return [
    `${name} (${abi === 0 ? "plain exports" : `ABI ${abi}`})`,
    ...section("Functions", functionLines),
    ...section(
      "Properties",
      properties.map(({ name, type, value }) => `${name}: ${type} = ${value}`),
    ),
    ...section(
      "Types",
      types.map(({ name, methods }) => `${name}: ${methods.join(", ")}`),
    ),
    "",
    `Access: ${access.join(", ") || "none"}`,
    `WASI: ${wasi ? "yes" : "no"}`,
  ]
    .map(printable)
    .join("\n");
}

async function readModule(path: string): Promise<[bytes: Uint8Array, label: string]> {
  const stats = onDisk(`read ${path}`, () => statSync(path, { throwIfNoEntry: false }));
  const bundled = stats ? undefined : bundledModules.get(path);
  if (bundled) return [await bundled(), path];
  const file = stats?.isDirectory() ? join(path, "bin", `${basename(resolve(path))}.wasm`) : path;
  return [onDisk(`read ${file}`, () => readFileSync(file)), file];
}

async function inspect(invocation: Invocation): Promise<number> {
  const [bytes, label] = await readModule(operandOf(invocation) ?? usageError("Name the module to inspect"));
  const info = await inspectModule(bytes, label).catch((error: unknown) => {
    if (!(error instanceof ScruffError)) throw error;
    // The report has the advice and the module's stack after the message.
    const rest = error.report.slice(error.report.indexOf(error.message) + error.message.length);
    throw new CommandError(Status.RUNTIME, printable(error.message) + rest);
  });
  if (invocation.flags.has("types")) print(declarationsOf(info).split("\n").map(printable).join("\n"));
  else print(invocation.flags.has("json") ? JSON.stringify(info, null, 2) : describe(info));
  return Status.OK;
}

export const inspectCommand: Command = {
  usage: ["module inspect FILE [--json | --types]"],
  description:
    "Lists a module's functions, properties and types, and the access that it asks for.\nFILE is a .wasm, a module's folder, or the name of a bundled module.",
  flags: {
    Options: [
      { name: "json", help: "Print the same as JSON" },
      { name: "types", help: "Print TypeScript declarations, for runtime.import" },
    ],
  },
  run: inspect,
};
