import type { Job } from "../engine/job.js";
import { toScriptError } from "../syntax/errors.js";
import { Bridge } from "./bridge.js";
import { HostCall, onBehalfOf } from "./current-call.js";
import { publicError } from "./error.js";
import { Front } from "./front.js";
import { Performer, type Request } from "./performer.js";
import type { CallOptions } from "./runtime.js";
import { cancellation, Session } from "./session.js";
import { registerNatives, resolveModule, sessionOptions, type Setup } from "./setup.js";

let runtimesBuilt = 0;

/** A runtime on the calling thread. */
export class LocalRuntime extends Front {
  readonly #performer: Performer;
  #hasHadSignal = false;

  constructor(setup: Setup) {
    super();
    const { output, resolver } = setup;
    runtimesBuilt++;
    const session: Session = new Session({
      ...sessionOptions(
        setup,
        output &&
          ((stream, text) =>
            bridge.guard(() => onBehalfOf(session.vm.tasks.current, () => output(text, stream)))),
      ),
      // Code that has paused is compiled again, and is slower. So it pauses only where someone may be waiting for that.
      sharesThread: () => this.#hasHadSignal || runtimesBuilt > 1,
    });
    const bridge: Bridge = new Bridge(session);
    try {
      registerNatives(session, bridge, setup);
    } catch (thrown) {
      throw bridge.hostError(thrown);
    }
    this.#performer = new Performer(
      session,
      bridge,
      resolver &&
        ((module, importer, job) => onBehalfOf(job, () => resolveModule(resolver, module, importer))),
    );
  }

  protected ask(request: Request, { signal, limits, context, onUsage }: CallOptions): Promise<unknown> {
    const performer = this.#performer;
    const { session } = performer;
    if (signal) this.#hasHadSignal = true;
    return new Promise((resolve, reject) => {
      const call = new HostCall(context);
      let job: Job;
      const cancel = (): void => {
        const error = cancellation();
        session.vm.tasks.stop(job, error);
        // A host function may be the one that is cancelling.
        call.abort(publicError(error));
      };
      const settle = (failed: boolean, value: unknown): void => {
        signal?.removeEventListener("abort", cancel);
        if (job) job.context = undefined;
        if (failed) call.abort(value);
        try {
          if (job) onUsage?.(session.usage(job));
          (failed ? reject : resolve)(value);
        } catch (thrown) {
          reject(thrown);
        }
      };
      try {
        job = session.newJob(limits, call, onUsage !== undefined);
        if (signal?.aborted) throw cancellation();
        signal?.addEventListener("abort", cancel);
        performer.perform(request, job, settle);
      } catch (thrown) {
        settle(true, performer.failure(thrown));
      }
    });
  }

  async dispose(): Promise<void> {
    try {
      this.#performer.session.dispose();
    } catch (thrown) {
      throw publicError(toScriptError(thrown));
    }
  }
}
