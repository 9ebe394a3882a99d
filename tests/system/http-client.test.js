import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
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
