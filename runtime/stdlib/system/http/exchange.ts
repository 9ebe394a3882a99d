import type { Header } from "../../../host/operations.js";
import { fail } from "../../../syntax/errors.js";
import type { Vm } from "../../../values/vm.js";
import { ByteBuilder } from "../byte-builder.js";
import { outsideTimeout, Remote, requireDestination } from "../outside.js";
import type { Waits } from "../waits.js";
import { cookiesSetBy, withCookies } from "./cookies.js";
import { checkHeader, FRAMING_HEADERS, headerOf, isBodiless, TOKEN } from "./headers.js";

export const MAX_BODY_BYTES = 8 * 1024 * 1024;
const DEFAULT_TIMEOUT_MS = 30_000;
const MAX_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];
const CREDENTIAL_HEADERS = /^(authorization|cookie2?|proxy-authorization|host)$/i;
const BODY_HEADERS = /^content-/i;

export interface Request {
  builtin: string;
  /** Begins the message of a failure. */
  what: string;
  url: string;
  method?: string;
  headers?: Header[];
  body?: Uint8Array;
  timeoutMs?: number;
  maxBytes?: number;
  /** The body is wanted as bytes, so a status outside 200 to 299 is a failure. */
  asFile?: boolean;
  /** Takes the body in parts, and leaves the response's own empty. */
  sink?(part: Uint8Array): void;
}

export interface Response {
  status: number;
  /** Names are in lower case. */
  headers: Header[];
  /** The Set-Cookie lines of this reply, and of the redirects before it from the same origin. */
  cookies: string[];
  body: Uint8Array;
}

function parseUrl(text: string, what: string, base?: URL): URL {
  if (!URL.canParse(text, base?.href)) fail("INVALID_ARGUMENT", `${what}: invalid URL '${text}'`);
  const url = new URL(text, base);
  if (url.protocol === "http:" || url.protocol === "https:") return url;
  fail(
    "INVALID_ARGUMENT",
    `${what}: unsupported URL scheme '${url.protocol.slice(0, -1)}'; expected http or https`,
  );
}

/** As in browsers: 303 asks for a GET, and 301 and 302 turn only a POST into one. */
function becomesGet(status: number, method: string): boolean {
  return status === 303 ? method !== "HEAD" : status < 303 && method === "POST";
}

/** Makes a request and follows its redirects. The grant is checked for every one of them. */
export function* exchange(vm: Vm, request: Request): Waits<Response> {
  const { what, asFile = false, maxBytes = MAX_BODY_BYTES } = request;
  let { method = "GET", headers = [], body } = request;
  let url = parseUrl(request.url, what);
  if (!TOKEN.test(method) || method === "CONNECT")
    fail("INVALID_ARGUMENT", `Invalid HTTP method '${method}'`);
  for (const header of headers) checkHeader(what, header);
  headers = headers.filter(([name]) => !FRAMING_HEADERS.test(name));
  if (headerOf(headers, "accept") === undefined) headers.push(["Accept", "*/*"]);
  const deadline = performance.now() + (request.timeoutMs ?? DEFAULT_TIMEOUT_MS);
  const tooLarge = (size: number): never =>
    fail(
      "IO",
      `${what}: response body exceeds maximum network body size (${size} bytes > ${maxBytes} bytes)`,
    );

  const cookiesByOrigin = new Map<string, string[]>();
  for (let redirects = 0; ; redirects++) {
    const port = Number(url.port || (url.protocol === "https:" ? 443 : 80));
    const publicOnly = requireDestination(vm, request.builtin, url.hostname, port);
    const mayRedirect = vm.permissions.grants["net-client"] === true;
    const timeoutMs = outsideTimeout(Math.max(1, deadline - performance.now()));
    const sending = `${what}: error sending request for url (${url.origin}${url.pathname})`;
    const remote = new Remote(vm);
    try {
      const earlierCookies = cookiesByOrigin.get(url.origin) ?? [];
      const sent = withCookies(headers, earlierCookies, url.pathname);
      const hop = { url: url.href, method, headers: sent, body, timeoutMs, publicOnly, mayRedirect, asFile };
      const reply = yield* remote.ask("httpSend", hop, sending);
      const { status } = reply;
      const cookies = [...earlierCookies, ...cookiesSetBy(reply.headers)];
      cookiesByOrigin.set(url.origin, cookies);
      const location = REDIRECTS.includes(status) ? headerOf(reply.headers, "location") : undefined;
      if (location !== undefined) {
        if (redirects === MAX_REDIRECTS) fail("IO", `${what}: too many redirects`);
        const next = parseUrl(location, what, url);
        if (next.origin !== url.origin) headers = headers.filter(([name]) => !CREDENTIAL_HEADERS.test(name));
        if (becomesGet(status, method)) {
          [method, body] = ["GET", undefined];
          headers = headers.filter(([name]) => !BODY_HEADERS.test(name));
        }
        url = next;
        continue;
      }
      if (asFile && (status < 200 || status > 299)) fail("IO", `${what} with status: ${status}`);
      const declared =
        method === "HEAD" || isBodiless(status) ? 0 : Number(headerOf(reply.headers, "content-length"));
      if (declared > maxBytes) tooLarge(declared);
      const whole = new ByteBuilder();
      for (let size = 0, part = reply.body; ; part = yield* remote.ask("httpRead", {}, what)) {
        if ((size += part.bytes.length) > maxBytes) tooLarge(size);
        if (request.sink) request.sink(part.bytes);
        else whole.add(part.bytes);
        if (part.last) break;
      }
      const lowered = reply.headers.map(([name, value]): Header => [name.toLowerCase(), value]);
      return { status, headers: lowered, cookies, body: whole.finish() };
    } finally {
      remote.close();
    }
  }
}
