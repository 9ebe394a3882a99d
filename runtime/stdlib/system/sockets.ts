import type { Address, Destination } from "../../host/operations.js";
import { native, waiting, type Builtin } from "../../values/builtin.js";
import { Dict } from "../../values/dict.js";
import { Opaque } from "../../values/opaque.js";
import type { Vm } from "../../values/vm.js";
import { inRange } from "../support/arguments.js";
import { closeWhenCollected } from "./collected.js";
import { MAX_BODY_BYTES } from "./http/exchange.js";
import { addressOf, Remote, requireDestination } from "./outside.js";
import { decodeUtf8, toBytes } from "../support/utf8.js";

declare module "../../values/native-types.js" {
  interface NativeTypes {
    tcplistener: Socket;
    tcpstream: Socket;
    udpsocket: Socket;
  }
}

const CONNECT_TIMEOUT_MS = 10_000;
const TRANSFER_TIMEOUT_MS = 30_000;
const CLIENT = { capability: "net-client" } as const;
const SERVER = { capability: "net-server" } as const;

class Socket extends Opaque {
  readonly remote: Remote;
  blocking = true;

  constructor(
    readonly typeName: "tcplistener" | "tcpstream" | "udpsocket",
    vm: Vm,
  ) {
    super();
    this.remote = new Remote(vm);
    closeWhenCollected(vm, this, this.remote);
  }

  close(): true {
    this.remote.close();
    return true;
  }
}

function localAddress(vm: Vm, builtin: string, host: string, port: number): Address {
  const address = addressOf(builtin, host, port, 0);
  vm.permissions.requireHost("net-server", address.host, port, builtin);
  return address;
}

function destination(vm: Vm, builtin: string, host: string, port: number): Destination {
  const address = addressOf(builtin, host, port, 1);
  return { ...address, publicOnly: requireDestination(vm, builtin, address.host, port) };
}

function textIfPossible(bytes: Uint8Array): string | Uint8Array {
  return decodeUtf8(bytes) ?? bytes;
}

export const socketBuiltins: readonly Builtin[] = [
  waiting(
    "tcp_listen(host: string, port: int) -> tcplistener",
    "Listens for TCP connections.",
    function* (host, port, vm) {
      const address = localAddress(vm, "tcp_listen", host, port);
      const listener = new Socket("tcplistener", vm);
      yield* listener.remote.open("tcpListen", address, `Failed to bind TCP listener on '${host}:${port}'`);
      return listener;
    },
    SERVER,
  ),
  waiting(
    "tcp_accept(listener: tcplistener) -> tcpstream",
    "Waits for the next connection.",
    function* (listener, vm) {
      const stream = new Socket("tcpstream", vm);
      const request = { into: stream.remote.handle, timeoutMs: listener.blocking ? Infinity : 0 };
      yield* stream.remote.opening(listener.remote.ask("tcpAccept", request, "Failed to accept connection"));
      return stream;
    },
    SERVER,
  ),
  waiting(
    "tcp_connect(host: string, port: int) -> tcpstream",
    "Opens a TCP connection, within 10 seconds.",
    function* (host, port, vm) {
      const request = { ...destination(vm, "tcp_connect", host, port), timeoutMs: CONNECT_TIMEOUT_MS };
      const stream = new Socket("tcpstream", vm);
      yield* stream.remote.open("tcpConnect", request, `tcp_connect failed to connect to '${host}:${port}'`);
      return stream;
    },
    CLIENT,
  ),
  waiting(
    "tcp_send(stream: tcpstream, data: string | bytes) -> int",
    "Sends all of the data, and returns its size in bytes.",
    function* (stream, data) {
      const bytes = toBytes(data);
      yield* stream.remote.ask(
        "tcpSend",
        { bytes, timeoutMs: TRANSFER_TIMEOUT_MS },
        "Failed to send data over TCP",
      );
      return bytes.length;
    },
    CLIENT,
  ),
  waiting(
    "tcp_receive(stream: tcpstream, size: int) -> string | bytes",
    "Waits up to 30 seconds for at most `size` bytes: a string if they are UTF-8, and empty at the end of the stream.",
    function* (stream, size) {
      inRange("tcp_receive: size", size, 1, MAX_BODY_BYTES);
      const request = { size, timeoutMs: stream.blocking ? TRANSFER_TIMEOUT_MS : 0 };
      return textIfPossible(
        yield* stream.remote.ask("tcpReceive", request, "Failed to receive data from TCP"),
      );
    },
    CLIENT,
  ),
  native(
    "tcp_set_nonblocking(socket: tcpstream | tcplistener, enabled: bool) -> bool",
    "Makes `tcp_receive` or `tcp_accept` fail at once when nothing is ready.",
    (socket, enabled) => {
      socket.blocking = !enabled;
      return true;
    },
  ),
  native(
    "tcp_close(socket: tcpstream | tcplistener) -> bool",
    "Closes a connection or a listener.",
    (socket) => socket.close(),
  ),
  waiting(
    "udp_bind(host: string, port: int) -> udpsocket",
    "Opens a UDP socket.",
    function* (host, port, vm) {
      const address = localAddress(vm, "udp_bind", host, port);
      const socket = new Socket("udpsocket", vm);
      yield* socket.remote.open("udpBind", address, `Failed to bind UDP socket on '${host}:${port}'`);
      return socket;
    },
    SERVER,
  ),
  waiting(
    "udp_send_to(socket: udpsocket, data: string | bytes, host: string, port: int) -> int",
    "Sends a datagram, and returns its size in bytes.",
    function* (socket, data, host, port, vm) {
      const request = { ...destination(vm, "udp_send_to", host, port), bytes: toBytes(data) };
      yield* socket.remote.ask("udpSend", request, `Failed to send UDP datagram to '${host}:${port}'`);
      return request.bytes.length;
    },
    CLIENT,
  ),
  waiting(
    "udp_receive_from(socket: udpsocket, size: int) -> dict",
    "Waits up to 30 seconds for a datagram, and returns its `data`, `size` and `from`. Bytes past `size` are lost.",
    function* (socket, size) {
      inRange("udp_receive_from: size", size, 1, MAX_BODY_BYTES);
      const request = { timeoutMs: TRANSFER_TIMEOUT_MS };
      const { bytes, from } = yield* socket.remote.ask(
        "udpReceive",
        request,
        "Failed to receive UDP datagram",
      );
      const kept = bytes.slice(0, size);
      return Dict.of({ data: textIfPossible(kept), size: kept.length, from });
    },
    CLIENT,
  ),
  native("udp_close(socket: udpsocket) -> bool", "Closes a UDP socket.", (socket) => socket.close()),
];
