import type { ClientRequest, IncomingMessage, Server, ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { BodyPart, Header, HttpRequest, IncomingRequest } from "../../operations.js";
import { load } from "../builtins.js";
import { lookupFor } from "./destinations.js";
import { close, find, joined, Refusal, register, Resource, type Handlers } from "./resources.js";

const http = load("node:http") as typeof import("node:http");

/** A body comes to the script in parts of about this size, and is not read further ahead. */
const PART_BYTES = 256 * 1024;
/** Requests beyond this many that wait for a handler are answered with 503. */
const BACKLOG = 1024;
const BACKLOG_BYTES = 64 * 1024 * 1024;

// Node gives and takes a header's bytes as Latin-1, and a script's text is UTF-8.
const toWire = (value: string): string => Buffer.from(value).toString("latin1");

function headersOf({ rawHeaders }: IncomingMessage): Header[] {
  const headers: Header[] = [];
  for (let i = 0; i < rawHeaders.length; i += 2) {
    headers.push([rawHeaders[i], Buffer.from(rawHeaders[i + 1], "latin1").toString()]);
  }
  return headers;
}

class Exchange extends Resource {
  response: IncomingMessage | undefined;
  private readonly request: ClientRequest;
  private readonly timer: NodeJS.Timeout;
  private chunks: Buffer[] = [];
  private bytes = 0;
  private ended = false;

  constructor({ url, method, headers, body, timeoutMs, publicOnly }: HttpRequest) {
    super();
    const target = new URL(url);
    const client = target.protocol === "https:" ? (load("node:https") as typeof http) : http;
    const lookup = lookupFor(target.hostname.replace(/^\[|\]$/g, ""), publicOnly);
    // A connection of its own, as on Kujo: a kept one may have been closed by the server, and fail a request.
    this.request = client.request(target, { method, lookup, agent: false }, (response) =>
      this.receive(response),
    );
    this.request.on("error", this.fail);
    this.request.on(
      "close",
      () => this.response || this.fail(new Refusal("the connection closed without a reply")),
    );
    for (const [name, value] of headers) this.request.setHeader(name, toWire(value));
    if (body) this.request.setHeader("content-length", body.length);
    this.request.end(body);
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
      this.response?.resume();
      return part;
    });
  }

  release(): void {
    clearTimeout(this.timer);
    this.request.destroy();
  }

  private receive(response: IncomingMessage): void {
    this.response = response;
    response.on("error", () => this.fail(new Refusal("the connection closed before the end of the body")));
    response.on("data", (chunk: Buffer) => {
      this.chunks.push(chunk);
      if ((this.bytes += chunk.length) >= PART_BYTES) response.pause();
      this.changed();
    });
    response.on("end", () => {
      this.ended = true;
      this.changed();
    });
    this.changed();
  }
}

class Visit extends Resource {
  constructor(
    readonly request: IncomingRequest,
    readonly response: ServerResponse,
  ) {
    super();
  }

  release(): void {
    if (!this.response.writableEnded) this.response.destroy();
  }
}

class Listener extends Resource {
  readonly arrivals: Visit[] = [];
  readonly server: Server;
  /** The bodies of all requests that have not been answered. */
  private heldBytes = 0;

  constructor(private readonly maxBodyBytes: number) {
    super();
    this.server = http.createServer((request, response) => this.gather(request, response));
    this.server.on("error", this.fail);
  }

  release(): void {
    this.server.close();
    this.server.closeAllConnections();
  }

  private gather(request: IncomingMessage, response: ServerResponse): void {
    const chunks: Buffer[] = [];
    let size = 0;
    const refuse = (status: number): void => {
      request.removeAllListeners("data").removeAllListeners("end").resume();
      response.writeHead(status).end(http.STATUS_CODES[status]);
    };
    response.on("close", () => (this.heldBytes -= size));
    request.on("data", (chunk: Buffer) => {
      if (size + chunk.length > this.maxBodyBytes) return refuse(413);
      if (this.heldBytes + chunk.length > BACKLOG_BYTES) return refuse(503);
      size += chunk.length;
      this.heldBytes += chunk.length;
      chunks.push(chunk);
    });
    request.on("end", () => {
      if (this.arrivals.length >= BACKLOG) return refuse(503);
      const { method = "GET", url: target = "/" } = request;
      this.arrivals.push(
        new Visit({ method, target, headers: headersOf(request), body: joined(chunks) }, response),
      );
      this.changed();
    });
  }
}

export const handlers: Handlers = {
  async httpSend(handle, request) {
    const exchange = register(handle, new Exchange(request));
    const response = await exchange.until(() => exchange.response);
    const status = response.statusCode ?? 0;
    return { status, headers: headersOf(response), body: await exchange.nextPart() };
  },
  httpRead: (handle) => find(handle, Exchange).nextPart(),
  async httpListen(handle, { host, port, maxBodyBytes }) {
    const listener = register(handle, new Listener(maxBodyBytes));
    await listener.step((done) => listener.server.listen({ host, port }, done));
    return { port: (listener.server.address() as AddressInfo).port };
  },
  async httpAccept(handle, { into }) {
    const listener = find(handle, Listener);
    return register(into, await listener.until(() => listener.arrivals.shift())).request;
  },
  async httpRespond(handle, { status, headers, body }) {
    const { response } = find(handle, Visit);
    try {
      response.statusCode = status;
      for (const [name, value] of headers) response.setHeader(name, toWire(value));
      response.end(body);
    } finally {
      close(handle);
    }
  },
};
