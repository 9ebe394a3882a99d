import { createSocket, type Socket } from "node:dgram";
import { isIPv6 } from "node:net";
import { lookupFor } from "./destinations.js";
import { find, joined, register, Resource, type Handlers } from "./resources.js";

/** Datagrams beyond this many that the script has not read are dropped, as a full kernel buffer drops them. */
const BACKLOG = 256;

class Endpoint extends Resource {
  readonly arrivals: { bytes: Uint8Array; from: string }[] = [];
  readonly socket: Socket;

  constructor(readonly family: 4 | 6) {
    super();
    this.socket = createSocket(`udp${family}`, (bytes, { address, port }) => {
      const from = `${family === 6 ? `[${address}]` : address}:${port}`;
      if (this.arrivals.length < BACKLOG) this.arrivals.push({ bytes: joined([bytes]), from });
      this.changed();
    }).on("error", this.fail);
  }

  release(): void {
    this.socket.close();
  }
}

export const handlers: Handlers = {
  udpBind(handle, { host, port }) {
    const endpoint = register(handle, new Endpoint(isIPv6(host) ? 6 : 4));
    return endpoint.step((done) => endpoint.socket.bind(port, host, done));
  },
  udpSend(handle, { host, port, publicOnly, bytes }) {
    const { socket, family } = find(handle, Endpoint);
    // One datagram's failure leaves the socket usable, so this is not a `step`.
    return new Promise<string>((resolve, reject) =>
      lookupFor(host, publicOnly)(host, { family }, (error, found) =>
        error ? reject(error) : resolve(found as string),
      ),
    ).then(
      (address) =>
        new Promise((resolve, reject) =>
          socket.send(bytes, port, address, (error) => (error ? reject(error) : resolve(null))),
        ),
    );
  },
  udpReceive(handle, { timeoutMs }) {
    const endpoint = find(handle, Endpoint);
    return endpoint.until(() => endpoint.arrivals.shift(), timeoutMs);
  },
};
