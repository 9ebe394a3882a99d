// Real pipes for a child. Node's are socket pairs, which Linux cannot open again as /dev/stdin, /dev/stdout or /dev/stderr.
import { spawn } from "node:child_process";
import { Readable } from "node:stream";
import { codeOf, fs } from "../builtins.js";

const { O_NONBLOCK, O_RDONLY, O_WRONLY } = fs.constants;
const BATCH = 6;
/** Node has no pipe(2), so a shell makes a pipeline. Each stage prints its id, and holds its pipe until the input ends. */
const PIPELINE = `hold() { exec 5<&0 <&3 >&4; read -r id rest </proc/self/stat; echo "$id"; exec >&- 4>&-; read -r rest; }
  exec 3<&0 4>&1; :${" | hold".repeat(BATCH)}`;
/** A pipe that has just been busy is tried again at once this many times. Then the waits grow, up to a limit. */
const QUICK_TRIES = 16;
const MAX_POLL_MS = 10;

/** The reading ends of unused pipes. Node closes them with this thread. */
const spare: number[] = [];
let refilling: Promise<void> | undefined;
let isAvailable = process.platform === "linux";

async function refill(): Promise<void> {
  const shell = spawn("/bin/sh", ["-c", PIPELINE], {
    stdio: ["pipe", "pipe", "ignore"],
    env: {},
    cwd: "/",
    detached: true,
  });
  try {
    let ids = "";
    for await (const text of shell.on("error", () => {}).stdout)
      if ((ids += text).split("\n").length > BATCH) break;
    for (const id of ids.trim().split("\n"))
      spare.push(fs.openSync(`/proc/${id}/fd/5`, O_RDONLY | O_NONBLOCK));
  } catch (error) {
    // Descriptors may come free again; a shell or /proc will not appear.
    isAvailable = /^E[MN]FILE$/.test(codeOf(error) ?? "");
    throw error;
  } finally {
    shell.stdin?.destroy();
  }
}

/** Tries a descriptor again later. Node can wait for one only by taking it over, and would then close it twice. */
class Poller {
  private misses = QUICK_TRIES;
  private timer: NodeJS.Timeout | undefined;
  private isWaiting = false;

  /** `attempt` throws EAGAIN if the pipe is not ready. */
  constructor(
    private readonly attempt: () => void,
    private readonly failed: (error: Error) => void,
  ) {}

  poll(): void {
    this.stop();
    try {
      this.attempt();
      this.misses = 0;
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") return this.failed(error as Error);
      this.isWaiting = true;
      if (++this.misses <= QUICK_TRIES) setImmediate(this.retry);
      else this.timer = setTimeout(this.retry, Math.min(this.misses - QUICK_TRIES, MAX_POLL_MS));
    }
  }

  readonly retry = (): void => {
    if (this.isWaiting) this.poll();
  };

  stop(): void {
    this.isWaiting = false;
    clearTimeout(this.timer);
  }
}

const scratch = Buffer.allocUnsafeSlow(64 * 1024);

class PipeReader extends Readable {
  readonly poller = new Poller(
    () => {
      const count = fs.readSync(this.descriptor, scratch);
      this.push(count > 0 ? Buffer.from(scratch.subarray(0, count)) : null);
    },
    (error) => this.destroy(error),
  );

  constructor(private readonly descriptor: number) {
    super();
  }

  override _read(): void {
    this.poller.poll();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.poller.stop();
    // A pipe that has ended is empty and has no writer, so it is as good as new.
    if (this.readableEnded && spare.length < 2 * BATCH) spare.push(this.descriptor);
    else fs.closeSync(this.descriptor);
    done(error);
  }
}

/** One process's pipes: stdout, stderr, and stdin if it has input. */
export class Pipes {
  /** The child's ends, by the numbers that it knows them by. */
  readonly theirs: (number | undefined)[];
  readonly stdout: PipeReader;
  readonly stderr: PipeReader;
  private inputEnd: number | undefined;
  private feeder: Poller | undefined;

  /** Undefined where they cannot be had, or are not needed. */
  static async open(hasInput: boolean): Promise<Pipes | undefined> {
    try {
      while (isAvailable && spare.length < 3)
        await (refilling ??= refill().finally(() => (refilling = undefined)));
      return isAvailable ? new Pipes(hasInput) : undefined;
    } catch {
      return undefined;
    }
  }

  private constructor(hasInput: boolean) {
    const [output, errors, input] = spare;
    const opened: number[] = [];
    const reopen = (pipe: number, flags: number): number =>
      opened[opened.push(fs.openSync(`/proc/self/fd/${pipe}`, flags)) - 1];
    try {
      this.theirs = [
        hasInput ? reopen(input, O_RDONLY) : undefined,
        reopen(output, O_WRONLY),
        reopen(errors, O_WRONLY),
      ];
      if (hasInput) this.inputEnd = reopen(input, O_WRONLY | O_NONBLOCK);
    } catch (error) {
      for (const descriptor of opened) fs.closeSync(descriptor);
      throw error;
    }
    spare.splice(0, hasInput ? 3 : 2);
    if (hasInput) fs.closeSync(input);
    this.stdout = new PipeReader(output);
    this.stderr = new PipeReader(errors);
  }

  /** Call once the child has its ends. A command such as `head` may end without reading all of the input. */
  start(input: Uint8Array = new Uint8Array()): void {
    this.closeTheirs();
    const { inputEnd } = this;
    if (inputEnd === undefined) return;
    let sent = 0;
    const feed = (): void => {
      while (sent < input.length) sent += fs.writeSync(inputEnd, input, sent);
      this.closeInput();
    };
    this.feeder = new Poller(feed, () => this.closeInput());
    this.feeder.poll();
  }

  /** Reads now, as when the child has just ended. */
  poll(): void {
    for (const { poller } of [this.stdout, this.stderr]) poller.retry();
  }

  close(): void {
    this.closeTheirs();
    this.closeInput();
    this.stdout.destroy();
    this.stderr.destroy();
  }

  private closeTheirs(): void {
    for (const descriptor of this.theirs.splice(0)) if (descriptor !== undefined) fs.closeSync(descriptor);
  }

  private closeInput(): void {
    this.feeder?.stop();
    if (this.inputEnd !== undefined) fs.closeSync(this.inputEnd);
    this.inputEnd = undefined;
  }
}
