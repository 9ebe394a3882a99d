// What the editor offers in a file: completions, and a card for the name under the pointer.
import { completeAnyWord, ifNotIn, type Completion, type CompletionSource } from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";
import { hoverTooltip } from "@codemirror/view";
import type { Hover } from "scruff/tools";
import type { Advisor } from "../advisor.js";
import { element } from "../dom.js";
import type { SdkName } from "./sdk-names.js";

export interface Advice {
  readonly complete: CompletionSource;
  readonly hover: Extension;
}

type Described = Pick<Hover, "declaration" | "doc">;

/** A doc line may be a stranger's, so it is text, with nothing but `code` set apart. */
function docOf(doc: string): HTMLElement {
  const parts = doc.split(/`([^`]+)`/).map((part, i) => (i % 2 ? element("code", {}, part) : part));
  return element("p", {}, ...parts);
}

function optionOf({ label, declaration, doc }: Described & { label: string }, boost = 0): Completion {
  // A label is letters, digits and underscores, unless a module chose it.
  const after = declaration.slice(declaration.indexOf(label) + label.length).split("\n")[0];
  const detail = declaration.includes(label) && /^(\(|<|: )/.test(after) ? after : undefined;
  return { label, detail, boost, info: doc ? () => docOf(doc) : undefined };
}

function hovering(find: (text: string, offset: number) => Promise<Hover | undefined>): Extension {
  return hoverTooltip(async ({ state }, offset, side) => {
    const found = await find(state.doc.toString(), side < 0 ? offset - 1 : offset).catch(() => undefined);
    if (!found) return null;
    const { start, end, declaration, doc } = found;
    const dom = element("div", { className: "hover" }, element("pre", {}, declaration), doc && docOf(doc));
    return { pos: start, end, above: true, create: () => ({ dom }) };
  });
}

export function ruffAdvice(advisor: Advisor, path: string): Advice {
  return {
    hover: hovering((text, offset) => advisor.hover({ path, text }, offset)),
    complete: ifNotIn(["number"], async (context) => {
      if (!context.explicit && !context.matchBefore(/[\p{L}\p{M}\p{N}_]|[\p{L}_)\]"][\p{L}\p{M}\p{N}_]*\./u))
        return null;
      const file = { path, text: context.state.doc.toString() };
      const found = await advisor.completions(file, context.pos).catch(() => undefined);
      if (!found) return null;
      // The nearest come first, among those that match equally well.
      const options = found.items.map((item, i) => optionOf(item, Math.max(0, 20 - i)));
      return { from: found.start, options, validFor: /^[\p{L}\p{M}\p{N}_]*$/u };
    }),
  };
}

/** `before` is the text up to a name: what that ends with says which of the SDK's names can follow. */
async function sdkNamesAfter(path: string, before: string): Promise<SdkName[]> {
  const all = (await import("./sdk-names.js")).sdkNamesFor(path);
  const [, qualifier, access] = /(\w*)(\.|->|::)$/.exec(before) ?? [];
  if (!access) return all.filter(({ scope }) => scope === "");
  const qualified = all.filter(({ scope }) => scope === qualifier + access);
  return qualified.length > 0 || access === "::" ? qualified : all.filter(({ scope }) => scope === ".");
}

export function sdkAdvice(path: string): Advice {
  return {
    hover: hovering(async (text, offset) => {
      const before = text.slice(Math.max(0, offset - 100), offset);
      const [head, tail] = [/\w*$/.exec(before)?.[0] ?? "", /^\w*/.exec(text.slice(offset))?.[0] ?? ""];
      const names = await sdkNamesAfter(path, before.slice(0, before.length - head.length));
      // Without types, there is no telling whose member it is.
      const found = names.find(({ label, scope }) => label === head + tail && scope !== ".");
      return found && { ...found, start: offset - head.length, end: offset + tail.length };
    }),
    complete: ifNotIn(["comment", "string", "number"], async (context) => {
      const { state, pos, explicit } = context;
      const from = context.matchBefore(/\w+/)?.from ?? pos;
      const before = state.sliceDoc(state.doc.lineAt(pos).from, from);
      if (from === pos && !explicit && !/[A-Za-z_)\]]\w*(\.|->|::)$/.test(before)) return null;
      const names = await sdkNamesAfter(path, before).catch(() => []);
      const words = (await completeAnyWord(context))?.options ?? [];
      const others = words.filter((word) => !names.some(({ label }) => label === word.label));
      return { from, options: [...names.map((name) => optionOf(name, 1)), ...others], validFor: /^\w*$/ };
    }),
  };
}
