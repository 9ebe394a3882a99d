// Carries out the host's requests in one session, on whichever thread that is. It answers by callback, since a thread that
// is blocked on one call settles no promise for another.
import { Closure } from "../engine/functions.js";
import type { Ending, Job } from "../engine/job.js";
import { awaiting } from "../engine/scheduler.js";
import type { Resolver } from "../modules/loader.js";
import { Script } from "../modules/script.js";
import { fail, ScriptError, toScriptError } from "../syntax/errors.js";
import { suggest } from "../syntax/suggest.js";
import { MAX_TIMEOUT_MS } from "../values/budget.js";
import type { Steps } from "../values/callable.js";
import { Dict } from "../values/dict.js";
import type { Namespace } from "../values/namespace.js";
import type { Value } from "../values/value.js";
import type { Bridge } from "./bridge.js";
import { ScruffError } from "./error.js";
import type { Session } from "./session.js";
import { namespaceOf, type ResolvedModule } from "./setup.js";
import { handOver, type Taker } from "./snapshots.js";

export type Request =
  | readonly ["run", source: string | Uint8Array | Script, name: string]
  | readonly ["runFile", path: string]
  | readonly ["call", name: string, args: readonly unknown[]]
  | readonly ["invoke", callee: unknown, args: readonly unknown[]]
  | readonly ["import", module: string]
  | readonly ["get", name: string]
  | readonly ["set", name: string, value: unknown]
  | readonly ["functions"]
  | readonly ["usage"];

export type Settler = (failed: boolean, value: unknown) => void;

/** Asks the host's resolver, for the job. */
export type ModuleFinder = (
  module: string,
  importer: string,
  job: Job,
) => Promise<ResolvedModule | undefined>;

export class Performer {
  constructor(
    readonly session: Session,
    readonly bridge: Bridge,
    private readonly findModule?: ModuleFinder,
  ) {}

  /** `settle` is called once, with a value or an error in the host's terms. */
  perform(request: Request, job: Job, settle: Settler): void {
    const { session, bridge } = this;
    switch (request[0]) {
      case "call":
        return handOver(request[2], (take) =>
          session.launch(job, this.callingGlobal(request[1], take), this.ending(job, settle)),
        );
      case "invoke":
        return this.invoke(bridge.toScript(request[1]), request[2], job, settle);
      case "run": {
        const [, source, name] = request;
        return this.run(job, settle, () => (source instanceof Script ? source : new Script(name, source)));
      }
      case "runFile": {
        const [, path] = request;
        return this.run(job, settle, () => new Script(path, session.vm.host.files.read(path)), path);
      }
      case "import":
        return this.launchLater(job, settle, async () =>
          this.exportsOf(await session.loader.prepareImport(request[1], this.resolverFor(job))),
        );
      case "get":
        return this.atRest(job, settle, () => bridge.global(request[1]));
      case "set":
        return handOver([request[2]], (take) =>
          this.atRest(job, settle, () => session.setGlobal(request[1], bridge.toScript(take()[0]))),
        );
      case "functions":
        return settle(false, session.globalFunctions());
      case "usage":
        return settle(false, session.usage());
    }
  }

  /** What the host is to see of anything that is thrown on its request's way. */
  failure(thrown: unknown): ScruffError {
    return thrown instanceof ScruffError ? thrown : this.bridge.hostError(thrown);
  }

  private ending(job: Job, settle: Settler): Ending {
    return (error, value) => {
      if (error?.kind === "EXIT" && !error.code) return settle(false, null);
      if (!error && (typeof value !== "object" || value === null)) return settle(false, value);
      this.answer(job, settle, () => {
        if (error) throw error;
        return this.bridge.result(() => value);
      });
    };
  }

  /** The job pays for the copies that cross, and not whichever job is blocked beneath it. */
  private answer(job: Job, settle: Settler, work: () => unknown): void {
    let failed = false;
    const value = this.session.vm.tasks.within(job, () => {
      try {
        return work();
      } catch (thrown) {
        failed = true;
        return this.failure(thrown);
      }
    });
    settle(failed, value);
  }

  private atRest(job: Job, settle: Settler, work: () => unknown): void {
    this.session.vm.tasks.atRest(() => this.answer(job.begin(), settle, work));
  }

  private *callingGlobal(name: string, take: Taker): Steps {
    const { vm } = this.session;
    const args = take();
    const callee = vm.global(name);
    if (callee === undefined)
      fail("LOOKUP_FAILED", `Undefined variable: ${name}`, suggest(String(name), vm.globals.keys()));
    if (!(callee instanceof Closure && callee.isAsync && callee.body.routine.arity <= args.length))
      return yield* this.bridge.calling(callee, take);
    // As a task of its own, it could not be paused before its first wait.
    return yield* awaiting(yield* callee.body.runner.steps(callee, this.bridge.argumentsFor(callee, args)));
  }

  private invoke(callee: Value, args: readonly unknown[], own: Job, settle: Settler): void {
    const { session } = this;
    const steps = this.bridge.calling(callee, () => args);
    const lender = session.lenderOf(callee);
    if (lender) session.vm.tasks.join(lender, steps, this.ending(lender, settle));
    else session.launch(own, steps, this.ending(own, settle));
  }

  private run(job: Job, settle: Settler, load: () => Script, path?: string): void {
    const { session } = this;
    this.launchLater(job, settle, async () => {
      // Parsing holds the thread, so it is this job's time and no other's.
      const script = session.vm.tasks.within(job, load);
      return (await session.prepare(script, { path, resolver: this.resolverFor(job) })).steps;
    });
  }

  private launchLater(job: Job, settle: Settler, prepare: () => Promise<Steps>): void {
    const onEnd = this.ending(job, settle);
    // So that it can be cancelled meanwhile.
    job.onEnd = onEnd;
    prepare().then(
      (steps) => job.onEnd && this.session.launch(job, steps, onEnd),
      (thrown: unknown) => this.session.vm.tasks.stop(job, toScriptError(thrown)),
    );
  }

  private *exportsOf(importing: Steps): Steps {
    const { exports } = (yield* importing) as Namespace;
    return Dict.from(Array.from(exports));
  }

  private resolverFor(job: Job): Resolver | undefined {
    const { findModule, bridge, session } = this;
    if (!findModule) return undefined;
    const { timeoutMs } = job.limits;
    const giveUp = (module: string): void =>
      session.vm.tasks.stop(
        job,
        new ScriptError(
          "TIME_LIMIT",
          `Stopped at the time limit of ${timeoutMs} ms, while resolving '${module}'`,
        ),
      );
    return async (module, importer) => {
      if (job.stopped) throw job.stopped;
      const timeout = timeoutMs < MAX_TIMEOUT_MS ? setTimeout(giveUp, timeoutMs, module) : undefined;
      const { onEnd } = job;
      job.onEnd = (error, value) => (clearTimeout(timeout), onEnd?.(error, value));
      try {
        const found = await findModule(module, importer, job);
        return found && "members" in found ? namespaceOf(bridge, module, found.members) : found;
      } catch (thrown) {
        throw bridge.scriptError(thrown);
      } finally {
        clearTimeout(timeout);
      }
    };
  }
}
