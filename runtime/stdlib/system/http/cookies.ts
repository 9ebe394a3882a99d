import type { Header } from "../../../host/operations.js";

export const SET_COOKIE = /^set-cookie$/i;
const COOKIE = /^cookie$/i;

function nameOf(cookie: string): string {
  return cookie.split(/[=;]/, 1)[0].trim();
}

function attribute(line: string, name: string): string | undefined {
  const parts = line.split(";").slice(1);
  return parts
    .findLast((part) => nameOf(part).toLowerCase() === name)
    ?.replace(/^[^=]*=?/, "")
    .trim();
}

/** Two Set-Cookie lines are for one cookie if this is the same. */
export function cookieIdentity(line: string): string {
  return [nameOf(line), attribute(line, "domain")?.toLowerCase(), attribute(line, "path")].join(";");
}

export function cookiesSetBy(headers: readonly Header[]): string[] {
  return headers.filter(([name]) => SET_COOKIE.test(name)).map(([, line]) => line);
}

function hasExpired(line: string): boolean {
  const maxAge = attribute(line, "max-age");
  return maxAge ? Number(maxAge) <= 0 : Date.parse(attribute(line, "expires") ?? "") <= Date.now();
}

function isForPath(line: string, path: string): boolean {
  return `${path}/`.startsWith(`${attribute(line, "path")?.replace(/\/$/, "") ?? ""}/`);
}

/** The headers with all of their cookies in one, as servers expect, and with those that the lines set for the path. */
export function withCookies(headers: readonly Header[], setLines: readonly string[], path: string): Header[] {
  const given = headers.filter(([name]) => COOKIE.test(name));
  const latest = new Map(
    setLines.filter((line) => isForPath(line, path)).map((line) => [nameOf(line), line]),
  );
  const kept = given.flatMap(([, value]) => value.split(/;\s*/)).filter((pair) => !latest.has(nameOf(pair)));
  const added = Array.from(latest.values()).filter((line) => !hasExpired(line));
  const value = [...kept, ...added.map((line) => line.split(";", 1)[0])].join("; ");
  const others = headers.filter(([name]) => !COOKIE.test(name));
  return value === "" ? others : [...others, [given.at(0)?.[0] ?? "Cookie", value]];
}
