// What each module offers, and the access that it asks for.
import type { ModuleInfo } from "scruff";
import { byId, element, messageOf } from "./dom.js";
import type { Modules } from "./modules.js";
import type { Binary } from "./workspace.js";

const ACCESS: Record<ModuleInfo["access"][number], string> = {
  vm: "Reading the script's globals",
  "fs-read": "Reading files",
  "fs-write": "Writing files",
  "fs-delete": "Deleting files",
  "env-read": "Reading environment variables",
};

function member(name: string, rest: string, doc = ""): HTMLElement {
  // A long signature breaks before its result.
  const [parameters, ...result] = rest.split(/(?=->)/);
  const code = element("code", {}, element("b", {}, name), parameters, element("span", {}, ...result));
  return element("li", {}, code, element("p", {}, doc));
}

function section(title: string, items: HTMLElement[]): HTMLElement[] {
  return items.length > 0 ? [element("dt", {}, title), element("dd", {}, element("ul", {}, ...items))] : [];
}

function describe({ functions, properties, types, access }: ModuleInfo): HTMLElement {
  const asked = access.map((grant) =>
    element("li", {}, element("code", { className: "grant" }, grant), ` ${ACCESS[grant]}. Not granted here.`),
  );
  return element(
    "dl",
    {},
    ...section("Access", asked.length > 0 ? asked : [element("li", {}, "It asks for none.")]),
    ...section(
      "Functions",
      functions.map(({ name, signature, doc }) => member(name, signature ?? "(...)", doc)),
    ),
    ...section(
      "Types",
      types.map(({ name, methods }) => member(name, "", methods.join(", "))),
    ),
    ...section(
      "Properties",
      properties.map(({ name, type, value }) => member(name, `: ${type} = ${value.slice(0, 200)}`)),
    ),
  );
}

function download({ name, bytes }: Binary): void {
  const href = URL.createObjectURL(new Blob([bytes.slice()], { type: "application/wasm" }));
  element("a", { href, download: `${name}.wasm` }).click();
  // Some browsers begin to read it only after asking where to save it.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function card(binary: Binary, modules: Modules, remove: (binary: Binary) => void): HTMLElement {
  const size = `${(binary.bytes.length / 1024).toFixed(1)} KB`;
  const waiting = element("p", {}, "Inspecting…");
  const actions = element(
    "div",
    { className: "actions" },
    element("button", { onclick: () => download(binary) }, `Download ${binary.name}.wasm`),
    binary === modules.built ? "" : element("button", { onclick: () => remove(binary) }, "Remove"),
  );
  const details = element(
    "details",
    { className: "card", open: binary === modules.built || modules.isInspected(binary) },
    element("summary", {}, element("code", {}, `import ${binary.name}`), element("span", {}, size)),
    actions,
    waiting,
  );
  // This fires for a card that starts open, too.
  details.addEventListener(
    "toggle",
    () =>
      modules.inspect(binary).then(
        (info) => waiting.replaceWith(describe(info)),
        (thrown: unknown) => (waiting.textContent = messageOf(thrown)),
      ),
    { once: true },
  );
  return details;
}

const cards = new WeakMap<Uint8Array, HTMLElement>();

export function showCards(modules: Modules, remove: (binary: Binary) => void): void {
  for (const binary of modules.binaries)
    if (!cards.has(binary.bytes)) cards.set(binary.bytes, card(binary, modules, remove));
  byId("cards").replaceChildren(...modules.binaries.map(({ bytes }) => cards.get(bytes) as HTMLElement));
}
