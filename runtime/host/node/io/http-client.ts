import type { ClientRequest, IncomingMessage } from "node:http";
import type { BodyPart, Header, HttpRequest } from "../../operations.js";
import { load } from "../builtins.js";
import { lookupFor } from "./destinations.js";
import {
  bodyOf,
  canDecompress,
  codingsOf,
  headersOf,
  http,
  isCorrupt,
  MAX_HEADER_BYTES,
  toWire,
} from "./http-messages.js";
import { find, joined, Refusal, register, Resource, type Handlers } from "./resources.js";

/** A body comes to the script in parts of about this size, and is not read further ahead. */
const PART_BYTES = 256 * 1024;

/** Servers often label a .gz file as compressed in transit too. Whoever fetches one wants the file. */
function isArchive(url: URL, { headers }: IncomingMessage): boolean {
  return /^application\/(x-)?gzip\b/i.test(headers["content-type"] ?? "") || /\.t?gz$/i.test(url.pathname);
}

class Exchange extends Resource {
  head: { status: number; headers: Header[] } | undefined;
  private readonly request: ClientRequest;
  private readonly timer: NodeJS.Timeout;
  private chunks: Buffer[] = [];
  private bytes = 0;
  private ended = false;

  constructor({ url, method, headers, body, timeoutMs, publicOnly, asFile }: HttpRequest) {
    super();
    const target = new URL(url);
    const client = target.protocol === "https:" ? (load("node:https") as typeof http) : http;
    const lookup = lookupFor(target.hostname.replace(/^\[|\]$/g, ""), publicOnly);
    // A connection of its own, as on Kujo: a kept one may have been closed by the server, and fail a request.
    const options = { method, lookup, agent: false, maxHeaderSize: MAX_HEADER_BYTES };
    this.request = client.request(target, options, (response) => {
      // These have no body, or a piece that means nothing alone.
      const isWhole = method !== "HEAD" && ![204, 206, 304].includes(response.statusCode ?? 0);
      const codings = isWhole ? codingsOf(response) : [];
      const staysAsSent = asFile && (isArchive(target, response) || !canDecompress(codings));
      this.receive(response, staysAsSent ? [] : codings).catch(this.fail);
    });
    // Otherwise Node drops those past 2,000 without a word.
    this.request.maxHeadersCount = 0;
    this.request.on("error", this.fail);
    this.request.on(
      "close",
      () => this.head || this.fail(new Refusal("the connection closed without a reply")),
    );
    const wire = toWire(headers, body?.length);
    // The script's own Host or Authorization replaces the one that Node took from the URL.
    for (const name of ["host", "authorization"])
      if (wire.some(([given]) => given.toLowerCase() === name)) this.request.removeHeader(name);
    for (const [name, value] of wire) this.request.appendHeader(name, value);
    if (body) this.request.write(body);
    this.request.end();
    this.timer = setTimeout(() => {
      this.fail(new Refusal("timed out"));
      this.release();
    }, timeoutMs);
  }

  nextPart(): Promise<BodyPart> {
    return this.until(() => {
      if (!this.ended && this.bytes < PART_BYTES) return undefined;
      const part = { bytes: joined(this.chunks), last: this.ended };
      this.chunks = [];
      this.bytes = 0;
      queueMicrotask(this.changed);
      return part;
    });
  }

  release(): void {
    clearTimeout(this.timer);
    this.request.destroy();
  }

  private async receive(response: IncomingMessage, codings: string[]): Promise<void> {
    if (!canDecompress(codings))
      throw new Refusal(`the body is compressed with ${codings.join(", ")}, which cannot be read`);
    this.head = { status: response.statusCode ?? 0, headers: headersOf(response, codings) };
    this.changed();
    try {
      for await (const chunk of bodyOf(response, codings)) {
        this.chunks.push(chunk);
        if ((this.bytes += chunk.length) < PART_BYTES) continue;
        this.changed();
        await this.until(() => this.bytes === 0 || undefined);
      }
    } catch (error) {
      throw new Refusal(
        isCorrupt(error)
          ? `the body is not valid ${codings.join(", ")} data`
          : "the connection closed before the end of the body",
      );
    }
    this.ended = true;
    this.changed();
  }
}

export const handlers: Handlers = {
  async httpSend(handle, request) {
    const exchange = register(handle, new Exchange(request));
    return { ...(await exchange.until(() => exchange.head)), body: await exchange.nextPart() };
  },
  httpRead: (handle) => find(handle, Exchange).nextPart(),
};
