// What the client and the server do alike with a message's headers and body.
import { isUtf8 } from "node:buffer";
import type { IncomingMessage } from "node:http";
import type { Readable, Transform } from "node:stream";
import type { Header } from "../../operations.js";
import { codeOf, load } from "../builtins.js";

export const http = load("node:http") as typeof import("node:http");

/** Node's own limit is 16 KB, which a few cookies or one token can pass. */
export const MAX_HEADER_BYTES = 512 * 1024;

/** Node gives the bytes as Latin-1. They are read as UTF-8 if they can be. */
function fromWire(text: string): string {
  const bytes = Buffer.from(text, "latin1");
  return isUtf8(bytes) ? bytes.toString() : text;
}

/** Those that describe a compression that is being undone are left out. */
export function headersOf({ rawHeaders }: IncomingMessage, codings: readonly string[]): Header[] {
  const headers: Header[] = [];
  for (let i = 0; i < rawHeaders.length; i += 2) headers.push([rawHeaders[i], fromWire(rawHeaders[i + 1])]);
  return codings.length > 0
    ? headers.filter(([name]) => !/^content-(encoding|length)$/i.test(name))
    : headers;
}

/**
 * Values go out as UTF-8. Once Node knows the body's length, it decodes Content-Disposition again and keeps the low byte
 * of each character, so that U+4E0D U+4E0A becomes a line break. So the length comes last, and `end` must not get the body.
 */
export function toWire(headers: readonly Header[], length: number | undefined): Header[] {
  const encoded = headers.map(([name, value]): Header => [name, Buffer.from(value).toString("latin1")]);
  return length === undefined ? encoded : [...encoded, ["Content-Length", String(length)]];
}

type Zlib = typeof import("node:zlib");

const DECOMPRESSORS = new Map<string, (zlib: Zlib, firstByte: number) => Transform>([
  ["gzip", (zlib) => zlib.createGunzip()],
  ["x-gzip", (zlib) => zlib.createGunzip()],
  ["br", (zlib) => zlib.createBrotliDecompress()],
  // Some servers leave out zlib's header, whose low four bits are 8.
  ["deflate", (zlib, firstByte) => ((firstByte & 15) === 8 ? zlib.createInflate() : zlib.createInflateRaw())],
]);

/** The body's compressions, outermost first. As in browsers, other words, such as `identity` or `utf-8`, mean nothing. */
export function codingsOf({ headers }: IncomingMessage): string[] {
  const words = headers["content-encoding"]?.toLowerCase().split(/\s*,\s*/) ?? [];
  return words.filter((word) => DECOMPRESSORS.has(word) || /^(zstd|(x-)?compress)$/.test(word)).reverse();
}

export function canDecompress(codings: readonly string[]): boolean {
  // Each layer has buffers of its own, and no honest sender uses many.
  return codings.length <= 4 && codings.every((coding) => DECOMPRESSORS.has(coding));
}

/** The body in chunks, decompressed only as fast as they are taken. An empty body is empty in any coding. */
export function bodyOf(message: Readable, codings: readonly string[]): AsyncIterable<Buffer> {
  return codings.reduce<AsyncIterable<Buffer>>(decompressed, message.iterator({ destroyOnReturn: false }));
}

async function* decompressed(source: AsyncIterable<Buffer>, coding: string): AsyncGenerator<Buffer> {
  const chunks = source[Symbol.asyncIterator]();
  const first = await chunks.next();
  const create = DECOMPRESSORS.get(coding);
  if (first.done || !create) return;
  const stream = create(load("node:zlib") as Zlib, first.value[0]);
  stream.write(first.value);
  // The reader of the stream is given its failure.
  yield* (load("node:stream") as typeof import("node:stream")).pipeline(
    { [Symbol.asyncIterator]: () => chunks },
    stream,
    () => {},
  );
}

export function isCorrupt(error: unknown): boolean {
  return /^(Z_|ERR__ERROR_|ERR_PADDING)/.test(codeOf(error) ?? "");
}
