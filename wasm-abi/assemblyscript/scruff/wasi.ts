// A module imports one of these only if it prints, reads the clock or asks for random numbers.
declare module "wasi_snapshot_preview1";

export declare function fd_write(fd: u32, vectors: usize, count: u32, written: usize): u32;
export declare function clock_time_get(clock: u32, precision: u64, time: usize): u32;
export declare function random_get(buffer: usize, length: usize): u32;
