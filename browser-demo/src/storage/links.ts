// A link is `#code=` and a serialized workspace, deflated, in URL-safe Base64. No server ever sees a fragment.
import type { Workspace } from "../workspace.js";
import { fromBase64, parse, serialize, toBase64, Unreadable } from "./format.js";

const PREFIX = "#code=";
/** A short link must not inflate to more than the page can hold. */
const MAX_INFLATED_BYTES = 8 * 1024 * 1024;
/** Safely within what browsers take as an address. */
const MAX_LINK_LENGTH = 500_000;

export function isLink(fragment: string): boolean {
  return fragment.startsWith(PREFIX);
}

/** Undefined if the workspace is too large for a link. */
export async function toFragment(workspace: Workspace): Promise<string | undefined> {
  const json = new Blob([serialize(workspace)]);
  const deflated = await new Response(
    json.stream().pipeThrough(new CompressionStream("deflate")),
  ).arrayBuffer();
  const code = toBase64(new Uint8Array(deflated))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");
  return json.size > MAX_INFLATED_BYTES || code.length > MAX_LINK_LENGTH ? undefined : PREFIX + code;
}

async function inflate(code: string): Promise<string> {
  const deflated = new Blob([fromBase64(code.replaceAll("-", "+").replaceAll("_", "/"))]);
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform: (chunk, output) =>
      (size += chunk.length) > MAX_INFLATED_BYTES ? output.error() : output.enqueue(chunk),
  });
  return new Response(
    deflated.stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit),
  ).text();
}

/** Rejects with Unreadable. */
export async function fromFragment(fragment: string): Promise<Workspace> {
  return parse(await inflate(fragment.slice(PREFIX.length)).catch(() => Promise.reject(new Unreadable())));
}
