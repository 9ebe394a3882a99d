import { fixedInput, type Host, type HostOptions } from "../host.js";
import { MemoryFiles } from "../memory-files.js";
import { BrowserOutside } from "./outside.js";

export { download as readUrl } from "../download.js";

/** A page's own thread may not stop, and no thread may unless the page is cross-origin isolated. */
function blocker(): Host["block"] {
  try {
    const neverNotified = new Int32Array(new SharedArrayBuffer(4));
    Atomics.wait(neverNotified, 0, 0, 0);
    return (milliseconds) => void Atomics.wait(neverNotified, 0, 0, milliseconds);
  } catch {
    return undefined;
  }
}

export function createHost(options: HostOptions = {}): Host {
  const unfinished = { stdout: "", stderr: "" };
  const writeLines: Host["write"] = (stream, text) => {
    const lines = text.split("\n");
    lines[0] = unfinished[stream] + lines[0];
    unfinished[stream] = lines.pop() ?? "";

    for (const line of lines) console[stream === "stdout" ? "log" : "error"](line);
  };
  const flush = (): void => {
    for (const stream of ["stdout", "stderr"] as const) if (unfinished[stream]) writeLines(stream, "\n");
  };
  const outside = new BrowserOutside();
  return {
    outside,
    files: new MemoryFiles(options.files),
    args: options.args ?? [],
    environment: new Map(),
    write: options.write ?? writeLines,
    flush,
    readInput: fixedInput(options.input),
    block: blocker(),
    dispose() {
      flush();
      outside.dispose();
    },
  };
}

export function readPackageFile(specifier: string): Uint8Array {
  throw new Error(`${specifier} was left out of the bundle`);
}
