import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { freePort, linesFrom, listen } from "./support.js";

const at = (port) => ({ args: [port], grants: { "net-client": true, "net-server": true } });

test("TCP between two ends of one program", async () => {
  const source = `port := to_int(args()[0])
    func refused(work) { try { work() } except e { print(e.message) } }
    listener := tcp_listen("127.0.0.1", port)
    tcp_set_nonblocking(listener, true)
    refused(func() { tcp_accept(listener) })
    tcp_set_nonblocking(listener, false)
    client := tcp_connect("127.0.0.1", port)
    peer := tcp_accept(listener)
    print(type(listener), type(peer), tcp_send(client, "héllo"), tcp_receive(peer, 3), tcp_receive(peer, 99))
    tcp_send(peer, bytes([255]))
    print(tcp_receive(client, 9) == bytes([255]), tcp_set_nonblocking(client, true))
    refused(func() { tcp_receive(client, 9) })
    tcp_send(client, "last")
    print(tcp_close(client), tcp_receive(peer, 9), len(tcp_receive(peer, 9)), tcp_close(listener))
    refused(func() { tcp_send(client, "more") })
    refused(func() { tcp_connect("127.0.0.1", port) })
    refused(func() { tcp_connect("127.0.0.1", 70000) })`;
  const port = await freePort();
  expect(await linesFrom(source, at(port))).toEqual([
    "Failed to accept connection: Resource temporarily unavailable (os error 11)",
    "tcplistener tcpstream 6 hé llo",
    "true true",
    "Failed to receive data from TCP: Resource temporarily unavailable (os error 11)",
    "true last 0 true",
    "Failed to send data over TCP: it has been closed",
    `tcp_connect failed to connect to '127.0.0.1:${port}': Connection refused (os error 111)`,
    "tcp_connect: port must be between 1 and 65535, got 70000",
  ]);
});

test("a large stream arrives whole, and disposal closes the connection", async () => {
  const server = createServer((socket) => socket.resume().write(Buffer.alloc(3_000_000, "x")));
  const closed = once(server, "connection").then(([socket]) => once(socket, "close"));
  const source = `stream := tcp_connect("127.0.0.1", to_int(args()[0]))
    total := 0
    while total < 3000000 { total += len(tcp_receive(stream, 50000)) }
    print(total)`;
  expect(await linesFrom(source, at(await listen(server)))).toEqual(["3000000"]);
  await closed;
});

test("UDP", async () => {
  const echo = createSocket("udp4", (data, { port, address }) => echo.send(data, port, address));
  await once(echo.bind(0, "127.0.0.1"), "listening");
  onTestFinished(() => echo.close());
  const source = `port := to_int(args()[0])
    socket := udp_bind("127.0.0.1", 0)
    try { udp_send_to(socket, repeat("x", 70000), "127.0.0.1", port) } except e { print(ends_with(e.message, "Message too long (os error 90)")) }
    print(udp_send_to(socket, "ping!", "127.0.0.1", port), udp_receive_from(socket, 4), udp_close(socket))`;
  const { port } = echo.address();
  expect(await linesFrom(source, at(port))).toEqual([
    "true",
    `5 {"data": ping, "from": 127.0.0.1:${port}, "size": 4} true`,
  ]);
});
