import type { HostMember } from "../../native/host-members.js";
import { isStackOverflow, ScriptError } from "../../syntax/errors.js";
import { messageOf, publicError, ScruffError, type ErrorDetails } from "../error.js";
import { givenMembers, prototypeWith, withMembers, type Members } from "../handle.js";
import type { Body } from "../host-function.js";
import { argumentLimitOf, originalOf, standsFor } from "../methods.js";
import type { Settler } from "../performer.js";
import { checkHostValue } from "../result-size.js";
import type { Usage } from "../runtime.js";
import { Described, shapeOf, variantOf, type Traits } from "../shapes.js";
import { Borrowed, Lent } from "./loans.js";
import type { Message, Operation, Parcel, Terms } from "./messages.js";

type Written = HostMember<unknown>[];

/** Anything but a JSON primitive is an array that starts with its kind. */
type Tagged =
  | ["undefined"]
  | ["number" | "bigint", digits: string]
  | ["bytes", blob: number]
  | ["list", items: unknown[]]
  | ["variant", items: unknown[], tag: string]
  | ["dict", items: unknown[], keys: string[]]
  | ["promise" | "yours", id: number]
  | ["opaque", id: number, type: string, prototype?: unknown]
  | ["prototype", id: number, members: Written | null]
  | ["function", id: number, name: string, mostArguments: number | null, statics: Written | null]
  | ["method", bound: unknown, original: unknown]
  | ["described", opaque: unknown, traits: unknown]
  | ["error", id: number, message: string, details: ErrorDetails, cause: unknown];

/** A promise, and what settles it. Nobody need look at it. */
export function deferred(): [Promise<unknown>, Settler] {
  let settle: Settler = () => {};
  const promise = new Promise(
    (resolve, reject) => (settle = (failed, value) => (failed ? reject : resolve)(value)),
  );
  promise.catch(() => {});
  return [promise, settle];
}

/** Either end of a sandbox's connection. It sends data as a copy, and all else as a handle. */
export abstract class Peer {
  /** Who waits for the answer to each request, and for each of the other side's promises. */
  protected readonly waiting = new Map<number, Settler>();
  private readonly lent = new Lent();
  private readonly borrowed = new Borrowed((id, count) => this.send({ type: "release", id, count }));
  /** This side's promises that the other has not been told the end of. */
  private readonly promised = new Set<number>();
  private readonly abandoned = new FinalizationRegistry<number>(
    (id) => this.promised.delete(id) && this.send({ type: "abandon", id }),
  );

  /** One side starts at 0 and the other at 1, so that their numbers for requests and promises never meet. */
  constructor(private lastId: number) {}

  protected abstract send(message: Message): void;
  /** Stand-ins for what the other side lends. */
  protected abstract standInFunction(mostArguments?: number): Body;
  protected abstract standInOpaque(type: string, prototype?: object): object;
  protected abstract standInPromise(): [Promise<unknown>, Settler];
  /** What the other side's stand-in for opaque data should say that it is. */
  protected abstract opaqueType(value: unknown): string | undefined;

  /** Returns the request's id. Throws if an argument cannot be sent. */
  protected request(
    operation: Operation,
    args: readonly unknown[],
    settle: Settler,
    terms?: Terms,
    caller?: number,
  ): number {
    const id = (this.lastId += 2);
    this.send({ type: "request", id, operation, parcel: this.pack(args), terms, caller });
    this.waiting.set(id, settle);
    return id;
  }

  protected answer(id: number, failed: boolean, value: unknown, usage?: Usage): void {
    try {
      this.send({ type: "settle", id, failed, parcel: this.pack(value), usage });
    } catch (thrown) {
      const error = thrown instanceof ScriptError ? publicError(thrown) : new Error(messageOf(thrown));
      this.send({ type: "settle", id, failed: true, parcel: this.pack(error), usage });
    }
  }

  protected answerLater(id: number, promise: Promise<unknown>): void {
    this.promised.add(id);
    this.abandoned.register(promise, id);
    promise.then(
      (value) => this.promised.delete(id) && this.answer(id, false, value),
      (thrown: unknown) => this.promised.delete(id) && this.answer(id, true, thrown),
    );
  }

  /** Handles the messages that mean the same on both sides. */
  protected receive(message: Message): void {
    if (message.type === "release") this.lent.release(message.id, message.count);
    if (message.type === "abandon") this.waiting.delete(message.id);
    if (message.type !== "settle") return;
    const settle = this.waiting.get(message.id);
    this.waiting.delete(message.id);
    // Even an answer that nobody wants is unpacked, so that its handles are released.
    const value = this.unpack(message.parcel);
    settle?.(message.failed, value);
  }

  private pack(outermost: unknown): Parcel {
    const blobs: Uint8Array[] = [];
    let listed: Set<object> | undefined;
    // Once in a parcel, so that many objects of one type cost no more for its having many methods.
    const membersOf = (holder: object): Written | null => {
      const members = givenMembers.get(holder);
      if (!members || listed?.has(holder)) return null;
      (listed ??= new Set()).add(holder);
      return members.map(([name, role, body]) => [name, role, lend(body)]);
    };
    const lendHandle = (handle: object, type: string): Tagged => {
      const id = this.lent.lend("opaque", handle);
      const prototype = Object.getPrototypeOf(handle) as object;
      if (!givenMembers.has(prototype)) return ["opaque", id, type];
      return [
        "opaque",
        id,
        type,
        ["prototype", this.lent.lend("prototype", prototype), membersOf(prototype)],
      ];
    };
    const lend = (body: Body): Tagged => [
      "function",
      this.lent.lend("function", body),
      body.name,
      argumentLimitOf(body) ?? null,
      membersOf(body),
    ];
    const write = (value: unknown, depth: number): Tagged | string | number | boolean | null => {
      if (value === null || typeof value === "string" || typeof value === "boolean") return value;
      if (value === undefined) return ["undefined"];
      if (typeof value === "bigint") return ["bigint", String(value)];
      if (typeof value === "symbol") return ["opaque", this.lent.lend("opaque", value), ""];
      if (typeof value === "number") {
        if (Object.is(value, -0)) return ["number", "-0"];
        return Number.isFinite(value) ? value : ["number", String(value)];
      }
      const yours = this.borrowed.idOf(value);
      if (yours !== undefined) return ["yours", yours];
      if (typeof value === "function") {
        const original = originalOf(value as Body);
        return original === value ? lend(original) : ["method", lend(value as Body), lend(original)];
      }
      const type = this.opaqueType(value);
      if (type !== undefined) return lendHandle(value, type);
      checkHostValue(value, depth);
      const inner = (item: unknown): unknown => write(item, depth + 1);
      if (value instanceof Error) {
        const [details, cause] = value instanceof ScruffError ? [{ ...value }, value.cause] : [{}];
        return ["error", this.lent.lend("opaque", value), messageOf(value), details, inner(cause)];
      }
      const shape = shapeOf(value);
      switch (shape.kind) {
        case "bytes":
          return ["bytes", blobs.push(shape.bytes) - 1];
        case "list":
          return ["list", Array.from(shape.items, inner)];
        case "variant":
          return ["variant", shape.items.map(inner), shape.tag];
        case "dict":
          return ["dict", shape.entries.map(([, item]) => inner(item)), shape.entries.map(([key]) => key)];
        case "opaque": {
          const opaque: Tagged = ["opaque", this.lent.lend("opaque", shape.data), ""];
          return shape.traits ? ["described", opaque, inner(shape.traits)] : opaque;
        }
        case "promise":
          this.answerLater((this.lastId += 2), shape.promise);
          return ["promise", this.lastId];
      }
    };
    try {
      // A request wraps its values in a few arrays, which are not the user's nesting.
      return { json: write(outermost, -4), blobs };
    } catch (thrown) {
      if (thrown instanceof ScriptError || isStackOverflow(thrown)) throw thrown;
      // A getter threw it. Only an error is sure to cross in its turn.
      const cause = thrown instanceof Error ? thrown : undefined;
      throw new ScriptError(thrown instanceof ScruffError ? thrown.kind : "BASIC", messageOf(thrown), {
        cause,
      });
    }
  }

  protected unpack({ json, blobs }: Parcel): unknown {
    // They are read even if their holder has a stand-in already, since every loan is counted.
    const readMembers = (members: Written | null): Members | undefined =>
      members?.map(([name, role, body]) => [name, role, read(body) as Body]);
    const read = (written: unknown): unknown => {
      if (!Array.isArray(written)) return written;
      const item = written as Tagged;
      switch (item[0]) {
        case "undefined":
          return undefined;
        case "number":
          return Number(item[1]);
        case "bigint":
          return BigInt(item[1]);
        case "bytes":
          return blobs[item[1]];
        case "list":
          return item[1].map(read);
        case "variant":
          return variantOf(item[2], item[1].map(read));
        case "dict":
          return Object.fromEntries(item[2].map((key, i) => [key, read(item[1][i])]));
        case "yours":
          return this.lent.get(item[1]);
        case "function": {
          const statics = readMembers(item[4]);
          return this.borrowed.borrow(item[1], () => {
            const body = standsFor(this.standInFunction(item[3] ?? undefined));
            Object.defineProperty(body, "name", { value: item[2] });
            return statics ? withMembers(body, statics) : body;
          });
        }
        case "prototype": {
          const members = readMembers(item[2]);
          return this.borrowed.borrow(item[1], () => prototypeWith(members ?? []));
        }
        case "method":
          return standsFor(read(item[1]) as Body, read(item[2]) as Body);
        case "described":
          return new Described(read(item[1]), read(item[2]) as Traits);
        case "opaque": {
          const prototype = read(item[3]) as object | undefined;
          return this.borrowed.borrow(item[1], () => this.standInOpaque(item[2], prototype));
        }
        case "error": {
          const cause = read(item[4]);
          return this.borrowed.borrow(item[1], () => new ScruffError(item[2], { ...item[3], cause }));
        }
        case "promise": {
          const [promise, settle] = this.standInPromise();
          this.waiting.set(item[1], settle);
          return promise;
        }
      }
    };
    return read(json);
  }
}
