import { fail } from "../syntax/errors.js";

/** Fetches something that the embedder named. A script's own requests are checked, and do not come this way. */
export async function download(url: URL): Promise<Uint8Array> {
  const unreachable = (): never => fail("IO", `Cannot read ${url.href}: the request failed`);
  const response = await fetch(url).catch(unreachable);
  if (!response.ok) fail("IO", `Cannot read ${url.href}: HTTP status ${response.status}`);
  return new Uint8Array(await response.arrayBuffer().catch(unreachable));
}
