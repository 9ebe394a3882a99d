import { expect, onTestFinished, test, vi } from "vitest";
import { RuntimeBuilder } from "scruff";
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

async function startApp() {
  const output = { stdout: "", stderr: "" };
  const runtime = await new RuntimeBuilder()
    .withGrants({ "net-server": ["127.0.0.1"], clock: true })
    .withLimits({ timeoutMs: Infinity })
    .withOutput((text, stream) => (output[stream] += text))
    .build();
  onTestFinished(() => runtime.dispose());
  const ended = runtime.run(APP).catch((error) => error);
  const url = await vi.waitFor(() => /listening on (\S+)/.exec(output.stdout)[1], { timeout: 30_000 });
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
