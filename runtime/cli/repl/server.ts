import { threads } from "../../host/node/builtins.js";
import type { CompleterResult } from "node:readline";
import type { MessagePort } from "node:worker_threads";
import { createHost } from "#platform";
import { Session } from "../../embed/session.js";
import { reportFailure, Status } from "../failure.js";
import { failureOf, finish } from "../finish.js";
import type { Settings } from "../settings.js";
import { printError } from "../terminal.js";
import { complete } from "./completion.js";
import { evaluate, parseEntry } from "./entry.js";

export interface ReplJob {
  readonly settings: Settings;
  readonly interactive: boolean;
  /** Its one item is non-zero once Ctrl-C has been pressed. */
  readonly interrupt: Int32Array;
}

export type Request =
  | { kind: "evaluate"; text: string; isLast: boolean }
  | { kind: "complete"; text: string }
  | { kind: "interrupt" | "close" };

export interface Answers {
  /** False if the text is unfinished, and so was not run. */
  evaluate: boolean;
  complete: CompleterResult;
  interrupt: never;
  close: never;
}

/** The thread's end of the REPL: it holds the session, and answers requests until it is closed or code exits. */
export async function serve({ settings, interactive, interrupt }: ReplJob): Promise<number> {
  const port = threads().parentPort as MessagePort;
  // Piped input is the REPL's own, and none is left for the code.
  const host = createHost(interactive ? {} : { input: "" });
  const isCancelled = (): boolean => Atomics.load(interrupt, 0) !== 0;
  const session = new Session({ ...settings, host, isCancelled });
  let running = new AbortController();

  async function enter(text: string, isLast: boolean): Promise<boolean> {
    let finished = true;
    running = new AbortController();
    const failure = await failureOf(async () => {
      const entry = parseEntry(text, isLast);
      finished = entry !== undefined;
      if (entry) await evaluate(session, entry, running.signal);
    });
    if (failure?.kind === "EXIT") throw failure;
    if (failure?.kind === "CANCELLED") printError(" Interrupted");
    else if (failure) reportFailure(failure);
    return finished;
  }

  const failure = await finish(
    session,
    () =>
      new Promise<void>((close, exit) => {
        const answer = (value: Answers[keyof Answers]): void => port.postMessage(value);
        port.on("message", (request: Request) => {
          if (request.kind === "evaluate") enter(request.text, request.isLast).then(answer, exit);
          else if (request.kind === "complete") complete(session, request.text).then(answer, exit);
          else if (request.kind === "interrupt") running.abort();
          else close();
        });
      }),
  );
  return failure ? reportFailure(failure) : Status.OK;
}
