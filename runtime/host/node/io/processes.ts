import { spawn, type ChildProcess } from "node:child_process";
import type { Readable } from "node:stream";
import { workerData } from "node:worker_threads";
import type { ProcessEvent, ProcessRequest } from "../../operations.js";
import { fs } from "../builtins.js";
import type { WorkerSetup } from "../io-thread.js";
import { withOwnRuntime } from "./own-runtime.js";
import { Pipes } from "./pipes.js";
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
  pid: number | undefined;
  private pipes: Pipes | undefined;
  private outputs: Readable[] = [];
  private readonly events: ProcessEvent[] = [];
  private readonly timers: NodeJS.Timeout[] = [];
  private stopped: "timeout" | "cancelled" | undefined;

  async start(request: ProcessRequest): Promise<void> {
    this.pipes = await Pipes.open(request.input !== undefined);
    try {
      if (!this.stopped) this.follow(this.launch(request), request);
    } finally {
      if (this.pid === undefined) this.pipes?.close();
    }
  }

  private launch({ command, folder, environment, input }: ProcessRequest): ChildProcess {
    const env = Object.fromEntries(environment);
    const line = withOwnRuntime(command, env.PATH ?? env.Path ?? "", folder);
    const [program, ...args] = typeof line === "string" ? [line] : line;
    const inherited = (workerData as WorkerSetup).inheritsInput ? 0 : "ignore";
    const [stdin = "pipe", stdout = "pipe", stderr = "pipe"] = this.pipes?.theirs ?? [];
    return spawn(program, args, {
      shell: typeof command === "string",
      cwd: folder,
      env,
      stdio: [input ? stdin : inherited, stdout, stderr],
      detached: HAS_GROUPS,
      windowsHide: true,
    }).on("error", this.fail);
  }

  private follow(child: ChildProcess, { input, timeoutMs, cancelFile }: ProcessRequest): void {
    const pid = (this.pid = child.pid);
    if (pid === undefined) return;
    running.add(pid);
    tellReaper();
    const { pipes } = this;
    pipes?.start(input);
    // A command such as `head` may end without reading all of its input.
    child.stdin?.on("error", () => {}).end(input);
    this.outputs = (["stdout", "stderr"] as const).map((kind) => {
      const stream = (pipes ?? child)[kind] as Readable;
      return stream.on("error", this.fail).on("data", (chunk: Buffer) => {
        if (this.events.push({ kind, bytes: joined([chunk]) }) >= BACKLOG) stream.pause();
        this.changed();
      });
    });
    child.on("exit", () => pipes?.poll());
    const closings = [child, ...this.outputs].map(
      (each) => new Promise((resolve) => each.on("close", resolve)),
    );
    void Promise.all(closings).then(() => {
      pipes?.close();
      running.delete(pid);
      tellReaper();
      this.timers.forEach(clearTimeout);
      this.events.push({ kind: "exit", status: child.exitCode ?? -1, stopped: this.stopped });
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
    if (this.events.length <= 1) for (const stream of this.outputs) stream.resume();
    return this.events.shift();
  }

  release(): void {
    this.stop("cancelled");
  }

  private stop(reason: "timeout" | "cancelled"): void {
    if (this.stopped) return;
    this.stopped = reason;
    const { pid } = this;
    if (pid === undefined || !running.has(pid)) return;
    try {
      process.kill(HAS_GROUPS ? -pid : pid, "SIGKILL");
    } catch {
      // The group has just ended by itself.
    }
    // A grandchild that left the group may hold the pipes open.
    this.timers.push(setTimeout(() => this.outputs.forEach((stream) => stream.destroy()), 50));
  }
}

export const handlers: Handlers = {
  async processStart(handle, request) {
    const child = register(handle, new Child());
    await child.start(request);
    await child.until(() => child.pid);
  },
  processNext(handle) {
    const child = find(handle, Child);
    return child.until(() => child.take());
  },
};
