import { FileError } from "../../host/files.js";
import { fail } from "../../syntax/errors.js";
import { native, type Builtin } from "../../values/builtin.js";
import type { Dict } from "../../values/dict.js";
import { Opaque } from "../../values/opaque.js";
import type { Vm } from "../../values/vm.js";
import { trimEnd } from "../support/whitespace.js";
import { closeWhenCollected } from "./collected.js";
import type { Encoding } from "./encodings.js";
import { CHUNK_BYTES, explaining, openFile, READS, whenReady, type MeteredFile } from "./file-access.js";
import { askedEncoding, TextLines } from "./saved-text.js";

declare module "../../values/native-types.js" {
  interface NativeTypes {
    file: TextFile;
  }
}

class TextFile extends Opaque {
  readonly typeName = "file";
  private closed = false;
  private readonly what: string;
  private readonly lines: TextLines;

  constructor(
    private readonly file: MeteredFile,
    private readonly path: string,
    private readonly encoding: Encoding | undefined,
  ) {
    super();
    this.what = `Cannot read file '${path}'`;
    this.lines = new TextLines(() => file.readChunk(), this.what);
  }

  override display(): string {
    return `<file ${this.path}>`;
  }

  override trace(): number {
    return CHUNK_BYTES;
  }

  readLine(): string {
    if (this.closed) fail("IO", `${this.what}: it has been closed`);
    return explaining(this.what, () => this.lines.next(this.encoding));
  }

  close(): boolean {
    if (this.closed) return false;
    this.file.close();
    return (this.closed = true);
  }
}

function standardInput(vm: Vm): TextLines {
  return new TextLines(() => {
    vm.host.flush();
    return whenReady(vm, () => vm.host.readInput(vm.meter.counts));
  }, "Cannot read the input");
}

export const lineBuiltins: readonly Builtin[] = [
  native(
    "open_file(path: string, options?: dict) -> file",
    "Opens a text file for `read_line`. It takes the `encoding` of `read_file`.",
    (path, options, vm) =>
      explaining(`Failed to open file '${path}'`, () => {
        const encoding = askedEncoding("open_file", options);
        const file = openFile(vm, "open_file", path, "read");
        if (file.raw.info().kind === "folder") {
          file.close();
          throw new FileError("EISDIR", path);
        }
        return closeWhenCollected(vm, new TextFile(file, path, encoding), file);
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

/** The next line of standard input without its ending, or null at the end. */
function ask(builtin: string, prompt: string | undefined, options: Dict | undefined, vm: Vm): string | null {
  const encoding = askedEncoding(builtin, options);
  if (prompt) vm.write("stdout", prompt);
  const lines = vm.state(standardInput);
  const line = lines.next(encoding);
  return line === "" ? null : line.slice(0, line.length - lines.ending);
}

export const inputBuiltins: readonly Builtin[] = [
  native(
    "input(prompt?: string, options?: dict) -> string",
    "Shows the prompt, and reads a line of standard input without its trailing white space. It is empty at the end. It takes the `encoding` of `read_file`.",
    (prompt, options, vm) => trimEnd(ask("input", prompt, options, vm) ?? ""),
  ),
  native(
    "input_line(prompt?: string, options?: dict) -> string?",
    "Like `input`, but drops only the line ending, and gives null at the end.",
    (prompt, options, vm) => ask("input_line", prompt, options, vm),
  ),
];
