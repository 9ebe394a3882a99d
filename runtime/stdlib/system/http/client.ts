import type { Header } from "../../../host/operations.js";
import { fail } from "../../../syntax/errors.js";
import { native, waiting, type Builtin } from "../../../values/builtin.js";
import type { Steps } from "../../../values/callable.js";
import { Dict } from "../../../values/dict.js";
import { List } from "../../../values/list.js";
import { isNumber, toDouble } from "../../../values/numbers.js";
import type { Value } from "../../../values/value.js";
import { err, ok } from "../../../values/variant.js";
import type { Vm } from "../../../values/vm.js";
import { hex, sha2 } from "../../crypto/hashes.js";
import { inRange, Options, stringsOf } from "../../support/arguments.js";
import { Draft } from "../draft.js";
import { explaining, granted, isTaken, readBytes } from "../file-access.js";
import { toBytes } from "../../support/utf8.js";
import { building, inBackground, isCatchable, type Waits } from "../waits.js";
import { bodyFields, encodeBody } from "./bodies.js";
import { exchange, MAX_BODY_BYTES, type Request } from "./exchange.js";
import { headersDict, headersIn } from "./headers.js";

const CLIENT = { capability: "net-client" } as const;
const MAX_PARALLEL_REQUESTS = 128;
const JSON_BODY: Header[] = [["Content-Type", "application/json"]];

function* statusAndBody(vm: Vm, builtin: string, method: string, url: string, json?: string): Steps {
  const sent = json === undefined ? {} : { headers: JSON_BODY, body: toBytes(json) };
  const { status, headers, body } = yield* exchange(vm, {
    builtin,
    what: `HTTP ${method} failed`,
    method,
    url,
    ...sent,
  });
  return Dict.of({ status, ...bodyFields(body, headers) });
}

function* withHeaders(vm: Vm, request: Request): Waits<Dict> {
  const { status, headers, cookies, body } = yield* exchange(vm, request);
  const response = Dict.of({ status, ...bodyFields(body, headers), headers: headersDict(headers) });
  // Only where there are some, so that any other response has just the keys that it has on Kujo.
  if (cookies.length > 0) response.set("cookies", new List(cookies));
  return response;
}

function* bodyBytes(vm: Vm, builtin: string, url: string): Steps {
  return (yield* exchange(vm, { builtin, what: "HTTP GET failed", url, asFile: true })).body;
}

/** A failure of the request as an `Err`. A denial is still raised, as it is when nothing is granted. */
function* orErr(steps: Steps): Steps {
  try {
    return yield* steps;
  } catch (error) {
    if (!isCatchable(error) || error.kind === "PERMISSION_DENIED") throw error;
    return err(error.message);
  }
}

function* generalRequest(vm: Vm, url: string, options: Dict): Steps {
  const [method, timeout] = [options.get("method"), options.get("timeout")];
  const body = options.get("_body") ?? options.get("body");
  const headers = headersIn(options.get("_headers") ?? options.get("headers"));
  const response = yield* withHeaders(vm, {
    builtin: "http_request",
    what: "HTTP request failed",
    url,
    method: typeof method === "string" ? method.toUpperCase() : "GET",
    ...(typeof body === "string" || body instanceof Uint8Array ? encodeBody(body, headers) : { headers }),
    timeoutMs: isNumber(timeout) ? toDouble(timeout) * 1000 || 1 : undefined,
  });
  for (const key of ["status", "body"]) response.set(`_${key}`, response.get(key) as Value);
  return ok(response);
}

function* getAll(vm: Vm, urls: string[]): Steps {
  const futures = urls.map((url) => inBackground(vm, orErr(statusAndBody(vm, "parallel_http", "GET", url))));
  function* collect(): Steps {
    const responses: Value[] = [];
    for (const future of futures) responses.push(yield future);
    return new List(responses);
  }
  return yield* building(vm, new List(futures), collect());
}

function* download(vm: Vm, url: string, path: string, options: Options): Steps {
  const [builtin, what] = ["http_download_file", "HTTP file download failed"];
  const request = {
    builtin,
    what,
    url,
    headers: options.pairs("headers"),
    maxBytes: options.number("max_bytes", 1),
  };
  const overwrite = options.bool("overwrite") ?? false;
  if (isTaken(vm, builtin, path) && !overwrite) fail("IO", `${what}: destination '${path}' already exists`);
  const draft = explaining(what, () => {
    vm.host.files.makeFolder(vm.host.files.parent(granted(vm, "fs-write", builtin, path)));
    return new Draft(vm, builtin, path);
  });
  try {
    const digest = sha2.exports.sha256.create();
    let bytes = 0;
    const sink = (part: Uint8Array): void => {
      explaining(what, () => draft.file.write(part));
      digest.update(part);
      bytes += part.length;
    };
    const { status } = yield* exchange(vm, { ...request, asFile: true, sink });
    explaining(what, () => draft.publish(overwrite));
    return Dict.of({ status, bytes, sha256: hex(digest.digest()), path });
  } finally {
    draft.discard();
  }
}

function* upload(vm: Vm, url: string, path: string, options: Options): Steps {
  const [builtin, what] = ["http_upload_file", "HTTP file upload failed"];
  const method = options.string("method") ?? "PUT";
  if (method !== "PUT" && method !== "POST") fail("INVALID_ARGUMENT", `${what}: method must be POST or PUT`);
  const [headers, maxBytes] = [
    options.pairs("headers"),
    options.number("max_response_bytes", 1, MAX_BODY_BYTES),
  ];
  const body = readBytes(vm, builtin, path, `${what} to open input file '${path}'`);
  const response = yield* exchange(vm, { builtin, what, url, method, headers, maxBytes, body });
  return Dict.of({
    status: response.status,
    uploaded_bytes: body.length,
    ...bodyFields(response.body, response.headers),
  });
}

export const httpClientBuiltins: readonly Builtin[] = [
  waiting(
    "http_get(url: string) -> dict",
    "Makes a GET request, and returns its `status` and `body`.",
    (url, vm) => statusAndBody(vm, "http_get", "GET", url),
    CLIENT,
  ),
  waiting(
    "http_post(url: string, json: string) -> dict",
    "Posts JSON text, and returns the `status` and `body`.",
    (url, json, vm) => statusAndBody(vm, "http_post", "POST", url, json),
    CLIENT,
  ),
  waiting(
    "http_put(url: string, json: string) -> dict",
    "Like `http_post`, with PUT.",
    (url, json, vm) => statusAndBody(vm, "http_put", "PUT", url, json),
    CLIENT,
  ),
  waiting(
    "http_delete(url: string) -> dict",
    "Like `http_get`, with DELETE.",
    (url, vm) => statusAndBody(vm, "http_delete", "DELETE", url),
    CLIENT,
  ),
  waiting(
    "http_get_binary(url: string) -> bytes",
    "The body of a GET request. A status outside 200 to 299 is an error.",
    (url, vm) => bodyBytes(vm, "http_get_binary", url),
    CLIENT,
  ),
  waiting(
    "http_get_stream(url: string) -> bytes",
    "Another name for `http_get_binary`.",
    (url, vm) => bodyBytes(vm, "http_get_stream", url),
    CLIENT,
  ),
  waiting(
    "http_request(url: string | dict, options?: dict) -> any",
    "`Ok` with `status`, `headers`, `body` and any `cookies`, or `Err` with a message. Options: `method`, `headers`, `body`, `timeout` in seconds, and `url` if they come alone.",
    (first, second, vm) => {
      const [url, options] =
        first instanceof Dict ? [first.get("url"), first] : [first, second ?? new Dict()];
      if (typeof url !== "string" || (first instanceof Dict && (second || url.trim() === ""))) {
        fail(
          "INVALID_ARGUMENT",
          "http_request takes a URL and options, or one dict with a non-empty 'url' string",
        );
      }
      return orErr(generalRequest(vm, url, options));
    },
    CLIENT,
  ),
  waiting(
    "parallel_http(urls: array) -> array",
    "Makes up to 128 GET requests at once. Each gives a dict as `http_get` does, or `Err` with a message.",
    (list, vm) => {
      inRange("parallel_http: the number of URLs", list.items.length, 0, MAX_PARALLEL_REQUESTS);
      return getAll(vm, stringsOf("parallel_http: urls", list));
    },
    CLIENT,
  ),
  native(
    "async_http_get(url: string) -> promise",
    "Starts a GET request. The promise resolves to its `status`, `headers` and `body`.",
    (url, vm) =>
      inBackground(vm, withHeaders(vm, { builtin: "async_http_get", what: "async_http_get failed", url })),
    CLIENT,
  ),
  native(
    "async_http_post(url: string, body: string, headers?: dict) -> promise",
    "Like `async_http_get`, with POST.",
    (url, body, headers, vm) => {
      const request = { url, method: "POST", ...encodeBody(body, headersIn(headers)) };
      return inBackground(
        vm,
        withHeaders(vm, { builtin: "async_http_post", what: "async_http_post failed", ...request }),
      );
    },
    CLIENT,
  ),
  waiting(
    "http_download_file(url: string, path: string, options: dict) -> dict",
    "Streams a body to a file, and returns `status`, `bytes`, `sha256` and `path`. Options: `headers`, `max_bytes`, `overwrite`. It also needs `fs-write`.",
    (url, path, options, vm) => download(vm, url, path, new Options("http_download_file", options)),
    { ...CLIENT, needs: [sha2] },
  ),
  waiting(
    "http_upload_file(url: string, path: string, options: dict) -> dict",
    "Sends a file, and returns `status`, `body` and `uploaded_bytes`. Options: `method`, `headers`, `max_response_bytes`. It also needs `fs-read`.",
    (url, path, options, vm) => upload(vm, url, path, new Options("http_upload_file", options)),
    CLIENT,
  ),
];
