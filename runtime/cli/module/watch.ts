import { isAbsolute, relative, resolve, sep } from "node:path";
import { reportFailure } from "../failure.js";
import type { Invocation } from "../flags.js";
import { printError } from "../terminal.js";
import { languageOf, LANGUAGES } from "./languages/index.js";
import type { Language } from "./languages/language.js";
import type { Project } from "./project.js";
import { Settings, SETTINGS_FILE } from "./settings.js";

/** An editor's save is several events, and this is the wait for the last. */
const SETTLE_MS = 100;
const UNWATCHED = ["bin", "node_modules"];

async function watchPlace(
  place: string,
  recursive: boolean,
  languages: readonly Language[],
  onChange: () => void,
): Promise<void> {
  const unwatched = [...UNWATCHED, ...languages.flatMap((language) => language.unwatched ?? [])];
  const partsOf = (path: string): string[] => relative(place, path).split(sep);
  const { watch } = await import("chokidar");
  const watcher = watch(place, {
    ignoreInitial: true,
    depth: recursive ? undefined : 0,
    ignored: (path) =>
      unwatched.includes(partsOf(path)[0]) || partsOf(path).some((part) => /^\.[^.]/.test(part)),
  });
  watcher.on("all", (_event, changed) => {
    const path = partsOf(changed).join("/") || changed;
    if (path === SETTINGS_FILE || languages.some((language) => language.isInput(path))) onChange();
  });
  watcher.on("error", (error) => printError(`Some changes may go unseen: ${(error as Error).message}`));
  await new Promise<void>((resolve) => watcher.once("ready", resolve));
}

/** Where else the settings lead. If they are wrong, the build says so. */
function otherPlaces(project: Project, flags: Invocation["flags"]): string[] {
  try {
    const language = languageOf(project);
    const places = language?.alsoWatched?.(project, new Settings(project, language, flags)) ?? [];
    return places.filter(
      (place) => project.file || isAbsolute(place) || ["..", ...UNWATCHED].includes(place.split("/")[0]),
    );
  } catch {
    return [];
  }
}

export async function buildOnEachChange(
  project: Project,
  flags: Invocation["flags"],
  build: () => Promise<unknown>,
): Promise<never> {
  const { folder, file } = project;
  const known = languageOf(project);
  const languages = known ? [known] : LANGUAGES;
  let signalChange = (): void => {};
  const watched = new Set<string>();
  await watchPlace(folder, file === undefined, languages, () => signalChange());

  for (;;) {
    const changed = new Promise<void>((resolve) => (signalChange = resolve));
    for (const place of otherPlaces(project, flags).filter(
      (place) => place !== file && !watched.has(place),
    )) {
      watched.add(place);
      await watchPlace(resolve(folder, place), true, languages, () => signalChange());
    }
    await build().catch(reportFailure);
    printError(`Watching ${folder} for changes. Ctrl-C stops.`);
    await changed;
    await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
  }
}
