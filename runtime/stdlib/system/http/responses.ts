import type { Header } from "../../../host/operations.js";
import { native, type Builtin } from "../../../values/builtin.js";
import { Dict } from "../../../values/dict.js";
import { reserveItems } from "../../../values/meter.js";
import { Opaque } from "../../../values/opaque.js";
import type { Value, Visit } from "../../../values/value.js";
import { toJson } from "../../json/write.js";
import { inRange } from "../arguments.js";
import { checkHeader, headersIn } from "./headers.js";

declare module "../../../values/native-types.js" {
  interface NativeTypes {
    httpresponse: HttpResponse;
  }
}

/** What a route's handler returns. It never changes. */
export class HttpResponse extends Opaque {
  readonly typeName = "httpresponse";

  constructor(
    readonly status: number,
    readonly body: string,
    readonly headers: readonly Header[] = [],
  ) {
    super();
  }

  /** A header replaces one of the same name, in whatever case. */
  with(builtin: string, added: readonly Header[]): HttpResponse {
    for (const header of added) checkHeader(builtin, header);
    reserveItems(4 * (this.headers.length + added.length));
    const byName = new Map([...this.headers, ...added].map((header) => [header[0].toLowerCase(), header]));
    return new HttpResponse(this.status, this.body, Array.from(byName.values()));
  }

  override property(name: string): Value | undefined {
    if (name === "headers") return Dict.from(this.headers);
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

function respond(builtin: string, status: number, body: string, type?: string): HttpResponse {
  return new HttpResponse(
    inRange(`${builtin}: status`, status, 100, 999),
    body,
    type ? [["Content-Type", type]] : [],
  );
}

export const httpResponseBuiltins: readonly Builtin[] = [
  native(
    "http_response(status: int, body: string) -> httpresponse",
    "A plain-text response.",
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
    "A copy of the response with the header set.",
    (response, name, value) => response.with("set_header", [[name, value]]),
  ),
  native(
    "set_headers(response: httpresponse, headers: dict) -> httpresponse",
    "A copy of the response with the headers set.",
    (response, headers) => response.with("set_headers", headersIn(headers)),
  ),
];
