import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { folderWith, runCli } from "../support/run.js";
import { errorFrom, FILES, freePort, inFolder, linesFrom, listen, serve } from "./support.js";

const at = (...args) => ({ args, grants: { "net-client": true, ...FILES } });
const echo = ({ method, headers }, response, body) =>
  response.end([method, headers["content-type"], headers["x-note"], body].filter(Boolean).join(" "));

test("each method sends its body and headers", async () => {
  const source = `url := args()[0]
    print(http_get(url))
    print(http_post(url, "{}")["body"], "/", http_put(url, "é")["body"], "/", http_delete(url)["body"])
    print(http_get_binary(url) == bytes([71, 69, 84]), len(http_get_stream(url)))
    match http_request(url, {"method": "patch", "headers": {"X-Note": "n"}, "body": "b"}) {
      case Ok(reply): { print(reply["_body"], reply["headers"]["content-length"], keys(reply)) }
    }
    print(type(http_request({"url": url})))
    print((await async_http_post(url, "b", {"X-Note": "n"}))["body"], keys(await async_http_get(url)))`;
  expect(await linesFrom(source, at(await serve(echo)))).toEqual([
    '{"body": GET, "status": 200}',
    "POST application/json {} / PUT application/json é / DELETE",
    "true 3",
    "PATCH n b 9 [_body, _status, body, headers, status]",
    "result",
    "POST n b [body, headers, status]",
  ]);
});

test("a callback that cannot pause blocks for its reply", async () => {
  // In its own process, since it would block this one's server too.
  const cwd = folderWith({ "a.ruff": 'print(map(args(), func(url) { return http_get(url)["body"] }))' });
  expect((await runCli(["run", "a.ruff", "--", await serve(echo)], { cwd })).stdout).toBe("[GET]\n");
});

test("error statuses, empty replies and chunked replies", async () => {
  const url = await serve((request, response) => {
    if (request.url === "/missing") return response.writeHead(404).end("gone");
    if (request.url === "/empty") return response.writeHead(204).end();
    response.write(Buffer.from("é").subarray(0, 1));
    setTimeout(() => response.end(Buffer.from("é".repeat(500_000)).subarray(1)), 10);
  });
  const source = `url := args()[0]
    print(http_get(url + "/missing"), http_get(url + "/empty"))
    print(http_get(url)["body"] == repeat("é", 500000))
    try { http_get_binary(url + "/missing") } except e { print(e.message) }`;
  expect(await linesFrom(source, at(url))).toEqual([
    '{"body": gone, "status": 404} {"body": , "status": 204}',
    "true",
    "HTTP GET failed with status: 404",
  ]);
});

test.for(["declared", "chunked"])("a %s body over the limit is refused", async (kind) => {
  const url = await serve((_, response) => {
    if (kind === "chunked") response.write("x");
    response.end(Buffer.alloc(9 << 20));
  });
  expect((await errorFrom("http_get(args()[0])", at(url))).message).toMatch(
    /exceeds maximum network body size/,
  );
});

test("a server that is silent, stalls, hangs up or is absent", async () => {
  const url = await serve((request, response) => {
    if (request.url !== "/silent") response.writeHead(200, { "content-length": 9 }).write("part");
    if (request.url === "/cut") setTimeout(() => response.destroy(), 10);
  });
  const garbage = await listen(createServer((socket) => socket.on("error", () => {}).end("nonsense\r\n")));
  const urls = [`${url}/cut`, ...[garbage, await freePort()].map((port) => `http://127.0.0.1:${port}`)];
  const slow = await linesFrom(
    'for url in args() { print(http_request(url, {"timeout": 0.1})) }',
    at(`${url}/silent`, `${url}/stall`),
  );
  const broken = await linesFrom(
    "for reply in parallel_http(args()) { print(reply) }",
    at(...urls, "file:///x", "no"),
  );
  expect([...slow, ...broken].map((line) => /^Err\(.*: (.*)\)$/.exec(line)[1])).toEqual([
    "timed out",
    "timed out",
    "the connection closed before the end of the body",
    "the reply is not valid HTTP",
    "Connection refused (os error 111)",
    "unsupported URL scheme 'file'; expected http or https",
    "invalid URL 'no'",
  ]);
});

test("redirects are followed, and credentials stay with their origin", async () => {
  const show = ({ method, headers }, response, body) =>
    response.end(`${method} ${headers.authorization} ${body}.`);
  const other = await serve(show);
  const url = await serve((request, response, body) => {
    const [status, location] =
      { "/see": [303, "/"], "/away": [307, other], "/loop": [302, "/loop"] }[request.url] ?? [];
    if (status) response.writeHead(status, { location }).end();
    else show(request, response, body);
  });
  const source = `for path in ["/see", "/away", "/loop"] {
    match http_request(args()[0] + path, {"method": "POST", "body": "b", "headers": {"Authorization": "key"}}) {
      case Ok(reply): { print(reply["body"]) }
      case Err(message): { print(message) }
    }
  }`;
  expect(await linesFrom(source, at(url))).toEqual([
    "GET key .",
    "POST undefined b.",
    "HTTP request failed: too many redirects",
  ]);
});

test.for([
  "await promise_all(map(urls, async_http_get))",
  "parallel_http(urls)",
  "await parallel_map(urls, func(url) { return http_get(url) })",
])("requests overlap in %s", async (call) => {
  // None is answered until all have arrived.
  const held = [];
  const url = await serve((request, response) => {
    if (held.push([request, response]) === 4) for (const [{ url }, each] of held.reverse()) each.end(url);
  });
  const source = `urls := map(range(4), func(i) { return args()[0] + "/" + to_string(i) })
    print(map(${call}, func(reply) { return reply["body"] }))`;
  expect(await linesFrom(source, at(url))).toEqual(["[/0, /1, /2, /3]"]);
});

test("header values stay text", async () => {
  const seen = [];
  const url = await serve(({ headers }, response, body) => {
    seen.push([Buffer.from(headers["x-note"], "latin1").toString(), body]);
    response.end();
  });
  const source = `func send(headers) { return http_request(args()[0], {"method": "POST", "body": "whole", "headers": headers}) }
    print(send({"X-Note": "a\\r\\nX-Admin: 1"}))
    send({"X-Note": "né; b: \\"c\\"", "Content-Length": "1"})`;
  expect((await linesFrom(source, at(url)))[0]).toMatch(/^Err.*contains a line break/);
  expect(seen).toEqual([['né; b: "c"', "whole"]]);
});

test("files are downloaded whole or not at all, and uploaded", async () => {
  const content = Buffer.alloc(1_000_000, "data");
  const url = await serve((request, response, body) => {
    response.write(request.method === "GET" ? content : `${request.method} ${body}`);
    response.end();
  });
  const { folder } = inFolder({ note: "hello" });
  const source = `url := args()[0]
    os_chdir(args()[1])
    print(http_download_file(url, "new/copy", {}))
    try { http_download_file(url, "new/copy", {}) } except e { print(e.message) }
    try { http_download_file(url, "new/copy", {"overwrite": true, "max_bytes": 500000}) } except e { print("too large") }
    print(http_upload_file(url, "note", {"method": "POST"}))`;
  const sha256 = createHash("sha256").update(content).digest("hex");
  expect(await linesFrom(source, at(url, folder))).toEqual([
    `{"bytes": 1000000, "path": new/copy, "sha256": ${sha256}, "status": 200}`,
    "HTTP file download failed: destination 'new/copy' already exists",
    "too large",
    '{"body": POST hello, "status": 200, "uploaded_bytes": 5}',
  ]);
  expect(readdirSync(join(folder, "new"))).toEqual(["copy"]);
  expect(readFileSync(join(folder, "new/copy")).equals(content)).toBe(true);
});

/** `send` gives the dict inside `http_request`'s `Ok`, or the message inside its `Err`. */
const SEND = `func send(path, options) {
  match http_request(args()[0] + path, options) { case Ok(reply): { return reply } case Err(message): { return message } }
}\n`;

/** A server that gives each path's status, headers and body. */
function serveFixed(replies) {
  return serve(({ url }, response) => {
    const [status, headers, body] = replies[url];
    response.writeHead(status, headers).end(body);
  });
}

test("only 303, or a POST's 301 or 302, makes a redirected request a GET", async () => {
  const url = await serve((request, response, body) => {
    if (request.url === "/") echo(request, response, body);
    else response.writeHead(Number(request.url.slice(1)), { location: "/" }).end();
  });
  const source = `${SEND}for method in ["POST", "PUT", "DELETE", "PATCH"] {
    print(map(["/301", "/302", "/303", "/307", "/308"], func(path) { return send(path, {"method": method, "body": "b"})["body"] }))
  }`;
  expect((await runCli(["-e", source, url])).stdout.trimEnd().split("\n")).toEqual([
    "[GET, GET, GET, POST b, POST b]",
    ...["PUT b", "DELETE b", "PATCH b"].map((same) => `[${same}, ${same}, GET, ${same}, ${same}]`),
  ]);
});

test("Content-Disposition stays one header, and Host can be replaced", async () => {
  const url = await serve(({ headers }, response) =>
    response.end(Buffer.from(`${headers["content-disposition"]}|${headers.added}|${headers.host}`, "latin1")),
  );
  const source = `${SEND}print(send("/", {"method": "PUT", "body": "b", "headers": {"Content-Disposition": "é不上Added: 1", "Host": "h"}})["body"])`;
  expect(await linesFrom(source, at(url))).toEqual(["é不上Added: 1|undefined|h"]);
});

test("HEAD and 304 may describe a body that is not sent, and headers may be large", async () => {
  const described = { "content-length": 99_000_000, "content-encoding": "gzip" };
  const url = await serveFixed({
    "/head": [200, described],
    "/same": [304, described],
    "/big": [200, { big: "b".repeat(100_000), old: "\xe9" }],
  });
  const source = `${SEND}print(send("/head", {"method": "HEAD"})["headers"]["content-length"], http_get(args()[0] + "/same"))
    headers := send("/big", {})["headers"]
    print(len(headers["big"]), headers["old"])`;
  expect(await linesFrom(source, at(url))).toEqual(['99000000 {"body": , "status": 304}', "100000 é"]);
});

test("compressed bodies are read, within the limit", async () => {
  const text = "é".repeat(400_000);
  const coded = (coding, body) => [200, { "content-encoding": coding, "content-length": body.length }, body];
  const good = {
    "/gzip": coded("GZIP", gzipSync(text)),
    "/deflate": coded("deflate", deflateSync(text)),
    "/raw": coded("deflate", deflateRawSync(text)),
    "/both": coded("gzip, br", brotliCompressSync(gzipSync(text))),
    "/none": coded("utf-8", Buffer.from(text)),
  };
  const url = await serveFixed({
    ...good,
    "/empty": coded("gzip", ""),
    "/a.tar.gz": coded("gzip", gzipSync(text)),
    "/cut": coded("gzip", gzipSync(text).subarray(0, 100)),
    "/bad": coded("br", "nonsense"),
    "/bomb": coded("gzip", gzipSync(Buffer.alloc(9 << 20))),
    "/zstd": coded("zstd", "x"),
  });
  const source = `${SEND}for path in ${JSON.stringify(Object.keys(good))} { assert(send(path, {})["body"] == repeat("é", 400000), path) }
    print(has_key(send("/gzip", {})["headers"], "content-encoding"), len(send("/empty", {})["body"]))
    print(len(http_get_binary(args()[0] + "/gzip")), len(http_get_binary(args()[0] + "/a.tar.gz")))
    for path in ["/cut", "/bad", "/bomb", "/zstd"] { print(send(path, {})) }`;
  expect(await linesFrom(source, at(url))).toEqual([
    "0 0",
    `800000 ${gzipSync(text).length}`,
    ...["not valid gzip data", "not valid br data", "exceeds maximum", "compressed with zstd"].map((part) =>
      expect.stringContaining(part),
    ),
  ]);
});

test.for([
  ["text/plain; charset=ISO-8859-1", "caf\xe9 \x80", "café €"],
  ['text/csv;Charset="Shift_JIS"', "\x93\xfa\x96\x7b", "日本"],
  ["application/json; charset=utf-16", "\xfe\xff\0\xe9", "é"],
  ["application/json", "\xef\xbb\xbf{}", "{}"],
  ["text/html", '<meta charset="koi8-r">\xc4\xc1', '<meta charset="koi8-r">да'],
  ["text/plain", "caf\xe9", "café"],
  ["text/plain; charset=iso-8859-1", "caf\xc3\xa9", "café"],
  ["text/plain; charset=nonsense", "caf\xc3\xa9", "café"],
  ["image/png", "\x89P", "\ufffdP\n2"],
])("a body of %s is decoded", async ([type, bytes, text]) => {
  const url = await serveFixed({ "/": [200, { "content-type": type }, Buffer.from(bytes, "latin1")] });
  const source = `reply := http_get(args()[0])
    print(reply["body"])
    if has_key(reply, "body_bytes") { print(len(reply["body_bytes"])) }`;
  expect((await linesFrom(source, at(url))).join("\n")).toBe(text);
});

test("several cookies go each way, and follow a redirect within their origin", async () => {
  const show = ({ headers }, response) =>
    response.writeHead(200, { "set-cookie": ["x=1", "y=2"] }).end(headers.cookie);
  const other = await serve(show);
  const set = ["id=7; Path=/", "a=; Max-Age=0", "c=3; Path=/elsewhere"];
  const url = await serve((request, response) => {
    const location = { "/login": "/", "/away": other }[request.url];
    if (location) response.writeHead(302, { location, "set-cookie": set }).end();
    else show(request, response);
  });
  const source = `${SEND}for path in ["/", "/login", "/away"] {
    reply := send(path, {"headers": {"Cookie": ["a=1", "b=2"]}})
    print(reply["body"], "|", reply["headers"]["set-cookie"], "|", len(reply["cookies"]), reply["cookies"][0])
  }`;
  expect(await linesFrom(source, at(url))).toEqual([
    "a=1; b=2 | x=1, y=2 | 2 x=1",
    "b=2; id=7 | x=1, y=2 | 5 id=7; Path=/",
    " | x=1, y=2 | 2 x=1",
  ]);
});
