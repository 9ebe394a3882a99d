import { relative, sep } from "node:path";
import { reportFailure } from "../failure.js";
import { printError } from "../terminal.js";
import { languageOf, LANGUAGES } from "./languages/index.js";
import type { Project } from "./project.js";
import { SETTINGS_FILE } from "./settings.js";

/** An editor's save is several events, and this is the wait for the last. */
const SETTLE_MS = 100;
const UNWATCHED = ["bin", "node_modules"];

export async function buildOnEachChange(project: Project, build: () => Promise<unknown>): Promise<never> {
  const { folder, file } = project;
  const known = languageOf(project);
  const languages = known ? [known] : LANGUAGES;
  const unwatched = [...UNWATCHED, ...languages.flatMap((language) => language.unwatched ?? [])];
  const partsOf = (path: string): string[] => relative(folder, path).split(sep);

  let signalChange = (): void => {};
  const { watch } = await import("chokidar");
  const watcher = watch(folder, {
    ignoreInitial: true,
    depth: file === undefined ? undefined : 0,
    ignored(path) {
      const parts = partsOf(path);
      return unwatched.includes(parts[0]) || parts.some((part) => part.startsWith("."));
    },
  });
  watcher.on("all", (_event, changed) => {
    const path = partsOf(changed).join("/");
    if (path === SETTINGS_FILE || languages.some((language) => language.isInput(path))) signalChange();
  });
  watcher.on("error", (error) => printError(`Some changes may go unseen: ${(error as Error).message}`));
  await new Promise<void>((resolve) => watcher.once("ready", resolve));

  for (;;) {
    const changed = new Promise<void>((resolve) => (signalChange = resolve));
    await build().catch(reportFailure);
    printError(`Watching ${folder} for changes. Ctrl-C stops.`);
    await changed;
    await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
  }
}
