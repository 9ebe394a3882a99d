// The text of runtime/host/carried/ for each bundle.
import { inParts, loadPart } from "./on-demand.js";
import { binaries, bundledModules, packages, stemOf } from "./parts.js";

const quote = JSON.stringify;

function table(names, valueOf) {
  return `{${names.map((name) => `${quote(name)}: ${valueOf(name)}`).join(",\n")}}`;
}

export function binariesFor(target) {
  return `export const binaries = ${table(binaries, (name) => `() => ${loadPart(target, name)}`)};`;
}

export function ioWorker(text) {
  return `export const ioWorkerText = ${quote(text)};`;
}

/** Node is given the worker's `text`. A browser's is a part like any other. */
export function sandboxWorker(platform, text = "") {
  const script = (name) => {
    const stem = name === "worker" ? "scruff-sandbox-worker" : stemOf(name);
    // Bundlers copy a file that is named just so. They would bundle it anew if it stood inside `new Worker`.
    const url = `url: () => new URL(${inParts(platform, `${stem}.js`)}, import.meta.url)`;
    return `{ text: () => import(${inParts(platform, `${stem}.text.js`)}), ${platform === "browser" ? url : ""} }`;
  };
  const data = (name) => `() => import(${inParts(platform, `${stemOf(name)}.js`)})`;
  return `export const workerText = ${quote(text)};
    export const scripts = ${table(platform === "browser" ? ["worker", ...packages] : packages, script)};
    export const data = ${table([...binaries, ...bundledModules], data)};`;
}
