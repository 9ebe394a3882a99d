// When the meter asks for the script's data to be measured.
import { afterEach, expect, test, vi } from "vitest";
import { Meter, NO_LIMITS } from "../../runtime/values/meter.js";

const MB = 2 ** 20;
afterEach(() => vi.restoreAllMocks());

function meterOnHeapOf(heapMb) {
  vi.spyOn(process, "memoryUsage").mockReturnValue({ heapUsed: heapMb * MB, external: 0 });
  return new Meter({ ...NO_LIMITS, maxMemoryMb: 100 });
}

/** As optimised code does for its small objects. */
function churn(meter, mb) {
  meter.room -= mb * MB;
  meter.allocate(0);
  return meter.censusDue;
}

test("not for garbage while the whole heap is small, but as soon as it could have filled", () => {
  const meter = meterOnHeapOf(20);
  expect([churn(meter, 101), churn(meter, 81)]).toEqual([false, false]);
  process.memoryUsage.mockReturnValue({ heapUsed: 20 * MB, external: 40 * MB });
  expect([churn(meter, 79), churn(meter, 2)]).toEqual([false, true]);
});

test.for([
  ["the heap is large", 60, () => {}],
  ["the host reports no heap", 0, () => {}],
  ["builtins made values that may not be on the heap yet", 20, (meter) => meter.allocate(40 * MB)],
  ["strings were joined lazily", 20, (meter) => meter.deferCopy(40 * MB)],
  ["modules hold memory", 20, (meter) => meter.claim(40 * MB)],
  ["the data was large when last measured", 20, (meter) => meter.measured(40 * MB)],
])("when %s", ([, heapMb, prepare]) => {
  const meter = meterOnHeapOf(heapMb);
  prepare(meter);
  expect(churn(meter, 101)).toBe(true);
});

test("once joined strings could fill the room, if they were copied", () => {
  const meter = meterOnHeapOf(20);
  const afterJoining = (mb) => (meter.deferCopy(mb * MB), meter.checkClock(), meter.censusDue);
  expect([afterJoining(60), afterJoining(60)]).toEqual([false, true]);
});
