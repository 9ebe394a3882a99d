import { connect, createServer, type Socket } from "node:net";
import { lookupFor } from "./destinations.js";
import { find, joined, register, Resource, type Handlers } from "./resources.js";

/** Connections beyond this many that the script has not accepted are dropped. */
const BACKLOG = 512;

class Stream extends Resource {
  private ended = false;

  constructor(readonly socket: Socket) {
    super();
    socket.on("readable", this.changed).on("error", this.fail);
    socket.on("end", () => {
      this.ended = true;
      this.changed();
    });
  }

  take(size: number): Uint8Array | undefined {
    const bytes = this.socket.read(Math.min(size, this.socket.readableLength)) as Buffer | null;
    if (bytes) return joined([bytes]);
    return this.ended ? new Uint8Array() : undefined;
  }

  release(): void {
    this.socket.destroy();
  }
}

class Listener extends Resource {
  readonly arrivals: Stream[] = [];
  readonly server = createServer({ allowHalfOpen: true }, (socket) => {
    if (this.arrivals.length >= BACKLOG) return void socket.destroy();
    this.arrivals.push(new Stream(socket));
    this.changed();
  }).on("error", this.fail);

  release(): void {
    this.server.close();
    for (const stream of this.arrivals.splice(0)) stream.release();
  }
}

export const handlers: Handlers = {
  tcpListen(handle, { host, port }) {
    const listener = register(handle, new Listener());
    return listener.step((done) => listener.server.listen({ host, port }, done));
  },
  async tcpAccept(handle, { into, timeoutMs }) {
    const listener = find(handle, Listener);
    register(into, await listener.until(() => listener.arrivals.shift(), timeoutMs));
  },
  tcpConnect(handle, { host, port, publicOnly, timeoutMs }) {
    const socket = connect({ host, port, allowHalfOpen: true, lookup: lookupFor(host, publicOnly) });
    return register(handle, new Stream(socket)).step((done) => socket.once("connect", done), timeoutMs);
  },
  tcpSend(handle, { bytes, timeoutMs }) {
    const stream = find(handle, Stream);
    return stream.step((done) => stream.socket.write(bytes, done), timeoutMs);
  },
  tcpReceive(handle, { size, timeoutMs }) {
    const stream = find(handle, Stream);
    return stream.until(() => stream.take(size), timeoutMs);
  },
};
