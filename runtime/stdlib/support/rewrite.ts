import { TextBuilder } from "../../values/text.js";

/** `text.replace` for a global pattern, within the limits: V8 aborts when its own runs out of room. */
export function rewrite(
  text: string,
  pattern: RegExp,
  replacement: (match: RegExpExecArray) => string,
): string {
  pattern.lastIndex = 0;
  let match = pattern.exec(text);
  if (!match) return text;
  const out = new TextBuilder();
  let copied = 0;
  for (; match; match = pattern.exec(text)) {
    out.add(text.slice(copied, match.index) + replacement(match));
    pattern.lastIndex = copied = match.index + match[0].length;
  }
  out.add(text.slice(copied));
  return out.finish();
}

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&apos;",
};

export function escapeXml(text: string): string {
  return rewrite(text, /[&<>"']/g, ([character]) => ENTITIES[character]);
}
