import type { Address, Handle, Operation, Reply, RequestOf, ResultOf } from "../../host/operations.js";
import { fail } from "../../syntax/errors.js";
import { MAX_TIMEOUT_MS } from "../../values/budget.js";
import type { Vm } from "../../values/vm.js";
import { inRange } from "../support/arguments.js";
import type { Waits } from "./waits.js";

/** One runtime may not use up the descriptors of the whole process. */
const MAX_HANDLES = 1024;

function handleTable(vm: Vm): { open: Set<Handle>; counted: Set<Handle>; dispose(): void } {
  const open = new Set<Handle>();
  return { open, counted: new Set(), dispose: () => open.forEach((handle) => vm.host.outside.close(handle)) };
}

/** Runtimes may share a host, so their handles must differ. */
let lastHandle = 0;

/** A request, socket or process that the host looks after. It is closed with the runtime at the latest. */
export class Remote {
  readonly handle = ++lastHandle;

  /** One that is not `counted` towards the limit must be bounded by its maker. */
  constructor(
    private readonly vm: Vm,
    { counted = true } = {},
  ) {
    const table = vm.state(handleTable);
    if (counted && table.counted.size >= MAX_HANDLES)
      fail("IO", `Too many open sockets, requests and processes (the limit is ${MAX_HANDLES})`);
    table.open.add(this.handle);
    if (counted) table.counted.add(this.handle);
  }

  /** `what` begins the message of a failure. */
  *ask<Name extends Operation>(
    operation: Name,
    request: RequestOf<Name>,
    what: string,
  ): Waits<ResultOf<Name>> {
    const { outside } = this.vm.host;
    const answered = this.vm.tasks.expect(outside.source);
    let reply!: Reply<ResultOf<Name>>;
    const withdraw = outside.start(operation, this.handle, request, (given) => {
      reply = given;
      answered.resolve(null);
    });
    answered.onSettled(withdraw);
    try {
      yield answered;
    } finally {
      answered.resolve(null);
    }
    this.vm.meter.checkClock();
    if ("failure" in reply) fail(reply.failure.kind, `${what}: ${reply.failure.reason}`);
    return reply.result;
  }

  open<Name extends Operation>(
    operation: Name,
    request: RequestOf<Name>,
    what: string,
  ): Waits<ResultOf<Name>> {
    return this.opening(this.ask(operation, request, what));
  }

  /** Closes this if the steps that open it fail. */
  *opening<T>(steps: Waits<T>): Waits<T> {
    let opened = false;
    try {
      const result = yield* steps;
      opened = true;
      return result;
    } finally {
      if (!opened) this.close();
    }
  }

  close(): void {
    const { open, counted } = this.vm.state(handleTable);
    counted.delete(this.handle);
    if (open.delete(this.handle)) this.vm.host.outside.close(this.handle);
  }
}

/** It need not mind the run's own time limit, which closes what the run has open. */
export function outsideTimeout(milliseconds: number): number {
  return Math.min(milliseconds, MAX_TIMEOUT_MS);
}

/** Checks the grant, and says whether the host must also turn out to be a public one. */
export function requireDestination(vm: Vm, builtin: string, host: string, port: number): boolean {
  const { permissions } = vm;
  permissions.requireHost("net-client", host, port, builtin);
  return permissions.publicOnly && permissions.grants["net-client"] === true;
}

/** The host is held to plain characters, so that the system resolves the very name that was granted. */
export function addressOf(builtin: string, host: string, port: number, lowestPort: number): Address {
  const bare = host.replace(/^\[(.*)\]$/, "$1");
  if (!/^([\w.-]{1,255}|[\da-f.]*:[\da-f:.]+(%\w+)?)$/i.test(bare)) {
    fail("INVALID_ARGUMENT", `${builtin}: '${host}' is not a host name or an IP address`);
  }
  return { host: bare, port: inRange(`${builtin}: port`, port, lowestPort, 65535) };
}
