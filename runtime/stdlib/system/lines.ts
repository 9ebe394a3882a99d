import { FileError } from "../../host/files.js";
import { fail } from "../../syntax/errors.js";
import { native, type Builtin } from "../../values/builtin.js";
import { Opaque } from "../../values/opaque.js";
import type { Vm } from "../../values/vm.js";
import { trimEnd } from "../support/whitespace.js";
import { ByteBuilder } from "./byte-builder.js";
import { closeWhenCollected } from "./collected.js";
import {
  CHUNK_BYTES,
  explaining,
  openFile,
  READS,
  textOf,
  whenReady,
  type MeteredFile,
} from "./file-access.js";
import { lossyText } from "./text.js";

declare module "../../values/native-types.js" {
  interface NativeTypes {
    file: TextFile;
  }
}

const LINE_FEED = 10;

export class LineReader {
  private unread: Uint8Array = new Uint8Array();

  /** `readChunk` gives nothing at the end. */
  constructor(private readonly readChunk: () => Uint8Array) {}

  /** The next line with its ending, which is empty only at the end. */
  next(): Uint8Array {
    const line = new ByteBuilder();
    for (;;) {
      const end = this.unread.indexOf(LINE_FEED) + 1;
      line.add(end > 0 ? this.unread.subarray(0, end) : this.unread);
      this.unread = end > 0 ? this.unread.subarray(end) : this.readChunk();
      if (end > 0 || this.unread.length === 0) return line.finish();
    }
  }
}

class TextFile extends Opaque {
  readonly typeName = "file";
  private closed = false;
  private readonly lines = new LineReader(() => this.file.readChunk());

  constructor(
    private readonly file: MeteredFile,
    private readonly path: string,
  ) {
    super();
  }

  override display(): string {
    return `<file ${this.path}>`;
  }

  override trace(): number {
    return CHUNK_BYTES;
  }

  readLine(): string {
    const what = `Cannot read file '${this.path}'`;
    if (this.closed) fail("IO", `${what}: it has been closed`);
    return textOf(
      explaining(what, () => this.lines.next()),
      what,
    );
  }

  close(): boolean {
    if (this.closed) return false;
    this.file.close();
    return (this.closed = true);
  }
}

function standardInput(vm: Vm): LineReader {
  return new LineReader(() => {
    vm.host.flush();
    return whenReady(vm, () => vm.host.readInput(vm.meter.counts));
  });
}

export const lineBuiltins: readonly Builtin[] = [
  native(
    "open_file(path: string) -> file",
    "Opens a text file for `read_line`.",
    (path, vm) =>
      explaining(`Failed to open file '${path}'`, () => {
        const file = openFile(vm, "open_file", path, "read");
        if (file.raw.info().kind === "folder") {
          file.close();
          throw new FileError("EISDIR", path);
        }
        return closeWhenCollected(vm, new TextFile(file, path), file);
      }),
    READS,
  ),
  native(
    "read_line(file: file) -> string",
    "The next line with its line ending, or an empty string at the end of the file.",
    (file) => file.readLine(),
    READS,
  ),
  native("close_file(file: file) -> bool", "Closes a file, and says whether it was still open.", (file) =>
    file.close(),
  ),
];

function ask(prompt: string | undefined, vm: Vm): string {
  if (prompt) vm.write("stdout", prompt);
  return lossyText(vm.state(standardInput).next());
}

export const inputBuiltins: readonly Builtin[] = [
  native(
    "input(prompt?: string) -> string",
    "Shows the prompt, and reads a line of standard input without its trailing white space. It is empty at the end.",
    (prompt, vm) => trimEnd(ask(prompt, vm)),
  ),
  native(
    "input_line(prompt?: string) -> string | null",
    "Like `input`, but drops only the line ending, and gives null at the end.",
    (prompt, vm) => {
      const line = ask(prompt, vm);
      return line === ""
        ? null
        : line.slice(0, line.endsWith("\r\n") ? -2 : line.endsWith("\n") ? -1 : undefined);
    },
  ),
];
