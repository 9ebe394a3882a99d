import type { Host } from "../../host/host.js";
import type { Permissions } from "../../host/permissions.js";
import type { Account } from "../account.js";
import type { Descriptors } from "./descriptors.js";
import type { Guest } from "./guest.js";
import type { Places } from "./places.js";

/** All that one instance's system calls work on. */
export interface System {
  /** What the module sees as the name of its program. */
  readonly name: string;
  readonly host: Host;
  readonly account: Account;
  readonly guest: Guest;
  readonly permissions: Permissions;
  readonly places: Places;
  readonly descriptors: Descriptors;
  /** Standard output, then standard error. */
  readonly outputs: readonly ((bytes: Uint8Array) => void)[];
}

/** Another implementation of the calls on descriptors and paths. */
export interface FileCalls {
  attach(memory: WebAssembly.Memory): void;
  /** Returns WASI's error number. */
  call(name: string, args: (number | bigint)[]): number;
  close(): void;
}

/** What a body receives for each letter of a function type. An i32 arrives unsigned. */
type Arguments<Letters> = Letters extends `${infer First}${infer Rest}`
  ? [First extends "I" ? bigint : number, ...Arguments<Rest>]
  : [];

export interface SystemCall {
  readonly type: string;
  readonly body: (system: System, ...args: (number | bigint)[]) => void;
}

/** Declares a system call. It succeeds unless its body throws; see `refuse`. */
export function call<Letters extends string>(
  parameters: Letters,
  body: (system: System, ...args: Arguments<Letters>) => unknown,
  results = "i",
): SystemCall {
  return { type: `${parameters}:${results}`, body: body as unknown as SystemCall["body"] };
}
