import { fs, paths, unlessRefused } from "../../host/node/builtins.js";
import { homeFolder } from "../settings.js";

const HEADER = "# scruff history 1\n";
/** It may hold secrets. */
const PRIVATE = { mode: 0o600 };

/**
 * Typed lines, oldest first, in a file that several REPLs may append to at once.
 * The REPL works without it, as in a home folder that cannot be written.
 */
export class History {
  static readonly SIZE = 1000;
  private path: string | undefined;
  private last: string | undefined;

  constructor() {
    const home = homeFolder();
    this.path = process.env.SCRUFF_HISTORY ?? (home && paths.join(home, ".scruff_history"));
  }

  /** Newest first. */
  read(): string[] {
    const { path } = this;
    if (!path) return [];
    const text = unlessRefused(() => fs.readFileSync(path, "utf8")) || HEADER;
    if (!text.startsWith(HEADER)) {
      // It is not ours to change.
      this.path = undefined;
      return [];
    }
    const lines = text.split("\n").slice(1, -1);
    const kept = lines.slice(-History.SIZE);
    if (lines.length === 0 || lines.length > 2 * History.SIZE) {
      unlessRefused(() => fs.writeFileSync(path, HEADER + kept.map((line) => `${line}\n`).join(""), PRIVATE));
    }
    return kept.reverse();
  }

  add(line: string): void {
    const { path } = this;
    if (path && line.trim() !== "" && line !== this.last)
      unlessRefused(() => fs.appendFileSync(path, `${line}\n`, PRIVATE));
    this.last = line;
  }
}
