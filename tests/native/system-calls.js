// A plain module that hands WASI's calls to the script, for tests that need no C library. It works in a page.
import { assemble } from "./wat.js";

const TYPES = {
  args_sizes_get: "ii",
  args_get: "ii",
  fd_close: "i",
  fd_fdstat_get: "ii",
  fd_fdstat_set_rights: "iII",
  fd_filestat_get: "ii",
  fd_filestat_set_times: "iIIi",
  fd_read: "iiii",
  fd_seek: "iIii",
  fd_write: "iiii",
  path_create_directory: "iii",
  path_filestat_set_times: "iiiiIIi",
  path_open: "iiiiiIIii",
  path_remove_directory: "iii",
  path_rename: "iiiiii",
  path_unlink_file: "iii",
  sock_shutdown: "ii",
};

const imports = Object.entries(TYPES).map(([name, type]) => {
  const parameters = Array.from(type, (letter) => (letter === "i" ? "i32" : "i64")).join(" ");
  return `(func (export "${name}") (import "wasi_snapshot_preview1" "${name}") (param ${parameters}) (result i32))`;
});

export const systemCalls = assemble(`(module ${imports.join("\n")}
  (func (export "exit") (import "wasi_snapshot_preview1" "proc_exit") (param i32))
  (memory 1)
  (func (export "load") (param i32) (result i64) (i64.load (local.get 0)))
  (func (export "store") (param i32 i64) (i64.store (local.get 0) (local.get 1))))`);

/** Characters by their codes, with `?` for those that would need an escape. */
const ASCII = String.fromCharCode(...Array(128).keys()).replace(/[^\n -~]|[$\\"]/g, "?");

/** Functions for a script that has it as `m`. Those that give a descriptor or text give a failure's number, negated. */
export const HELPERS = `
ASCII := ${JSON.stringify(ASCII)}
READ := 2
WRITE := 64
CREATE := 1
TRUNCATE := 8
func place(at, text) {
  for i in range(len(text)) { m.store(at + i, index_of(ASCII, text[i])) }
  return at
}
func text_at(at, size) { return join(map(range(size), func(i) { return ASCII[m.load(at + i) % 256] }), "") }
func open_at(folder, path, how, rights) {
  errno := m.path_open(folder, 1, place(1000, path), len(path), how, rights, 0, 0, 32)
  if errno != 0 { return -errno }
  return m.load(32) % 65536
}
func put(fd, text) {
  m.store(40, place(3000, text) + len(text) * 4294967296)
  return m.fd_write(fd, 40, 1, 48)
}
func take(fd) {
  m.store(40, 4000 + 100 * 4294967296)
  errno := m.fd_read(fd, 40, 1, 48)
  if errno != 0 { return -errno }
  return text_at(4000, m.load(48) % 65536)
}
func on_path(call, folder, path) { return call(folder, place(1000, path), len(path)) }
func move(folder, old, new) { return m.path_rename(folder, place(1000, old), len(old), folder, place(2000, new), len(new)) }
`;

/** Under Wasmer, whose root is descriptor 4: copies /in to /out and to standard output. */
export const COPY_UNDER_WASMER = `${HELPERS}
text := take(open_at(4, "in", 0, READ))
put(open_at(4, "out", CREATE + TRUNCATE, WRITE + 36), text + "!")
print("before")
put(1, text + "\\n")
print("after")`;
