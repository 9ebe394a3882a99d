// What a module may do with a descriptor. These only let it restrain itself: grants decide what it can reach.

/** In the order of their bits. Most are named for the call that needs them. */
const NAMES = `fd_datasync fd_read fd_seek fd_fdstat_set_flags fd_sync fd_tell fd_write fd_advise
  fd_allocate path_create_directory path_create_file path_link_source path_link_target path_open fd_readdir
  path_readlink path_rename_source path_rename_target path_filestat_get path_filestat_set_size
  path_filestat_set_times fd_filestat_get fd_filestat_set_size fd_filestat_set_times path_symlink
  path_remove_directory path_unlink_file poll_fd_readwrite`.split(/\s+/);
const OTHER_CALLS = new Map([
  ["fd_pread", ["fd_read", "fd_seek"]],
  ["fd_pwrite", ["fd_write", "fd_seek"]],
  ["path_rename", ["path_rename_source"]],
  // Its first argument is no descriptor.
  ["path_symlink", []],
]);

export function rights(...names: string[]): bigint {
  return NAMES.reduce((bits, name, bit) => (names.includes(name) ? bits | (1n << BigInt(bit)) : bits), 0n);
}

/** What a system call needs of the descriptor that is its first argument. */
export function rightsFor(call: string): bigint {
  return rights(...(OTHER_CALLS.get(call) ?? [call]));
}

export const READ_RIGHT = rights("fd_read");
export const WRITE_RIGHT = rights("fd_write");
export const ALL_RIGHTS = rights(...NAMES);
const PATH_RIGHTS = rights("fd_readdir", ...NAMES.filter((name) => name.startsWith("path_")));

export const RIGHTS_BY_KIND = {
  file: ALL_RIGHTS & ~PATH_RIGHTS,
  folder:
    PATH_RIGHTS |
    rights("fd_datasync", "fd_sync", "fd_fdstat_set_flags", "fd_filestat_get", "fd_filestat_set_times"),
  // C flushes each line only to a terminal, which it knows as a device that cannot seek.
  terminal: ALL_RIGHTS & ~PATH_RIGHTS & ~rights("fd_seek", "fd_tell"),
};
