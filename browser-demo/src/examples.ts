import { starter, type Workspace } from "./workspace.js";

const SOURCES = import.meta.glob<string>(
  ["../../examples/**/*.{ruff,ts,c,cpp,hpp}", "!**/stb/**", "!**/extensions/**"],
  {
    query: "?raw",
    import: "default",
    eager: true,
  },
);

export interface Example {
  readonly id: string;
  readonly group: string;
  readonly title: string;
  /** Paths within examples/. The module's `files` are within its `folder`, the entry first. */
  readonly script: string;
  readonly folder?: string;
  readonly files?: string[];
  readonly timeLimitSeconds?: number;
}

const START = "Start here";
const STYLES = "Extension styles";

// prettier-ignore
export const EXAMPLES: readonly Example[] = [
  { id: "tour", group: START, title: "A tour of the language", script: "tour.ruff" },
  { id: "hello", group: START, title: "Bundled modules", script: "hello.ruff" },
  { id: "picture", group: START, title: "A module draws a picture", script: "playground/picture.ruff", folder: "playground", files: ["fractal.ts"] },
  { id: "timing", group: START, title: "Script against module (C)", script: "playground/timing.ruff", folder: "playground", files: ["primes.c"] },
  { id: "runaway", group: START, title: "A runaway module is stopped", script: "playground/runaway.ruff", folder: "playground", files: ["spin.ts"], timeLimitSeconds: 2 },
  { id: "ruff", group: STYLES, title: "Ruff: callbacks and errors", script: "modules/ruff/main.ruff", folder: "modules/ruff", files: ["lists.ts"] },
  { id: "lovm2", group: STYLES, title: "lovm2: functions and objects", script: "modules/lovm2/main.ruff", folder: "modules/lovm2/modules", files: ["session.ts"] },
  { id: "vv", group: STYLES, title: "vv: natives from the host", script: "embedding/natives.ruff" },
  { id: "arkscript", group: STYLES, title: "ArkScript: user types (C)", script: "modules/arkscript/main.ruff", folder: "modules/arkscript", files: ["window.c"] },
  { id: "vortex", group: STYLES, title: "Vortex: load_lib (C++)", script: "modules/vortex/main.ruff", folder: "modules/vortex/stats", files: ["stats.cpp", "stats.ruff", "include/summary.hpp", "lib/summary.cpp"] },
  { id: "dictu", group: STYLES, title: "Dictu: FFI.load (C)", script: "modules/dictu/main.ruff", folder: "modules/dictu", files: ["greeter.c"] },
];

export function blankWorkspace(): Workspace {
  return { script: "", module: [starter("demo", "ts")], binaries: [], timeLimitSeconds: 10 };
}

export function workspaceOf({ script, folder, files, timeLimitSeconds }: Example): Workspace {
  const read = (path: string): string => SOURCES[`../../examples/${path}`];
  const blank = blankWorkspace();
  return {
    // The expectations are for the tests. Here the output is a keystroke away.
    script: read(script).replace(/^ *# expect:.*\n| *# expect:.*/gm, ""),
    module: files?.map((path) => ({ path, text: read(`${folder}/${path}`) })) ?? blank.module,
    binaries: [],
    timeLimitSeconds: timeLimitSeconds ?? blank.timeLimitSeconds,
  };
}
