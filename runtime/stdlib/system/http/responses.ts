import type { Header } from "../../../host/operations.js";
import { native, type Builtin } from "../../../values/builtin.js";
import { reserveItems } from "../../../values/meter.js";
import { Opaque } from "../../../values/opaque.js";
import type { Value, Visit } from "../../../values/value.js";
import { toJson } from "../../json/write.js";
import { inRange } from "../../support/arguments.js";
import { cookieIdentity, SET_COOKIE } from "./cookies.js";
import { checkHeader, headersDict, headersIn } from "./headers.js";

declare module "../../../values/native-types.js" {
  interface NativeTypes {
    httpresponse: HttpResponse;
  }
}

/** A header replaces one of the same name, in whatever case, and a cookie replaces only itself. */
function identityOf([name, value]: Header): string {
  return SET_COOKIE.test(name) ? `;${cookieIdentity(value)}` : name.toLowerCase();
}

/** What a route's handler returns. It never changes. */
export class HttpResponse extends Opaque {
  readonly typeName = "httpresponse";

  constructor(
    readonly status: number,
    readonly body: string | Uint8Array,
    readonly headers: readonly Header[] = [],
  ) {
    super();
  }

  with(builtin: string, added: readonly Header[]): HttpResponse {
    for (const header of added) checkHeader(builtin, header);
    reserveItems(4 * (this.headers.length + added.length));
    const replaced = new Set(added.map(identityOf));
    const kept = this.headers.filter((header) => !replaced.has(identityOf(header)));
    return new HttpResponse(this.status, this.body, [...kept, ...added]);
  }

  override property(name: string): Value | undefined {
    if (name === "headers") return headersDict(this.headers);
    return name === "status" || name === "body" ? this[name] : undefined;
  }

  override memberNames(): Iterable<string> {
    return ["status", "body", "headers"];
  }

  override trace(visit: Visit): number {
    for (const text of [this.body, ...this.headers.flat()]) visit(text);
    return this.headers.length * 32;
  }
}

function respond(builtin: string, status: number, body: string | Uint8Array, type?: string): HttpResponse {
  return new HttpResponse(
    inRange(`${builtin}: status`, status, 100, 999),
    body,
    type ? [["Content-Type", type]] : [],
  );
}

export const httpResponseBuiltins: readonly Builtin[] = [
  native(
    "http_response(status: int, body: string | bytes) -> httpresponse",
    "A response of plain text, or of bytes.",
    (status, body) => respond("http_response", status, body),
  ),
  native(
    "json_response(status: int, value: any) -> httpresponse",
    "A response that holds the value as JSON.",
    (status, value) => respond("json_response", status, toJson(value), "application/json"),
  ),
  native("html_response(status: int, html: string) -> httpresponse", "An HTML response.", (status, html) =>
    respond("html_response", status, html, "text/html; charset=utf-8"),
  ),
  native(
    "redirect_response(url: string, headers?: dict) -> httpresponse",
    "A 302 redirect.",
    (url, headers) =>
      new HttpResponse(302, `Redirecting to ${url}`).with("redirect_response", [
        ["Location", url],
        ...headersIn(headers),
      ]),
  ),
  native(
    "set_header(response: httpresponse, name: string, value: string) -> httpresponse",
    "A copy of the response with the header set. Each `Set-Cookie` is added to the other cookies.",
    (response, name, value) => response.with("set_header", [[name, value]]),
  ),
  native(
    "set_headers(response: httpresponse, headers: dict) -> httpresponse",
    "A copy of the response with the headers set. An array gives a header for each item.",
    (response, headers) => response.with("set_headers", headersIn(headers)),
  ),
];
