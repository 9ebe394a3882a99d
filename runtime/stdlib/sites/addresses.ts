// A route names a page's folder within its site, with or without slashes around it. The home page's is empty.
import { splitText } from "../support/search.js";
import { trim } from "../support/whitespace.js";

export function isRemote(address: string): boolean {
  return /^(?:https?:)?\/\//.test(address);
}

/** As in `blog/first/`, and empty for the home page. */
export function folderOf(route: string): string {
  const folder = trim(route).replace(/^\//, "");
  return folder === "" || folder.endsWith("/") ? folder : `${folder}/`;
}

/** The way from the page to the top of its site, as in `../../`. */
export function wayUp(route: string): string {
  return "../".repeat(splitText(route, "/").filter((segment) => trim(segment) !== "").length);
}

export function within(siteUrl: string, path: string): string {
  return siteUrl.replace(/\/$/, "") + (path.startsWith("/") ? path : `/${path}`);
}
