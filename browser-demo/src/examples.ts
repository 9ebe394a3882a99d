import { starter, type SourceFile, type Workspace } from "./workspace.js";

const SOURCES = import.meta.glob<string>(
  ["../../examples/**/*.{ruff,ts,c,cpp,h,hpp}", "!**/stb/**", "!**/extensions/**"],
  {
    query: "?raw",
    import: "default",
    eager: true,
  },
);

export interface Example {
  /** Its address is `#example=ID`, so an id must never change. */
  readonly id: string;
  readonly group: string;
  readonly title: string;
  /** Paths within examples/. */
  readonly script: string;
  readonly module?: string;
  readonly timeLimitSeconds?: number;
  readonly input?: string;
}

const START = "Start here";
const STYLES = "Extension styles";

// prettier-ignore
export const EXAMPLES: readonly Example[] = [
  { id: "tour", group: START, title: "A tour of the language", script: "tour.ruff" },
  { id: "hello", group: START, title: "Bundled modules", script: "hello.ruff" },
  { id: "input", group: START, title: "Reading standard input", script: "playground/input.ruff", input: "the dog saw the cat\nthe cat saw a bird\n" },
  { id: "picture", group: START, title: "A module draws a picture", script: "playground/picture.ruff", module: "playground/fractal.ts" },
  { id: "timing", group: START, title: "Script against module (C)", script: "playground/timing.ruff", module: "playground/primes.c" },
  { id: "runaway", group: START, title: "A runaway module is stopped", script: "playground/runaway.ruff", module: "playground/spin.ts", timeLimitSeconds: 2 },
  { id: "ruff", group: STYLES, title: "Ruff: callbacks and errors", script: "modules/ruff/main.ruff", module: "modules/ruff/lists.ts" },
  { id: "lovm2", group: STYLES, title: "lovm2: functions and objects", script: "modules/lovm2/main.ruff", module: "modules/lovm2/modules/session.ts" },
  { id: "vv", group: STYLES, title: "vv: natives from the host", script: "embedding/natives.ruff" },
  { id: "arkscript", group: STYLES, title: "ArkScript: user types (C)", script: "modules/arkscript/main.ruff", module: "modules/arkscript/window.c" },
  { id: "vortex", group: STYLES, title: "Vortex: load_lib (C++)", script: "modules/vortex/main.ruff", module: "modules/vortex/stats/stats.cpp" },
  { id: "dictu", group: STYLES, title: "Dictu: FFI.load (C)", script: "modules/dictu/main.ruff", module: "modules/dictu/greeter.c" },
];

export function blankWorkspace(): Workspace {
  return {
    script: "",
    module: [starter("demo", "ts")],
    binaries: [],
    timeLimitSeconds: 10,
    input: "",
    title: "",
  };
}

const ROOT = "../../examples/";

/** The entry first. A folder that is named after it is the module's own, and is taken whole. */
function moduleAt(entry: string): SourceFile[] {
  const folder = ROOT + entry.slice(0, entry.lastIndexOf("/") + 1);
  const isOwn = /\/(\w+)\/\1\.\w+$/.test(entry);
  const paths = new Set([
    ROOT + entry,
    ...Object.keys(SOURCES).filter((path) => isOwn && path.startsWith(folder)),
  ]);
  return Array.from(paths, (path) => ({ path: path.slice(folder.length), text: SOURCES[path] }));
}

export function workspaceOf({ script, module, timeLimitSeconds, input = "" }: Example): Workspace {
  const blank = blankWorkspace();
  return {
    ...blank,
    // The expectations are for the tests. Here the output is a keystroke away.
    script: SOURCES[ROOT + script].replace(/^ *# expect:.*\n| *# expect:.*/gm, ""),
    module: module ? moduleAt(module) : blank.module,
    timeLimitSeconds: timeLimitSeconds ?? blank.timeLimitSeconds,
    input,
  };
}
