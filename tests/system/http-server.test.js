import { spawn } from "node:child_process";
import { connect } from "node:net";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { RuntimeBuilder } from "scruff";
import { CLI } from "../support/run.js";
import { errorFrom, freePort, linesFrom, serve } from "./support.js";

const APP = `visits := 0
server := http_listen("127.0.0.1", 0)
server = server.route("POST", "/users/:id", func(request) { return json_response(201, request) })
server = server.route("POST", "/users/me", func(request) { return html_response(200, "<b>é</b>") })
server = server.route("GET", "/count", async func(request) {
    await async_sleep(1)
    visits += 1
    return set_header(http_response(200, to_string(visits)), "Content-Length", "99")
})
server = server.route("GET", "/old", func(request) { return redirect_response("/count") })
server = server.route("GET", "/throws", func(request) { throw("private detail") })
server = server.route("GET", "/wrong", func(request) { return 1 })
server.listen()`;

const urlIn = (output) => vi.waitFor(() => /listening on (\S+)/.exec(output.stdout)[1], { timeout: 30_000 });

async function startApp(source = APP) {
  const output = { stdout: "", stderr: "" };
  const runtime = await new RuntimeBuilder()
    .withGrants({ "net-server": ["127.0.0.1"], clock: true })
    .withLimits({ timeoutMs: Infinity })
    .withOutput((text, stream) => (output[stream] += text))
    .build();
  onTestFinished(() => runtime.dispose());
  const ended = runtime.run(source).catch((error) => error);
  const url = await urlIn(output);
  return { url, output, runtime, ended };
}

test("a handler gets the whole request", async () => {
  const { url } = await startApp();
  const response = await fetch(`${url}/users/7?q=a+b%21&bad=%zz&__proto__=1`, {
    method: "POST",
    body: "é",
    headers: { "X-Note": "n" },
  });
  expect([response.status, response.headers.get("content-type")]).toEqual([201, "application/json"]);
  const request = await response.json();
  expect(request).toMatchObject({
    method: "POST",
    path: "/users/7",
    raw_path: "/users/7?q=a+b%21&bad=%zz&__proto__=1",
    query_string: "q=a+b%21&bad=%zz&__proto__=1",
    body: "é",
    params: { id: "7" },
    headers: { "X-Note": "n" },
    query: { q: "a+b%21" },
    query_decoded: { q: "a b!", bad: "%zz" },
  });
  expect(Object.keys(request.query)).toEqual(["__proto__", "bad", "q"]);
});

test("routing, failures and shutdown", async () => {
  const { url, output, runtime, ended } = await startApp();
  const reply = async (path, options) => {
    const response = await fetch(url + path, options);
    return `${response.status} ${await response.text()}`;
  };
  expect(await reply("/users/me", { method: "POST" })).toBe("200 <b>é</b>");
  expect(await reply("/users/me")).toBe("404 Not Found");
  expect(await reply("/throws")).toBe("500 Internal Server Error");
  expect(await reply("/wrong")).toBe("500 Internal Server Error");
  expect(output.stderr).toMatch(
    /GET \/throws failed: private detail\n.*must return an HTTP response, got int/,
  );
  expect(await reply("/users/1", { method: "POST", body: Buffer.alloc(9 << 20) })).toMatch(/^413/);
  expect((await Promise.all([reply("/count"), reply("/old")])).sort()).toEqual(["200 1", "200 2"]);
  await runtime.dispose();
  expect((await ended).kind).toBe("CANCELLED");
  await vi.waitFor(() => expect(fetch(url)).rejects.toThrow(), { timeout: 10_000 });
});

test("a program can call its own server, and ends without it", async () => {
  const source = `port := to_int(args()[0])
    spawn { http_listen("127.0.0.1", port).route("GET", "/", func(r) { return http_response(200, "me") }).start() }
    sleep(1)
    for attempt in range(100) {
      match http_request("http://127.0.0.1:" + args()[0], {}) {
        case Ok(reply): {
          print(reply["body"])
          break
        }
        case Err(message): { sleep(20) }
      }
    }`;
  const grants = { "net-server": true, "net-client": true, clock: true };
  expect((await linesFrom(source, { grants, args: [await freePort()] })).at(-1)).toBe("me");
});

test("listening needs the grant and a free port", async () => {
  expect((await errorFrom("http_server(8080).listen()")).message).toBe(
    "Capability denied: network-server required for http_server.listen; rerun with --allow-net-server",
  );
  const grants = { "net-server": ["127.0.0.1"] };
  expect((await errorFrom("http_server(8080).listen()", { grants })).message).toMatch(
    /--allow-net-server=0\.0\.0\.0:8080$/,
  );
  const { port } = new URL(await serve(() => {}));
  expect((await errorFrom(`http_listen("127.0.0.1", ${port}).listen()`, { grants })).message).toBe(
    "Failed to start server: Address already in use (os error 98)",
  );
});

/** In a process of its own, for a script that blocks its thread. */
async function startCli(source) {
  const output = { stdout: "" };
  const child = spawn(process.execPath, [CLI, "-e", source]);
  onTestFinished(() => child.kill());
  child.stdout.on("data", (text) => (output.stdout += text));
  return { url: await urlIn(output), output };
}

/** Starts a server with these handlers, by "METHOD /path". Each is a function, or what one returns for `r`. */
function startWith(handlers, prelude = "", start = startApp) {
  const routes = Object.entries(handlers).map(([route, code]) => {
    const handler = /^(async )?func/.test(code) ? code : `func(r) { return ${code} }`;
    return `.route("${route.replace(" ", '", "')}", ${handler})`;
  });
  return start(`${prelude}\nhttp_listen("127.0.0.1", 0)${routes.join("")}.listen()`);
}

/** Sends the lines and closes its own side, as `nc` does. Gives the reply's lines, without those that always come. */
async function send(url, lines, body = "") {
  const socket = connect({ host: "127.0.0.1", port: new URL(url).port, allowHalfOpen: true });
  const head = [...lines, "Host: x", `Content-Length: ${Buffer.byteLength(body)}`, "", ""].join("\r\n");
  socket.end(Buffer.concat([Buffer.from(head), Buffer.from(body)]));
  const reply = Buffer.concat(await socket.toArray()).toString();
  return reply.split("\r\n").filter((line) => !/^(Date|Connection|Keep-Alive):|^$/.test(line));
}

const textAt = async (url) => (await fetch(url)).text();

describe("handlers that wait", () => {
  const OPEN = 'func(r) { for i in 20 { gate.send(1) } return http_response(200, "opened") }';

  test.for([
    ["on a channel", "gate.receive()"],
    ["inside a callback", "map([1], func(x) { return gate.receive() })"],
  ])("overlap if they are async, and wait %s", async ([, wait]) => {
    const held = `async func(r) { print("held"); ${wait}; return http_response(200, r["query"]["n"]) }`;
    const { url, output } = await startWith(
      { "GET /held": held, "GET /open": OPEN },
      "gate := channel()",
      startCli,
    );
    const numbers = Array.from({ length: 20 }, (_, n) => String(n));
    const replies = Promise.all(numbers.map((n) => textAt(`${url}/held?n=${n}`)));
    await vi.waitFor(() => expect(output.stdout.match(/held/g)).toHaveLength(20), { timeout: 30_000 });
    expect(await textAt(`${url}/open`)).toBe("opened");
    expect(await replies).toEqual(numbers);
  });

  test("take turns if they are plain, and keep no async one waiting", async () => {
    const { url, output } = await startWith(
      {
        "GET /slow":
          'func(r) { seen := count; print("held"); gate.receive(); count = seen + 1; return json_response(200, count) }',
        "GET /quick": "func(r) { count += 1; return json_response(200, count) }",
        "GET /open": `async ${OPEN}`,
      },
      "gate := channel()\ncount := 0",
    );
    const slow = textAt(`${url}/slow`);
    await vi.waitFor(() => expect(output.stdout).toContain("held"), { timeout: 30_000 });
    const quick = textAt(`${url}/quick`);
    expect(await textAt(`${url}/absent`)).toBe("Not Found");
    expect(await textAt(`${url}/open`)).toBe("opened");
    expect([await slow, await quick]).toEqual(["1", "2"]);
  });
});

test.for(["résumé.pdf", "上海.txt", "a不上Set-Cookie: added=1"])(
  "%s stays one header's text",
  async (name) => {
    const { url } = await startWith({
      "GET /": 'set_header(http_response(200, "x"), "Content-Disposition", r["query_decoded"]["n"])',
    });
    for (const method of ["GET", "HEAD"]) {
      const reply = await send(url, [`${method} /?n=${encodeURIComponent(name)} HTTP/1.1`]);
      expect(reply.slice(2, 4)).toEqual([`Content-Disposition: ${name}`, "Content-Length: 1"]);
    }
  },
);

test("a reply that goes wrong is the end of that request alone", async () => {
  const { url, output } = await startWith({
    "GET /trailer": 'set_header(http_response(200, "x"), "Trailer", "X-Sum")',
    "GET /early": 'http_response(103, "")',
    "GET /arity": "func() { }",
    "GET /late": 'async func(r) { await async_sleep(1); throw("late") }',
    "GET /left":
      'async func(r) { print("left"); await async_sleep(20); return http_response(200, repeat("x", 5000000)) }',
  });
  const leaver = connect(new URL(url).port, "127.0.0.1");
  leaver.write("GET /left HTTP/1.1\r\nHost: x\r\n\r\n");
  await vi.waitFor(() => expect(output.stdout).toContain("left"), { timeout: 30_000 });
  leaver.resetAndDestroy();
  for (const path of ["early", "arity", "late"])
    expect(await textAt(`${url}/${path}`)).toBe("Internal Server Error");
  expect(output.stderr).toContain("GET /early failed: the status 103 cannot end a request");
  expect((await send(url, ["GET /trailer HTTP/1.0"])).at(-1)).toBe("x");
});

test("HEAD and 304 have no body", async () => {
  const { url } = await startWith({
    "GET /page": 'html_response(200, "é")',
    "HEAD /file": 'set_header(http_response(200, bytes([])), "Content-Length", "5000")',
    "GET /same": 'set_header(http_response(304, "unsent"), "ETag", "1")',
  });
  expect(await send(url, ["HEAD /page HTTP/1.1"])).toEqual([
    "HTTP/1.1 200 OK",
    "Content-Type: text/html; charset=utf-8",
    "Content-Length: 2",
  ]);
  expect((await send(url, ["HEAD /file HTTP/1.1"])).slice(1)).toEqual([
    "Content-Type: application/octet-stream",
    "Content-Length: 5000",
  ]);
  expect(await send(url, ["GET /same HTTP/1.1"])).toEqual(["HTTP/1.1 304 Not Modified", "ETag: 1"]);
});

test("large, many and repeated headers all arrive", async () => {
  const { url } = await startWith({ "GET /": 'json_response(200, r["headers"])' });
  const many = Array.from({ length: 2500 }, (_, i) => `X-${i}: ${i}`);
  const lines = [`Big: ${"b".repeat(100_000)}`, ...many, "Cookie: a=1", "cookie: b=é", "Via: p", "Via: q"];
  const headers = JSON.parse((await send(url, ["GET / HTTP/1.1", ...lines])).at(-1));
  expect(headers).toMatchObject({
    Big: "b".repeat(100_000),
    "X-2499": "2499",
    Cookie: "a=1; b=é",
    Via: "p, q",
  });
});

test("a response sets several cookies", async () => {
  const { url } = await startWith({
    "GET /": `set_header(set_header(redirect_response("/", {"Set-Cookie": ["a=old", "a=1; Path=/p"]}), "set-cookie", "b=2"), "Set-Cookie", "a=3")`,
  });
  const { headers } = await fetch(url, { redirect: "manual" });
  expect(headers.getSetCookie()).toEqual(["a=1; Path=/p", "b=2", "a=3"]);
});

test("a request's body is decompressed and decoded", async () => {
  const { url } = await startWith({ "POST /": 'http_response(200, get(r, "body_bytes", r["body"]))' });
  const post = async (header, body) => (await send(url, ["POST / HTTP/1.1", header], body)).at(-1);
  expect(await post("Content-Encoding: gzip", gzipSync("é"))).toBe("é");
  expect(await post("Content-Type: text/csv; charset=windows-1252", Buffer.of(0x80, 0xe9))).toBe("€é");
  expect(await post("Content-Encoding: gzip", "not so")).toBe("Bad Request");
  expect(await post("Content-Encoding: gzip", gzipSync(Buffer.alloc(9 << 20)))).toBe("Payload Too Large");
  expect(await post("Content-Encoding: zstd", "x")).toBe("Unsupported Media Type");
  const image = Uint8Array.of(0x89, 0x50, 0xff, 0);
  expect(new Uint8Array(await (await fetch(url, { method: "POST", body: image })).arrayBuffer())).toEqual(
    image,
  );
});

test.for([
  ["é", "iso-8859-1", [0xe9]],
  ["上", "utf-8", [0xe4, 0xb8, 0x8a]],
])("%s, labelled as Latin-1, is sent as %s", async ([text, charset, bytes]) => {
  const { url } = await startWith({
    "GET /": `set_header(http_response(200, "${text}"), "Content-Type", "text/plain; charset=iso-8859-1")`,
  });
  const response = await fetch(url);
  expect(response.headers.get("content-type")).toBe(`text/plain; charset=${charset}`);
  expect([...new Uint8Array(await response.arrayBuffer())]).toEqual(bytes);
});
