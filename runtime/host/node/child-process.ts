// A sandbox in a process of its own. That process's main thread is relay.ts, and its worker is the usual one.
import { ScriptError } from "../../syntax/errors.js";
import { lending, type Part } from "../lending.js";
import type { Port, Thread, ThreadOptions } from "../threads.js";
import { load } from "./builtins.js";
import { OUT_OF_MEMORY, RESTING, type RelaySetup } from "./relay.js";

/** The script is too long for a command line. */
const BOOT = `process.once("message", (setup) => require("node:vm").runInThisContext((globalThis.scruffRelay = setup).script))`;
const REST_MS = 200;
const LAST_WORDS = 16 * 1024;

export function startProcess(
  script: string,
  partNamed: (name: string) => Promise<Part>,
  { heapMb, stackMb, onFailure }: ThreadOptions,
): Thread {
  const { spawn } = load("node:child_process") as typeof import("node:child_process");
  const child = spawn(process.execPath, ["-e", BOOT], {
    // The host's own flags, such as --inspect or a heap size, are not for the sandbox.
    env: {
      ...process.env,
      NODE_OPTIONS: undefined,
      ...(process.versions.electron && { ELECTRON_RUN_AS_NODE: "1" }),
    },
    stdio: ["ignore", "ignore", "pipe", "ipc"],
    serialization: "advanced",
    // Ctrl-C is for the host to deal with. The child ends when its channel closes.
    detached: process.platform !== "win32",
    windowsHide: true,
  });
  let lastWords = "";
  child.on("error", ({ message }) =>
    onFailure("start", new ScriptError("IO", `The sandbox's process could not be started: ${message}`)),
  );
  child.stderr?.on("data", (text) => (lastWords = (lastWords + String(text)).slice(-LAST_WORDS)));
  child.on("close", (status, signal) =>
    lastWords.includes(OUT_OF_MEMORY)
      ? onFailure("memory", undefined)
      : onFailure(
          "other",
          new Error(`Its process ended with ${signal ?? `status ${status}`}\n${lastWords}`.trim()),
        ),
  );
  const port: Port = {
    // A process that has gone is reported when it closes.
    post: (message) => void child.send?.(message as object, () => {}),
    listen: (listener) => void child.on("message", listener),
  };
  port.post({ script, heapMb, stackMb } satisfies RelaySetup);
  let isHeld = true;
  const resting = setTimeout(() => isHeld || port.post(RESTING), REST_MS).unref();
  const handles = [child, child.channel, child.stderr] as unknown as (
    { ref(): void; unref(): void } | undefined
  )[];
  return {
    ...lending(port, partNamed),
    hold(held) {
      isHeld = held;
      if (!child.connected) return;
      for (const handle of handles) handle?.[held ? "ref" : "unref"]();
      if (!held) resting.refresh();
    },
    kill: () => void child.kill("SIGKILL"),
  };
}
