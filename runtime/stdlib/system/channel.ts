import { native, waiting, type Builtin } from "../../values/builtin.js";
import { share } from "../../values/container.js";
import type { Future } from "../../values/future.js";
import { grow, ITEM_BYTES } from "../../values/meter.js";
import type { Value, Visit } from "../../values/value.js";
import type { Vm } from "../../values/vm.js";
import { methodsOf, WithMethods, type Methods } from "./methods.js";

declare module "../../values/native-types.js" {
  interface NativeTypes {
    channel: Channel;
  }
}

/** A sender that gets this far ahead lets other tasks run. */
const TURN_ITEMS = 256;

export class Channel extends WithMethods {
  readonly typeName = "channel";
  private items: Value[] = [];
  private head = 0;
  private readonly receivers = new Set<Future>();

  protected get methods(): Methods {
    return channelMethods;
  }

  get backlog(): number {
    return this.items.length - this.head;
  }

  send(value: Value): void {
    for (const receiver of this.receivers) {
      this.receivers.delete(receiver);
      if (!receiver.settled) return void receiver.resolve(value);
    }
    grow(ITEM_BYTES, this.items.length * ITEM_BYTES);
    this.items.push(share(value));
  }

  *receive(vm: Vm): Generator<Future, Value, Value> {
    if (this.backlog > 0) return this.take();
    const receiver = vm.tasks.unlessStalled();
    this.receivers.add(receiver);
    try {
      return yield receiver;
    } finally {
      // A receiver that was cancelled must not swallow the next value.
      this.receivers.delete(receiver.resolve(null));
    }
  }

  override trace(visit: Visit): number {
    for (const item of this.items) visit(item);
    return this.items.length * ITEM_BYTES;
  }

  private take(): Value {
    const value = this.items[this.head];
    this.items[this.head++] = null;
    if (this.head * 2 >= this.items.length) {
      this.items = this.items.slice(this.head);
      this.head = 0;
    }
    return value;
  }
}

const channelMethods = methodsOf([
  waiting(
    "send(channel: channel, value: any) -> bool",
    "Queues a value for a receiver.",
    function* (channel, value, vm) {
      channel.send(value);
      if (channel.backlog > 0 && channel.backlog % TURN_ITEMS === 0) yield vm.tasks.after(0);
      return true;
    },
    { constantTime: true },
  ),
  waiting(
    "receive(channel: channel) -> any",
    "Waits for the next value. Gives null if nothing is left that could send one.",
    (channel, vm) => channel.receive(vm),
    { constantTime: true },
  ),
]);

export const channelBuiltins: readonly Builtin[] = [
  native(
    "channel() -> channel",
    "A queue between tasks, with the methods `send(value)` and `receive()`.",
    () => new Channel(),
  ),
];
