// Changes to an open file that are made whole, or undone. No limit stops one part-way: callers charge first.
import { FileError, type OpenFile } from "../../host/files.js";

/** For a regular file, which is always ready. */
export function writeAll(file: OpenFile, bytes: Uint8Array, position: number): void {
  for (let sent = 0; sent < bytes.length;) sent += file.write(bytes.subarray(sent), position + sent) ?? 0;
}

/** The first failure is the one to report. */
export function tryTo(undo: () => void): void {
  try {
    undo();
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
  }
}

/** With `isWhole`, the file ends where the bytes do. */
export function overwrite(file: OpenFile, bytes: Uint8Array, position: number, isWhole: boolean): void {
  const { size } = file.info();
  const covered = Math.max(0, Math.min(size - position, bytes.length));
  const old = new Uint8Array(covered);
  const saved = old.subarray(0, file.read(old, position));
  try {
    // What needs room goes first, so that a full disk refuses before an old byte has changed.
    writeAll(file, bytes.subarray(covered), position + covered);
    writeAll(file, bytes.subarray(0, covered), position);
    if (isWhole && position + bytes.length < size) file.truncate(position + bytes.length);
  } catch (error) {
    tryTo(() => file.truncate(size));
    tryTo(() => writeAll(file, saved, position));
    throw error;
  }
}

/** For a file that was opened to append. */
export function append(file: OpenFile, bytes: Uint8Array): void {
  const { size } = file.info();
  let sent = 0;
  try {
    while (sent < bytes.length) sent += file.write(bytes.subarray(sent)) ?? 0;
  } catch (error) {
    // What another process has appended meanwhile is not ours to cut.
    if (sent > 0 && file.info().size === size + sent) tryTo(() => file.truncate(size));
    throw error;
  }
}
