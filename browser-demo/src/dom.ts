export function byId<Element extends HTMLElement>(id: string): Element {
  return document.getElementById(id) as Element;
}

/** Strings among the children become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const BRIEF_MS = 6000;
let hiding: ReturnType<typeof setTimeout> | undefined;

/** Shows a message until it is dismissed, or briefly. With none, it hides the last one. */
export function notify(message = "", { isBrief = false } = {}): void {
  clearTimeout(hiding);
  if (isBrief) hiding = setTimeout(notify, BRIEF_MS);
  byId("notice").hidden = message === "";
  byId("notice-text").textContent = message;
}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
