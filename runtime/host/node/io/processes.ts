import { spawn, type ChildProcess } from "node:child_process";
import { workerData } from "node:worker_threads";
import type { ProcessEvent, ProcessRequest } from "../../operations.js";
import { fs } from "../builtins.js";
import type { WorkerSetup } from "../io-thread.js";
import { withOwnRuntime } from "./own-runtime.js";
import { find, joined, register, Resource, type Handlers } from "./resources.js";

const HAS_GROUPS = process.platform !== "win32";
const CANCEL_POLL_MS = 10;
/** Output is not read further ahead of the script than this many chunks. */
const BACKLOG = 16;
/** Keeps the last list of process groups that it was sent, and kills them when its input closes. */
const REAPER = 'while read -r line; do groups=$line; done; [ -z "$groups" ] || kill -s KILL -- $groups';

const running = new Set<number>();
let reaper: ChildProcess | undefined;

/**
 * A child leads a group of its own, so that a timeout can kill all that it started. That also hides it from
 * Ctrl-C, so a small shell ends the groups if this thread goes away for any reason.
 */
function tellReaper(): void {
  if (!HAS_GROUPS) return;
  if (!reaper) {
    reaper = spawn("/bin/sh", ["-c", REAPER], {
      detached: true,
      stdio: ["pipe", "ignore", "ignore"],
      cwd: "/",
    });
    // Where there is no shell, children are still killed by `close`.
    reaper.on("error", () => {}).stdin?.on("error", () => {});
  }
  reaper.stdin?.write(`${Array.from(running, (id) => `-${id}`).join(" ")}\n`);
}

class Child extends Resource {
  readonly child: ChildProcess;
  private readonly events: ProcessEvent[] = [];
  private readonly timers: NodeJS.Timeout[] = [];
  private stopped: "timeout" | "cancelled" | undefined;

  constructor({ command, folder, environment, input, timeoutMs, cancelFile }: ProcessRequest) {
    super();
    const env = Object.fromEntries(environment);
    const line = withOwnRuntime(command, env.PATH ?? env.Path ?? "", folder);
    const [program, ...args] = typeof line === "string" ? [line] : line;
    const inherited = (workerData as WorkerSetup).inheritsInput ? 0 : "ignore";
    const child = (this.child = spawn(program, args, {
      shell: typeof command === "string",
      cwd: folder,
      env,
      stdio: [input ? "pipe" : inherited, "pipe", "pipe"],
      detached: HAS_GROUPS,
      windowsHide: true,
    }).on("error", this.fail));
    const { pid } = child;
    if (pid === undefined) return;
    running.add(pid);
    tellReaper();
    // A command such as `head` may end without reading all of its input.
    child.stdin?.on("error", () => {}).end(input);
    for (const kind of ["stdout", "stderr"] as const) {
      child[kind]?.on("data", (chunk: Buffer) => {
        if (this.events.push({ kind, bytes: joined([chunk]) }) >= BACKLOG) child[kind]?.pause();
        this.changed();
      });
    }
    child.on("close", (status) => {
      running.delete(pid);
      tellReaper();
      this.timers.forEach(clearTimeout);
      this.events.push({ kind: "exit", status: status ?? -1, stopped: this.stopped });
      this.changed();
    });
    this.timers.push(setTimeout(() => this.stop("timeout"), timeoutMs));
    if (cancelFile) {
      this.timers.push(
        setInterval(() => fs.existsSync(cancelFile) && this.stop("cancelled"), CANCEL_POLL_MS),
      );
    }
  }

  take(): ProcessEvent | undefined {
    if (this.events.length <= 1)
      for (const stream of [this.child.stdout, this.child.stderr]) stream?.resume();
    return this.events.shift();
  }

  release(): void {
    this.stop("cancelled");
  }

  private stop(reason: "timeout" | "cancelled"): void {
    const { pid, stdout, stderr } = this.child;
    if (pid === undefined || !running.has(pid) || this.stopped) return;
    this.stopped = reason;
    try {
      process.kill(HAS_GROUPS ? -pid : pid, "SIGKILL");
    } catch {
      // The group has just ended by itself.
    }
    // A grandchild that left the group may hold the pipes open.
    this.timers.push(setTimeout(() => [stdout, stderr].forEach((stream) => stream?.destroy()), 50));
  }
}

export const handlers: Handlers = {
  processStart(handle, request) {
    const started = register(handle, new Child(request));
    return started.until(() => started.child.pid);
  },
  processNext(handle) {
    const child = find(handle, Child);
    return child.until(() => child.take());
  },
};
