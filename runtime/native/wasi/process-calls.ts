// The system calls for time, chance, the environment and the end.
import { Fault } from "../errors.js";
import { call, type System, type SystemCall } from "./calls.js";
import { refuse } from "./errno.js";

const REAL_TIME = 0;
const LAST_CLOCK = 3;
const SUBSCRIPTION_BYTES = 48;
const EVENT_BYTES = 32;
const MAX_SUBSCRIPTIONS = 1024;
const CLOCK_EVENT = 0;
const ABSOLUTE_TIME = 1;
/** A sleep wakes this often to see whether the run has been stopped. */
const NAP_MS = 10;

/** In nanoseconds. The processor's clocks are given the monotonic time. */
function now(clock: number): bigint {
  if (clock > LAST_CLOCK) refuse("EINVAL");
  const ms = performance.now() + (clock === REAL_TIME ? performance.timeOrigin : 0);
  return BigInt(Math.floor(ms * 1000)) * 1000n;
}

/** Where the thread may not stop, as on a page, it spins. */
function sleep({ account, host }: System, milliseconds: number): void {
  const end = performance.now() + milliseconds;
  // Otherwise a fuel limit alone would allow a sleep of centuries.
  account.spend(Math.min(Math.ceil(milliseconds), 2 ** 30));
  for (let left = milliseconds; left > 0; left = end - performance.now()) {
    host.block?.(Math.min(left, NAP_MS));
    account.meter.checkClock();
  }
}

/** Files and terminals are always ready, so the only waiting is for the earliest clock. */
function poll(system: System, input: number, output: number, count: number, out: number): void {
  const { guest } = system;
  if (count === 0 || count > MAX_SUBSCRIPTIONS) refuse("EINVAL");
  system.account.spend(8 * count);
  const events = Array.from({ length: count }, (_, i) => {
    const record = guest.record(input + i * SUBSCRIPTION_BYTES, SUBSCRIPTION_BYTES);
    const type = record.getUint8(8);
    let wait = type === CLOCK_EVENT ? record.getBigUint64(24, true) : 0n;
    if (type === CLOCK_EVENT && record.getUint16(40, true) & ABSOLUTE_TIME)
      wait -= now(record.getUint32(16, true));
    return { userData: record.getBigUint64(0, true), type, waitMs: Math.max(0, Number(wait) / 1e6) };
  });
  const soonest = Math.min(...events.map(({ waitMs }) => waitMs));
  sleep(system, soonest);
  const due = events.filter(({ waitMs }) => waitMs === soonest);
  due.forEach(({ userData, type }, i) => {
    const record = guest.blank(output + i * EVENT_BYTES, EVENT_BYTES);
    record.setBigUint64(0, userData, true);
    record.setUint8(10, type);
  });
  guest.setU32(out, due.length);
}

/** Each granted variable as `NAME=value`. */
function environment({ account, host, permissions }: System): string[] {
  if (!permissions.has("env-read")) return [];
  account.meter.checkClock();
  return Array.from(host.environment)
    .filter(([name]) => permissions.allowsVariable("env-read", name))
    .map(([name, value]) => `${name}=${value}`);
}

/** The two calls that give a list of C strings: its sizes, and then itself. */
function listCalls(list: (system: System) => string[]): [sizes: SystemCall, get: SystemCall] {
  const encoded = (system: System): Uint8Array[] =>
    list(system).map((text) => new TextEncoder().encode(`${text}\0`));
  return [
    call("ii", (system, count, size) => {
      const entries = encoded(system);
      system.guest.setU32(count, entries.length);
      system.guest.setU32(
        size,
        entries.reduce((sum, entry) => sum + entry.length, 0),
      );
    }),
    call("ii", (system, pointers, buffer) => {
      encoded(system).forEach((entry, i) => {
        system.guest.setU32(pointers + 4 * i, buffer);
        system.guest.bytes(buffer, entry.length).set(entry);
        buffer += entry.length;
      });
    }),
  ];
}

const [args_sizes_get, args_get] = listCalls(({ name }) => [name]);
const [environ_sizes_get, environ_get] = listCalls(environment);

export const PROCESS_CALLS = {
  args_sizes_get,
  args_get,
  environ_sizes_get,
  environ_get,
  clock_res_get: call("ii", ({ guest }, clock, out) =>
    guest.setU64(out, clock > LAST_CLOCK ? refuse("EINVAL") : 1000),
  ),
  clock_time_get: call("iIi", ({ guest }, clock, _precision, out) => guest.setU64(out, now(clock))),
  random_get: call("ii", ({ guest }, address, length) => {
    for (const piece of guest.pieces(address, length)) crypto.getRandomValues(piece);
  }),
  poll_oneoff: call("iiii", poll),
  sched_yield: call("", () => {}),
  proc_exit: call(
    "i",
    (_system, status) => {
      throw new Fault(`called exit with status ${status | 0}`, status | 0);
    },
    "",
  ),
};
