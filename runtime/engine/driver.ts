import { toScriptError, type ScriptError } from "../syntax/errors.js";
import { MAX_TIMEOUT_MS } from "../values/budget.js";
import type { Vm } from "../values/vm.js";
import { queueTurn } from "./turns.js";

/** A busy runtime lets the event loop turn this often, so that replies, cancellations and other runtimes get through. */
const TURN_MS = 2;

/** The scheduler, as its driver sees it. */
interface Driven {
  readonly current: unknown;
  readonly jobs: { readonly size: number };
  work(until: number): number;
  stopAll(error: ScriptError): void;
}

/** Has the event loop run a scheduler whenever that has something to do. */
export class Driver {
  /** Whether a busy task may be paused. Otherwise only the event loop's turns between tasks are given. */
  mayPauseTasks = (): boolean => false;
  /** A driver that is woken goes on in a microtask, and one that is queued after the event loop has turned. */
  private state: "idle" | "woken" | "queued" | "working" = "idle";
  /** How long it has worked since the event loop last surely turned. */
  private busyMs = 0;
  private alarm: { readonly due: number; readonly timeout: ReturnType<typeof setTimeout> } | undefined =
    undefined;

  constructor(
    private readonly scheduler: Driven,
    private readonly vm: Vm,
  ) {}

  /** Works now if it can. A host function may be asking; the script that called it gets to wait first. */
  go(): void {
    if (this.scheduler.current) this.wake();
    else if (this.state === "idle" || this.state === "woken") this.work();
  }

  wake(): void {
    if (this.state !== "idle" || (this.scheduler.jobs.size === 0 && !this.alarm)) return;
    this.state = "woken";
    void Promise.resolve().then(this.onWoken);
  }

  private readonly onWoken = (): void => {
    if (this.state === "woken") this.work();
  };

  private readonly onTurn = (): void => {
    this.busyMs = 0;
    this.work();
  };

  private readonly onAlarm = (): void => {
    this.alarm = undefined;
    if (this.state !== "queued") this.onTurn();
  };

  private work(): void {
    const { scheduler } = this;
    const { meter, host } = this.vm;
    if (this.busyMs >= TURN_MS && scheduler.jobs.size > 0) return this.queue();
    const start = performance.now();
    let due = Infinity;
    this.state = "working";
    if (this.mayPauseTasks()) meter.turnEnd = start + TURN_MS;
    try {
      due = scheduler.work(start + TURN_MS);
      if (scheduler.jobs.size > 0) host.flush();
    } catch (thrown) {
      scheduler.stopAll(toScriptError(thrown));
    }
    meter.turnEnd = Infinity;
    meter.isTurnOver = false;
    this.state = "idle";
    if (scheduler.jobs.size === 0) return this.rest();
    const now = performance.now();
    this.busyMs += now - start;
    if (due <= now) this.queue();
    else this.setAlarm(due, now);
  }

  private queue(): void {
    this.state = "queued";
    queueTurn(this.onTurn);
  }

  /** One that rings too soon does no harm, and keeping it saves a timer for each wait. */
  private setAlarm(due: number, now: number): void {
    if (this.alarm && this.alarm.due <= due) return;
    clearTimeout(this.alarm?.timeout);
    this.alarm = { due, timeout: setTimeout(this.onAlarm, Math.min(due - now, MAX_TIMEOUT_MS)) };
  }

  private rest(): void {
    if (this.alarm) clearTimeout(this.alarm.timeout);
    this.alarm = undefined;
    this.busyMs = 0;
  }
}
