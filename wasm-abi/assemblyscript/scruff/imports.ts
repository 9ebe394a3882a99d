declare module "scruff";

export declare function call(handle: u32, argv: usize, argc: i32, ret: usize): void;
export declare function global(name: usize, length: u32, ret: usize): void;
export declare function retain(handle: u32): void;
export declare function release(handle: u32): void;
export declare function log(text: usize, length: u32): void;
export declare function abort(text: usize, length: u32): void;
