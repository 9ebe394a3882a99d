// Ruff's own small dialect: a block is one line, and HTML in the input stays text.
import { TextBuilder } from "../../values/text.js";
import { escapeXml, rewrite } from "../support/rewrite.js";
import { splitText } from "../support/search.js";
import { trim, withoutByteOrderMark } from "../support/whitespace.js";

// These two also match what only begins like a link, so that no text is scanned twice.
const IMAGE = /!\[([^\]]*)(?:\]\(([^)]+)(\))?)?/g;
const LINK = /\[([^\]]+)(?:\]\(([^)]+)(\))?)?/g;
const SPANS = [
  [/\*\*([^*]+)\*\*/g, "strong"],
  [/\*([^*]+)\*/g, "em"],
  [/`([^`]+)`/g, "code"],
] as const;
const SAFE_URL = /^(?:https?:\/\/|mailto:|[/#]|\.\.?\/|[^:]+$)/i;

/** Hides from the later passes what they would turn into tags inside an attribute. */
function attribute(text: string, markup: RegExp): string {
  return rewrite(text, markup, ([character]) => `&#${character.charCodeAt(0)};`);
}

function safeUrl(url: string): string {
  return SAFE_URL.test(trim(url)) ? trim(url) : "#";
}

function image([whole, alt, url, closed]: string[]): string {
  const markup = /[[\]*`]/g;
  return closed ? `<img src="${attribute(safeUrl(url), markup)}" alt="${attribute(alt, markup)}">` : whole;
}

function link([whole, label, url, closed]: string[]): string {
  // After escaping, a `<` can only be an image's tag.
  return closed && !url.includes("<") ? `<a href="${attribute(safeUrl(url), /[*`]/g)}">${label}</a>` : whole;
}

function element(tag: string, text: string): string {
  let html = rewrite(rewrite(escapeXml(trim(text)), IMAGE, image), LINK, link);
  for (const [pattern, span] of SPANS)
    html = rewrite(html, pattern, ([, inner]) => `<${span}>${inner}</${span}>`);
  return `<${tag}>${html}</${tag}>`;
}

function cellsOf(line: string): string[] {
  const cells = splitText(line, "|");
  return cells.slice(Math.max(0, cells.findIndex(Boolean)), Math.max(0, cells.findLastIndex(Boolean)) + 1);
}

function isTableRule(line = ""): boolean {
  return line.includes("---") && cellsOf(line).every((cell) => /^:*-{3,}:*$/.test(trim(cell)));
}

function block(line: string): string {
  const heading = /^#{1,3} /.exec(line)?.[0];
  if (heading) return element(`h${heading.length - 1}`, line.slice(heading.length));
  return line.startsWith("> ")
    ? `<blockquote>${element("p", line.slice(2))}</blockquote>`
    : element("p", line);
}

export function renderMarkdown(markdown: string): string {
  const lines = splitText(withoutByteOrderMark(markdown), "\n").map(trim);
  const out = new TextBuilder();
  const emit = (html: string): void => out.add(`${html}\n`);
  const startsTable = (at: number): boolean => lines[at].includes("|") && isTableRule(lines[at + 1]);
  const isItem = (at: number): boolean => at < lines.length && /^[-*] /.test(lines[at]) && !startsTable(at);
  for (let at = 0; at < lines.length;) {
    if (startsTable(at)) {
      emit("<table><thead><tr>");
      for (const cell of cellsOf(lines[at])) emit(element("th", cell));
      emit("</tr></thead><tbody>");
      for (at += 2; lines[at]?.includes("|"); at++) {
        emit("<tr>");
        for (const cell of cellsOf(lines[at])) emit(element("td", cell));
        emit("</tr>");
      }
      emit("</tbody></table>");
    } else if (isItem(at)) {
      emit("<ul>");
      while (isItem(at)) emit(element("li", lines[at++].slice(2)));
      emit("</ul>");
    } else if (lines[at++] !== "") {
      emit(block(lines[at - 1]));
    }
  }
  return out.finish().slice(0, -1);
}
