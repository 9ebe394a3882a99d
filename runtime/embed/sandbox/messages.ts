// What a sandbox and its worker say to each other, and its form as bytes.
import { MAX_TEXT, type Frame } from "../../host/pipe.js";
import type { Port } from "../../host/threads.js";
import { Script } from "../../modules/script.js";
import { CompiledModule } from "../../native/compiled-module.js";
import type { ModuleOptions } from "../../native/options.js";
import type { Limits } from "../../values/meter.js";
import { restore, storedText, type Stored } from "../ahead-of-time.js";
import type { Request } from "../performer.js";
import type { Usage } from "../runtime.js";
import type { Setup } from "../setup.js";

/** A value as a `Peer` writes it: JSON, with its byte strings beside it. */
export interface Parcel {
  readonly json: unknown;
  readonly blobs: Uint8Array[];
}

/** `caller` is the id of the request for which it was printed, or 0. */
export type Chunk = [stream: "stdout" | "stderr", text: string, caller: number];

/** Each is answered by a "settle" with its id. "invoke" goes both ways, and the rest go to the worker. */
export type Operation = Request[0] | "start" | "runProgram" | "dispose";

/** What a request to the worker may say besides. */
export interface Terms {
  /** Which of the worker's runtimes it is for. The first request for one makes it. */
  readonly room?: number;
  /** JSON turns Infinity into null. */
  readonly limits?: Partial<Record<keyof Limits, number | null>>;
  readonly wantsUsage?: boolean;
}

export type Message =
  /** `caller` is the id of the host's request for which the worker asks. */
  | { type: "request"; id: number; operation: Operation; parcel: Parcel; terms?: Terms; caller?: number }
  | { type: "settle"; id: number; failed: boolean; parcel: Parcel; usage?: Usage }
  | { type: "release"; id: number; count: number }
  /** "abandon" says that a promise has been collected, and so will never settle. */
  | { type: "cancel" | "abandon"; id: number }
  /** With no chunks, it only shows that the worker is alive. */
  | { type: "output"; chunks: Chunk[] };

/** A script or a native module, as it crosses. */
export type Code = { readonly stored: string } | { readonly label: string; readonly bytes: Uint8Array };

export function toCode(given: Script | CompiledModule): Code {
  return given instanceof Script ? { stored: storedText(given) } : { label: given.label, bytes: given.bytes };
}

export function fromCode(code: Code): Script | CompiledModule {
  return "stored" in code
    ? restore(JSON.parse(code.stored) as Stored)
    : new CompiledModule(code.bytes, code.label);
}

/** The first message. It alone is cloned as it is, to carry the shared memory. */
export interface Greeting extends Pick<
  Setup,
  "files" | "modulePath" | "grants" | "limits" | "args" | "input" | "interpreted"
> {
  readonly pipe: SharedArrayBuffer | undefined;
  readonly capturesOutput: boolean;
  readonly moduleOptions: Map<string, ModuleOptions>;
  readonly modules: [module: string, code: Code][];
}

const encoder = new TextEncoder();
const decoder = new TextDecoder();

/** A short message is its JSON. Another is bytes: the length of the JSON, the JSON, and then the blobs. */
export function toFrame(message: Message): Frame {
  const blobs = "parcel" in message ? message.parcel.blobs : [];
  const text = JSON.stringify(
    "parcel" in message && blobs.length > 0
      ? { ...message, parcel: { ...message.parcel, blobs: blobs.map(({ length }) => length) } }
      : message,
  );
  if (blobs.length === 0 && text.length <= MAX_TEXT) return text;
  const head = encoder.encode(text);
  const frame = new Uint8Array(blobs.reduce((size, { length }) => size + length, 4 + head.length));
  new DataView(frame.buffer).setUint32(0, head.length);
  let at = 4;
  for (const part of [head, ...blobs]) {
    frame.set(part, at);
    at += part.length;
  }
  return frame;
}

export function fromFrame(frame: Frame): Message {
  if (typeof frame === "string") return JSON.parse(frame) as Message;
  let at = 4 + new DataView(frame.buffer, frame.byteOffset).getUint32(0);
  const message = JSON.parse(decoder.decode(frame.subarray(4, at))) as Message;
  const blobs: unknown[] = "parcel" in message ? message.parcel.blobs : [];
  blobs.forEach((length, i) => (blobs[i] = frame.slice(at, (at += length as number))));
  return message;
}

export function post(port: Port, frame: Frame): void {
  port.post(frame, typeof frame === "string" ? undefined : [frame.buffer]);
}
