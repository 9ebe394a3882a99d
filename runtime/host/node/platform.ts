import { fail } from "../../syntax/errors.js";
import { fixedInput, type Host, type HostOptions } from "../host.js";
import { download } from "../download.js";
import { MemoryFiles } from "../memory-files.js";
import { load, pause } from "./builtins.js";
import { DiskFiles } from "./disk-files.js";
import { readStandardInput, StandardOutput } from "./standard-streams.js";

/** Shared, as the descriptors are, so that the output of two runtimes stays in order. */
const output = new StandardOutput();

export function createHost(options: HostOptions = {}): Host {
  const inheritsInput = options.input === undefined && !options.write && !options.files;
  let environment: Map<string, string> | undefined;
  return {
    files: options.files ? new MemoryFiles(options.files) : new DiskFiles(),
    args: options.args ?? [],
    get environment() {
      return (environment ??= new Map(Object.entries(process.env as Record<string, string>)));
    },
    write: options.write ?? ((stream, text) => output.write(stream, text)),
    flush: () => output.flush(),
    readInput: inheritsInput ? readStandardInput : fixedInput(options.input),
    block(milliseconds) {
      output.flush();
      pause(milliseconds);
    },
    dispose: () => output.flushQuietly(),
  };
}

export async function readUrl(url: URL): Promise<Uint8Array> {
  if (url.protocol !== "file:") return download(url);
  if (url.host !== "" && process.platform !== "win32")
    fail("IO", `Cannot read ${url.href}: not a local file`);
  return new DiskFiles().read((load("node:url") as typeof import("node:url")).fileURLToPath(url));
}
