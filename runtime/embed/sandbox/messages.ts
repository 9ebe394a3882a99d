// What a sandbox and its worker say to each other, and its form as bytes.
import type { ModuleOptions } from "../../native/options.js";
import type { Setup } from "../setup.js";

/** A value as a `Peer` writes it: JSON, with its byte strings beside it. */
export interface Parcel {
  readonly json: unknown;
  readonly blobs: Uint8Array[];
}

export type Chunk = [stream: "stdout" | "stderr", text: string];

/** Each is answered by a "settle" with its id. "invoke" goes both ways, and the rest go to the worker. */
export type Operation = "start" | "run" | "runProgram" | "runFile" | "call" | "get" | "invoke" | "dispose";

export type Message =
  | { type: "request"; id: number; operation: Operation; parcel: Parcel }
  | { type: "settle"; id: number; failed: boolean; parcel: Parcel }
  | { type: "release"; id: number; count: number }
  | { type: "cancel"; id: number }
  /** With no chunks, it only shows that the worker is alive. */
  | { type: "output"; chunks: Chunk[] };

/** The first message. It alone is cloned as it is, to carry the shared memory. */
export interface Greeting extends Pick<
  Setup,
  "files" | "modulePath" | "grants" | "limits" | "args" | "input" | "interpreted"
> {
  readonly pipe: SharedArrayBuffer | undefined;
  readonly capturesOutput: boolean;
  readonly moduleOptions: Map<string, ModuleOptions>;
  readonly modules: { module: string; label: string; code: string | Uint8Array }[];
}

const encoder = new TextEncoder();
const decoder = new TextDecoder();

/** A blocked worker can receive only bytes. They are the length of the JSON, the JSON, and then the blobs. */
export function toFrame(message: Message): Uint8Array<ArrayBuffer> {
  const { json = null, blobs = [] } = "parcel" in message ? message.parcel : {};
  const head = encoder.encode(
    JSON.stringify([{ ...message, parcel: undefined }, json, blobs.map(({ length }) => length)]),
  );
  const frame = new Uint8Array(blobs.reduce((size, { length }) => size + length, 4 + head.length));
  new DataView(frame.buffer).setUint32(0, head.length);
  let at = 4;
  for (const part of [head, ...blobs]) {
    frame.set(part, at);
    at += part.length;
  }
  return frame;
}

export function fromFrame(frame: Uint8Array): Message {
  let at = 4 + new DataView(frame.buffer, frame.byteOffset).getUint32(0);
  const [message, json, lengths] = JSON.parse(decoder.decode(frame.subarray(4, at))) as [
    Message,
    unknown,
    number[],
  ];
  return Object.assign(message, {
    parcel: { json, blobs: lengths.map((length) => frame.slice(at, (at += length))) },
  });
}
