import { fail } from "../../syntax/errors.js";
import { fixedInput, type Host, type HostOptions } from "../host.js";
import { download } from "../download.js";
import { MemoryFiles } from "../memory-files.js";
import { load } from "./builtins.js";
import { DiskFiles } from "./disk-files.js";
import { IoThread } from "./io-thread.js";
import { output, readStandardInput } from "./standard-streams.js";

export function createHost(options: HostOptions = {}): Host {
  const inheritsInput = options.input === undefined && !options.write && !options.files;
  let environment: Map<string, string> | undefined;
  const outside = new IoThread(inheritsInput);
  return {
    outside,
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
      outside.block(milliseconds);
    },
    dispose() {
      output.flushQuietly();
      outside.dispose();
    },
  };
}

export async function readUrl(url: URL): Promise<Uint8Array> {
  if (url.protocol !== "file:") return download(url);
  if (url.host !== "" && process.platform !== "win32")
    fail("IO", `Cannot read ${url.href}: not a local file`);
  return new DiskFiles().read((load("node:url") as typeof import("node:url")).fileURLToPath(url));
}

/** A file of an installed package, for the command line, whose bundle carries none. */
export function readPackageFile(specifier: string): Uint8Array {
  return new DiskFiles().read(load.resolve(specifier));
}
