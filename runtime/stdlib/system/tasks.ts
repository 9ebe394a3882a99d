import { fail, ScriptError } from "../../syntax/errors.js";
import { native, waiting, type Builtin } from "../../values/builtin.js";
import type { Callable, Steps } from "../../values/callable.js";
import { share, shareEach } from "../../values/container.js";
import { Future } from "../../values/future.js";
import { List } from "../../values/list.js";
import { reserveItems, spend } from "../../values/meter.js";
import { Opaque } from "../../values/opaque.js";
import { typeName } from "../../values/types.js";
import type { Visit } from "../../values/value.js";
import type { Vm } from "../../values/vm.js";
import { inRange } from "../support/arguments.js";
import { building, follow, inBackground, prefixed, waitUnless } from "./waits.js";

declare module "../../values/native-types.js" {
  interface NativeTypes {
    taskhandle: TaskHandle;
  }
}

class TaskHandle extends Opaque {
  readonly typeName = "taskhandle";

  constructor(readonly outcome: Future) {
    super();
  }

  override trace(visit: Visit): number {
    visit(this.outcome);
    return 0;
  }
}

const cancellation = (): ScriptError => new ScriptError("BASIC", "Task was cancelled");

const taskBody = waiting(
  "task(f: func) -> any",
  "Calls a function and awaits its result.",
  function* (f, vm) {
    const result = yield* vm.callSteps(f, []);
    if (!(result instanceof Future)) return result;
    try {
      return yield result;
    } finally {
      // An async function runs as a task of its own, which must end with this one.
      result.reject(cancellation());
    }
  },
);

const taskPool = (): { size: number } => ({ size: 256 });

export function concurrency(vm: Vm, builtin: string, limit: number | undefined): number {
  return inRange(`${builtin}: limit`, limit ?? vm.state(taskPool).size, 1);
}

/** Resolves when all have, and rejects with the first failure. */
function whenAll(futures: readonly Future[], word = (error: ScriptError, _index: number) => error): Future {
  const all = new Future();
  let left = futures.length;
  futures.forEach((future, index) =>
    future.onSettled(() => {
      if (future.error) all.reject(word(future.error, index));
      else if (--left === 0) all.resolve(new List(futures.map(({ value }) => value)));
    }),
  );
  return futures.length === 0 ? all.resolve(new List([])) : all;
}

/** Each lane takes the next item when it is free, so a mapper that never waits needs only one. */
function mapInLanes(vm: Vm, list: List, mapper: Callable, limit: number, keeps: boolean): Future {
  reserveItems(list.items.length);
  const slots = new List(shareEach(list.items.slice()));
  const { items } = slots;
  let next = 0;
  function* lane(): Steps {
    try {
      while (next < items.length) {
        const index = next++;
        spend(1);
        const result = yield* vm.callSteps(mapper, [items[index]]);
        items[index] = share(result instanceof Future ? yield result : result);
      }
      return null;
    } finally {
      next = items.length;
    }
  }
  function* runLanes(): Steps {
    const lanes: Future[] = [];
    while (lanes.length < limit && next < items.length) lanes.push(vm.tasks.run(lane()));
    yield whenAll(lanes);
    return keeps ? slots : null;
  }
  return vm.tasks.run(building(vm, slots, runLanes()));
}

function gatherer(name: string, doc: string): Builtin {
  return native(`${name as "name"}(promises: array, limit?: int) -> promise`, doc, ({ items }, limit, vm) => {
    concurrency(vm, name, limit);
    const futures = items.map((item, index) => {
      if (item instanceof Future) return item;
      fail("INVALID_ARGUMENT", `${name}: element ${index} is not a promise, but ${typeName(item)}`);
    });
    return whenAll(futures, (error, index) => prefixed(`Promise ${index} rejected`, error));
  });
}

function mapper(name: string, doc: string, keeps: boolean): Builtin {
  return native(
    `${name as "name"}(items: array, f: func, limit?: int) -> promise`,
    doc,
    (items, f, limit, vm) => mapInLanes(vm, items, f, concurrency(vm, name, limit), keeps),
  );
}

export const taskBuiltins: readonly Builtin[] = [
  waiting(
    "sleep(milliseconds: float) -> int",
    "Waits while other tasks run, and returns 0.",
    function* (milliseconds, vm) {
      yield vm.tasks.after(inRange("sleep: milliseconds", milliseconds, 0));
      return 0;
    },
    { capability: "clock" },
  ),
  native(
    "async_sleep(milliseconds: int) -> promise",
    "A promise that resolves to null after the time.",
    (milliseconds, vm) => vm.tasks.after(inRange("async_sleep: milliseconds", milliseconds, 0)),
    { capability: "clock" },
  ),
  native(
    "async_timeout(promise: promise, milliseconds: int) -> promise",
    "A promise with the same outcome, unless the time passes first: then it fails.",
    (promise, milliseconds, vm) => {
      const timer = vm.tasks.after(inRange("async_timeout: milliseconds", milliseconds, 1));
      function* race(): Steps {
        if (!(yield* waitUnless(promise, timer))) fail("BASIC", `Timeout after ${milliseconds}ms`);
        return promise.outcome();
      }
      return inBackground(vm, race());
    },
    { capability: "clock" },
  ),
  gatherer("promise_all", "A promise of all the results, in order. It fails as soon as one of them does."),
  gatherer("await_all", "Another name for `promise_all`."),
  mapper("parallel_map", "A promise of `f` of each item, with up to `limit` calls waiting at once.", true),
  mapper("par_map", "Another name for `parallel_map`.", true),
  mapper("par_each", "Like `parallel_map`, but the promise resolves to null.", false),
  native(
    "spawn_task(f: func) -> taskhandle",
    "Starts a function as a task.",
    (f, vm) => new TaskHandle(vm.tasks.start(taskBody, [f])),
  ),
  native("await_task(task: taskhandle) -> promise", "A promise of the task's result.", (task) =>
    follow(new Future(), task.outcome),
  ),
  native(
    "cancel_task(task: taskhandle) -> bool",
    "Stops a task, and says whether it was still running.",
    (task) => {
      if (task.outcome.settled) return false;
      task.outcome.observed = true;
      task.outcome.reject(cancellation());
      return true;
    },
  ),
  native(
    "set_task_pool_size(size: int) -> int",
    "Sets the default `limit` of the parallel helpers, and returns the one before.",
    (size, vm) => {
      const pool = vm.state(taskPool);
      const previous = pool.size;
      pool.size = inRange("set_task_pool_size: size", size, 1, Number.MAX_SAFE_INTEGER);
      return previous;
    },
  ),
  native(
    "get_task_pool_size() -> int",
    "The default `limit` of the parallel helpers.",
    (vm) => vm.state(taskPool).size,
  ),
];
