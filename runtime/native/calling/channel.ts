// What calls need of an instance, in either direction.
import type { CellMemory } from "../../../wasm-abi/cells.js";
import type { ScriptError } from "../../syntax/errors.js";
import type { Value } from "../../values/value.js";
import type { Vm } from "../../values/vm.js";
import type { Account } from "../account.js";
import type { Loan } from "../lifetimes/loan.js";
import type { Encoder } from "./encoder.js";
import type { Scratch } from "./scratch.js";

/** What a call into the module has had from `call` and `global`. */
export interface Dialogue {
  /** Where their answers begin, in the scratch region and among the loans. */
  readonly mark: number;
  readonly lent: number;
  lastError: ScriptError | undefined;
}

/** Where the host puts values for a module. */
export interface Channel {
  readonly memory: CellMemory;
  readonly scratch: Scratch;
  readonly loans: Loan[];
  readonly encoder: Encoder;
  readonly account: Account;
  /** Made when the running call first asks the script for something, so that other calls pay nothing for it. */
  dialogue: Dialogue | undefined;
}

/** An instance that the script calls. */
export interface Callee extends Channel {
  /** Whether it is alive and has nothing put off, so that a call may go straight in. */
  readonly ready: boolean;
  run(fn: number, argv: number, argc: number, ret: number): void;
  /** What `run` left in the cell `ret`. */
  result(ret: number): Value;
  /** Ends a call, given the top of the scratch region and the number of loans before it. */
  leave(mark: number, lent: number): void;
  /** Ends a call that threw, and returns the error for the script. */
  leaveWith(thrown: unknown, functionName: string, mark: number, lent: number): ScriptError;
}

/** The module that a function belongs to, whose instance is replaced after a fault. */
export interface Home {
  readonly name: string;
  readonly vm: Vm;
  readonly instance: Callee;
  /** The slow way into a call, for when the instance is not ready. */
  prepare(): Callee;
}

/** A function of a module, as a stub calls it. */
export interface Target {
  readonly module: Home;
  readonly fn: number;
  readonly ownName: string;
}
