import type { IncomingMessage, Server, ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { IncomingRequest } from "../../operations.js";
import {
  bodyOf,
  canDecompress,
  codingsOf,
  headersOf,
  http,
  MAX_HEADER_BYTES,
  toWire,
} from "./http-messages.js";
import { close, find, joined, register, Resource, type Handlers } from "./resources.js";

/** Requests beyond this many that wait for a handler are answered with 503. */
const BACKLOG = 1024;
const BACKLOG_BYTES = 64 * 1024 * 1024;

function refuse(response: ServerResponse, status: number): void {
  if (response.headersSent) return void response.destroy();
  const text = http.STATUS_CODES[status] as string;
  response
    .writeHead(status, text, { "Content-Type": "text/plain; charset=UTF-8", "Content-Length": text.length })
    .end(text);
}

class Visit extends Resource {
  constructor(
    readonly request: IncomingRequest,
    readonly response: ServerResponse,
    private readonly onRelease: () => void,
  ) {
    super();
  }

  release(): void {
    if (!this.response.writableEnded) refuse(this.response, 500);
    this.onRelease();
  }
}

class Listener extends Resource {
  readonly arrivals: Visit[] = [];
  readonly server: Server;
  /** The size of all requests that have not been answered. */
  private heldBytes = 0;

  constructor(private readonly maxBodyBytes: number) {
    super();
    this.server = http.createServer(
      { maxHeaderSize: MAX_HEADER_BYTES },
      (request, response) => void this.gather(request, response),
    );
    // A client may close its sending side and still wait for the reply, and none of its headers may be dropped.
    Object.assign(this.server, { httpAllowHalfOpen: true, maxHeadersCount: 0 });
    // One connection that could not be accepted is no reason to stop.
    this.server.on("error", (error) => this.server.listening || this.fail(error));
  }

  release(): void {
    this.server.close();
    this.server.closeAllConnections();
  }

  private async gather(request: IncomingMessage, response: ServerResponse): Promise<void> {
    let held = 0;
    const hold = (bytes: number): boolean => {
      held += bytes;
      return (this.heldBytes += bytes) <= BACKLOG_BYTES;
    };
    const letGo = (): void => void hold(-held);
    const codings = codingsOf(request);
    // The body could not be decompressed, or else its sender has gone and hears nothing.
    const body = await this.read(request, codings, hold).catch(() => 400);
    if (typeof body === "number") {
      letGo();
      request.on("data", () => {}).resume();
      return refuse(response, body);
    }
    const { method = "GET", url: target = "/" } = request;
    const headers = headersOf(request, codings);
    this.arrivals.push(new Visit({ method, target, headers, body }, response, letGo));
    this.changed();
  }

  /** The body, or the status that refuses it. */
  private async read(
    request: IncomingMessage,
    codings: string[],
    hold: (bytes: number) => boolean,
  ): Promise<Uint8Array | number> {
    if (!canDecompress(codings)) return 415;
    if (!hold(request.rawHeaders.reduce((sum, text) => sum + text.length, 0))) return 503;
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of bodyOf(request, codings)) {
      if ((size += chunk.length) > this.maxBodyBytes) return 413;
      if (!hold(chunk.length)) return 503;
      chunks.push(chunk);
    }
    return this.arrivals.length < BACKLOG ? joined(chunks) : 503;
  }
}

export const handlers: Handlers = {
  async httpListen(handle, { host, port, maxBodyBytes }) {
    const listener = register(handle, new Listener(maxBodyBytes));
    await listener.step((done) => listener.server.listen({ host, port }, done));
    return { port: (listener.server.address() as AddressInfo).port };
  },
  async httpAccept(handle, { into }) {
    const listener = find(handle, Listener);
    return register(into, await listener.until(() => listener.arrivals.shift())).request;
  },
  httpRespond(handle, { status, headers, body, length }) {
    const { response } = find(handle, Visit);
    try {
      response.writeHead(status, toWire(headers, length).flat()).end(body);
    } finally {
      close(handle);
    }
  },
};
