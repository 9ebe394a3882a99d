import { spend } from "../../../values/meter.js";
import type { Vm } from "../../../values/vm.js";
import { ByteBuilder } from "../byte-builder.js";
import { explaining, openFile, type MeteredFile } from "../file-access.js";
import { toBytes } from "../../support/utf8.js";
import type { ProcessOptions } from "./options.js";

const MASK = new TextEncoder().encode("[REDACTED]");

/** Masks secrets in a stream, even one that arrives split between two chunks. */
class Redactor {
  private readonly secrets: Uint8Array[];
  private held: Uint8Array = new Uint8Array();

  constructor(secrets: readonly string[]) {
    this.secrets = secrets.map(toBytes).sort((a, b) => b.length - a.length);
  }

  push(chunk: Uint8Array, last: boolean): Uint8Array {
    if (this.secrets.length === 0) return chunk;
    const [input, output] = [new ByteBuilder(), new ByteBuilder()];
    input.add(this.held);
    input.add(chunk);
    const bytes = input.finish();
    let [copied, at] = [0, 0];
    while (at < bytes.length) {
      const secret = this.secretAt(bytes, at, !last);
      if (secret && at + secret.length > bytes.length) break;
      if (secret) {
        output.add(bytes.subarray(copied, at));
        output.add(MASK);
        copied = at + secret.length;
      }
      at += secret?.length ?? 1;
    }
    output.add(bytes.subarray(copied, at));
    this.held = bytes.subarray(at);
    return output.finish();
  }

  private secretAt(bytes: Uint8Array, at: number, mayContinue: boolean): Uint8Array | undefined {
    return this.secrets.find((secret) => {
      let same = 0;
      while (same < secret.length && bytes[at + same] === secret[same]) same++;
      spend(1 + (same >> 4));
      return same === secret.length || (mayContinue && at + same === bytes.length);
    });
  }
}

/** One stream of a process: it is redacted, cut at the limit, kept, and sent to the file and channel if any. */
export class Output {
  truncated = false;
  private readonly kept = new ByteBuilder();
  private readonly redactor: Redactor;
  private readonly decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  private log: MeteredFile | undefined;
  private sequence = 0;

  constructor(
    private readonly vm: Vm,
    private readonly stream: "stdout" | "stderr",
    private readonly options: ProcessOptions,
  ) {
    this.redactor = new Redactor(options.secrets);
  }

  openLog(): void {
    const path = this.options.logs[this.stream];
    if (path) this.log = this.logging(() => openFile(this.vm, this.options.builtin, path, "append"));
  }

  closeLog(): void {
    this.log?.close();
  }

  add(chunk: Uint8Array, last = false): void {
    if (this.truncated && !last) return;
    const clean = this.redactor.push(chunk, last);
    const bytes = clean.subarray(0, this.options.maxOutputBytes - this.kept.length);
    this.truncated ||= bytes.length < clean.length;
    this.kept.add(bytes);
    this.logging(() => this.log?.write(bytes));
    const text = this.options.channel && this.decoder.decode(bytes, { stream: !last });
    if (text) this.announce(text, false);
  }

  finish(): Uint8Array {
    this.add(new Uint8Array(), true);
    this.announce("", true);
    return this.kept.finish();
  }

  private logging<T>(work: () => T): T {
    return explaining(`Cannot write ${this.stream} to '${this.options.logs[this.stream]}'`, work);
  }

  private announce(data: string, eof: boolean): void {
    const fields = { stream: this.stream, data, sequence: this.sequence++, eof };
    this.options.channel?.send(this.vm.structType("ProcessStreamEvent").create(Object.entries(fields)));
  }
}
