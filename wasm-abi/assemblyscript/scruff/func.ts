import { Cell, cellAt, newCell, reserveCells, Tag } from "./cell";
import { failure, noteFailure } from "./failure";
import { call, global, log, release, retain } from "./imports";
import { lowerFloor, mark, raiseFloor, rewind } from "./scratch";
import { Value } from "./value";
import { write } from "./write";

@unmanaged
class NoArgument {}
export const NO_ARGUMENT: NoArgument = changetype<NoArgument>(0);

function addArgument<T>(argv: usize, argc: i32, value: T): i32 {
  if (value instanceof NoArgument) return argc;
  else {
    write<T>(cellAt(argv, argc), value);
    return argc + 1;
  }
}

/** Calls the script, then frees the arguments, which must be the last thing in scratch memory. */
function invoke(handle: u32, position: usize, argv: usize, argc: i32): Value {
  const ret = newCell();
  const floor = raiseFloor();
  call(handle, argv, argc, changetype<usize>(ret));
  lowerFloor(floor);
  return takeAnswer(ret, position);
}

function takeAnswer(ret: Cell, position: usize): Value {
  const answer = Value.decode(ret);
  rewind(position);
  return answer;
}

function propagate(answer: Value): Value {
  if (answer.isError) noteFailure(answer);
  return answer;
}

/** A function of the script's. It is valid until the call that received it returns, or else until `release`. */
@unmanaged
@final
export class Func {
  // The reference itself is the handle, plus one so that it is never null.
  static of(handle: u32): Func {
    return changetype<Func>(<usize>handle + 1);
  }

  get handle(): u32 {
    return <u32>changetype<usize>(this) - 1;
  }

  /** If it fails, later calls are skipped and the running function fails with the same error. */
  @inline
  call<A, B, C, D>(a: A = NO_ARGUMENT, b: B = NO_ARGUMENT, c: C = NO_ARGUMENT, d: D = NO_ARGUMENT): Value {
    // Only an inlined call leaves the defaults of the given arguments, which have other types, uncompiled.
    return this.callWith<A, B, C, D>(a, b, c, d);
  }

  private callWith<A, B, C, D>(a: A, b: B, c: C, d: D): Value {
    if (failure) return failure!;
    const position = mark();
    const argv = reserveCells(4);
    const argc = addArgument(argv, addArgument(argv, addArgument(argv, addArgument(argv, 0, a), b), c), d);
    return propagate(invoke(this.handle, position, argv, argc));
  }

  /** As `call`, with any number of arguments. */
  apply(args: Value[]): Value {
    return propagate(this.attempt(args));
  }

  /** As `apply`, but an error is only returned, for the module to handle. */
  attempt(args: Value[] = []): Value {
    if (failure) return failure!;
    const position = mark();
    const argv = reserveCells(args.length);
    for (let i = 0; i < args.length; i++) args[i].encode(cellAt(argv, i));
    return invoke(this.handle, position, argv, args.length);
  }

  retain(): Func {
    retain(this.handle);
    return this;
  }

  release(): void {
    release(this.handle);
  }
}

/** The running program. A parameter of this type is supplied by the runtime, and scripts do not see it. */
@unmanaged
@final
export class Vm {
  /** A global of the program, or an error if there is none or the module was not granted `vm`. */
  global(name: string): Value {
    if (failure) return failure!;
    const position = mark();
    const text = newCell();
    const ret = newCell();
    text.setText(Tag.STRING, name);
    global(text.ptr, text.len, changetype<usize>(ret));
    return takeAnswer(ret, position);
  }

  /** Writes a line to the runtime's error stream. */
  log(line: string): void {
    logLine(line);
  }
}

export function logLine(line: string): void {
  const position = mark();
  const text = newCell();
  text.setText(Tag.STRING, line);
  log(text.ptr, text.len);
  rewind(position);
}
