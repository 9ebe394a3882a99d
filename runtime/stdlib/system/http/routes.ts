import type { IncomingRequest } from "../../../host/operations.js";
import type { Callable } from "../../../values/callable.js";
import { Dict } from "../../../values/dict.js";
import { bodyFields } from "./bodies.js";
import { headersDict } from "./headers.js";

export interface Route {
  readonly method: string;
  readonly path: string;
  readonly handler: Callable;
}

function splitOnce(text: string, separator: string): [string, string] {
  const at = text.indexOf(separator);
  return at < 0 ? [text, ""] : [text.slice(0, at), text.slice(at + 1)];
}

/** Text that is not validly encoded stays as it is. */
function decoded(text: string): string {
  try {
    return decodeURIComponent(text.replaceAll("+", " "));
  } catch {
    return text;
  }
}

/** The values of the pattern's `:name` segments, if the path fits it. */
function paramsOf(pattern: string, path: string): Dict | undefined {
  const [wanted, given] = [pattern.split("/"), path.split("/")];
  const fits =
    wanted.length === given.length && wanted.every((part, i) => part[0] === ":" || part === given[i]);
  return fits
    ? Dict.from(wanted.flatMap((part, i) => (part[0] === ":" ? [[part.slice(1), given[i]] as const] : [])))
    : undefined;
}

/** An exact path wins over a pattern. */
function routeFor(routes: readonly Route[], method: string, path: string): Route | undefined {
  const candidates = routes.filter((route) => route.method === method);
  return (
    candidates.find((route) => route.path === path) ?? candidates.find((route) => paramsOf(route.path, path))
  );
}

/** The handler for a request, and its argument. */
export function dispatch(routes: readonly Route[], request: IncomingRequest): [Callable, Dict] | undefined {
  const { method, target } = request;
  const [path, queryString] = splitOnce(target, "?");
  const route =
    routeFor(routes, method, path) ?? (method === "HEAD" ? routeFor(routes, "GET", path) : undefined);
  if (!route) return undefined;
  const query = queryString
    .split("&")
    .map((pair) => splitOnce(pair, "="))
    .filter(([key]) => key !== "");
  const argument = Dict.of({
    method,
    path,
    raw_path: target,
    ...bodyFields(request.body, request.headers),
    headers: headersDict(request.headers),
    params: paramsOf(route.path, path) ?? new Dict(),
    query: Dict.from(query),
    query_decoded: Dict.from(query.map(([key, value]) => [decoded(key), decoded(value)])),
    query_string: queryString,
  });
  return [route.handler, argument];
}
