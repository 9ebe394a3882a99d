// Files and streams from @wasmer/wasi, for a module whose host chose it. docs/wasi.md lists what that gives up.
import type * as Wasmer from "@wasmer/wasi";
import { fromBase64 } from "../binary/base64.js";
import { compile } from "../binary/compile.js";
import { WASI_NAMESPACE } from "../binary/imports.js";
import { addExport, encodeType, Kind } from "../binary/outline.js";
import { appendEntries, joinSections, Section, type Sections } from "../binary/sections.js";
import { encodeName } from "../binary/writer.js";
import { Fault, Refusal } from "../errors.js";
import type { FileCalls, System } from "./calls.js";
import { FileType } from "./descriptors.js";
import { APPEND_FLAG } from "./descriptor-calls.js";

type Calls = Record<string, (...args: (number | bigint)[]) => number>;

const TRANSFERS = ["fd_read", "fd_pread", "fd_write", "fd_pwrite"];
const [FROM_START, FROM_END] = [0, 2];
const FDSTAT_BYTES = 24;
const ADVICE = "See docs/wasi.md.";

/** Wasmer wants an instance, for its memory, and panics at some of what a real one may export. */
function compileStandIn(): WebAssembly.Module {
  const sections: Sections = new Map();
  appendEntries(sections, Section.TYPE, [encodeType(":i")]);
  appendEntries(sections, Section.IMPORT, [
    [...encodeName(WASI_NAMESPACE), ...encodeName("sched_yield"), Kind.FUNCTION, 0],
    [...encodeName("guest"), ...encodeName("memory"), Kind.MEMORY, 0, 0],
  ]);
  addExport(sections, "memory", Kind.MEMORY, 0);
  return compile(joinSections(sections));
}

/** `init` decodes its binary with Node's `Buffer` before it first waits, so a page needs one for that long alone. */
function initialise({ init }: typeof Wasmer): Promise<void> {
  if ("Buffer" in globalThis) return init();
  Reflect.set(globalThis, "Buffer", { from: fromBase64 });
  try {
    return init();
  } finally {
    Reflect.deleteProperty(globalThis, "Buffer");
  }
}

/** Wasmer inserts where it should overwrite, and leaves no gap after a seek past the end. */
function checkAppends(calls: Calls, { guest }: System, fd: number, position: bigint | undefined): void {
  // It answers only through the module's memory, so the first bytes of that are borrowed.
  const borrowed = guest.bytes(0, FDSTAT_BYTES).slice();
  const answer = guest.record(0, FDSTAT_BYTES);
  try {
    if (calls.fd_fdstat_get(fd, 0) !== 0 || answer.getUint8(0) !== FileType.file) return;
    if (answer.getUint16(2, true) & APPEND_FLAG) return;
    if (calls.fd_tell(fd, 0) !== 0 || calls.fd_seek(fd, 0n, FROM_END, 8) !== 0) return;
    const [current, end] = [answer.getBigUint64(0, true), answer.getBigUint64(8, true)];
    calls.fd_seek(fd, current, FROM_START, 0);
    if ((position ?? current) === end) return;
    const deed = `wrote at byte ${position ?? current} of a file of ${end}, and Wasmer's WASI can write only at the end`;
    throw new Fault(deed, undefined, ADVICE);
  } finally {
    guest.bytes(0, FDSTAT_BYTES).set(borrowed);
  }
}

class WasmerFiles implements FileCalls {
  private readonly calls: Calls;

  constructor(
    private readonly wasi: Wasmer.WASI,
    private readonly standIn: WebAssembly.Module,
    private readonly system: System,
  ) {
    this.calls = (wasi.getImports(standIn) as Record<string, Calls>)[WASI_NAMESPACE];
  }

  attach(memory: WebAssembly.Memory): void {
    const imports = { [WASI_NAMESPACE]: this.calls, guest: { memory } };
    this.wasi.instantiate(new WebAssembly.Instance(this.standIn, imports), {});
  }

  call(name: string, args: (number | bigint)[]): number {
    const { calls, system, wasi } = this;
    const [fd, vectors, count] = args as number[];
    // This charges for the bytes, and refuses a bad buffer, at which Wasmer would panic.
    if (TRANSFERS.includes(name)) system.guest.transfer(vectors, count, (piece) => piece.length);
    system.account.meter.checkClock();
    const writes = name === "fd_write" || name === "fd_pwrite";
    try {
      if (writes) checkAppends(calls, system, fd, name === "fd_pwrite" ? (args[3] as bigint) : undefined);
      const errno = calls[name](...args);
      if (writes)
        [wasi.getStdoutBuffer(), wasi.getStderrBuffer()].forEach(
          (bytes, i) => bytes.length > 0 && system.outputs[i](bytes),
        );
      return errno;
    } catch (thrown) {
      if (!(thrown instanceof WebAssembly.RuntimeError)) throw thrown;
      throw new Fault(`made Wasmer's WASI panic in ${name}`, undefined, ADVICE);
    }
  }

  close(): void {
    try {
      this.wasi.free();
    } catch {
      // After a panic it may still count as in use, and can then only be left behind.
    }
  }
}

export type OpenWasmer = (system: System, memfs: object | undefined) => FileCalls;

async function start(): Promise<OpenWasmer> {
  const wasmer = await import("@wasmer/wasi");
  await initialise(wasmer);
  const standIn = compileStandIn();
  return (system, fs) => {
    if (fs !== undefined && !(fs instanceof wasmer.MemFS))
      throw new Refusal("its 'memfs' is not a MemFS from the copy of @wasmer/wasi that Scruff uses", ADVICE);
    const wasi = new wasmer.WASI({ fs, preopens: { "/": "/" } });
    // That took over the host's handle and freed it, so the host's object is given a new one to the same files.
    if (fs) Object.assign(fs, wasi.fs);
    return new WasmerFiles(wasi, standIn, system);
  };
}

let started: Promise<OpenWasmer> | undefined;

/** A second `init` during the first would replace Wasmer's instance under its users. */
export function loadWasmer(): Promise<OpenWasmer> {
  return (started ??= start().catch((thrown: unknown) => {
    started = undefined;
    throw thrown;
  }));
}
