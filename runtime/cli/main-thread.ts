// A second thread takes as long to start as the first, so a script runs on the main one unless it needs more room.
import type { SessionOptions } from "../embed/session.js";
import type { Overseer } from "../modules/loader.js";
import type { Source } from "../syntax/source.js";
import type { Tree } from "../syntax/tree.js";
import { hasSmallHeap, isHeapSized, MainThreadMeter } from "./heap.js";
import { startLookout } from "./lookout.js";
import { parseWithCache } from "./outline-cache.js";
import { Patience } from "./patience.js";
import type { Settings } from "./settings.js";
import { StackNeeds } from "./stack-needs.js";
import { startThread, type JobName } from "./thread.js";

/** What a session is told about the thread that it is on. */
export type Placement = Pick<SessionOptions, "meter" | "overseer" | "mayOptimise" | "parse">;

/** Runs a job that has no effect before its program is linked. It may be begun here, and then again on a thread. */
export function runJob<Job extends { settings: Settings }>(
  name: JobName,
  job: Job,
  perform: (job: Job, placement: Placement) => Promise<number>,
): Promise<number> {
  if (isHeapSized()) return startThread(name, job).ended;
  return new Promise((resolve, reject) => {
    const patience = new Patience();
    let isWatched = false;
    let isHeapSmall: boolean | undefined;
    const stackNeeds = new StackNeeds();
    /** Never ends, since the thread gives the status in place of whoever waits for this. */
    const moveToThread = (): Promise<never> => {
      patience.end();
      resolve(startThread(name, job).ended);
      return new Promise(() => {});
    };
    const overseer: Overseer = {
      // A module's recursion is the machine's own, and may need a large stack.
      beforeBinary: moveToThread,
      beforeLinking(tree) {
        const isCramped = tree.mayRepeat && (isHeapSmall ??= hasSmallHeap());
        return isCramped || stackNeeds.areLargeWith(tree) ? moveToThread() : undefined;
      },
    };
    const mayOptimise = (): boolean => {
      if (isWatched || !patience.isOver()) return isWatched;
      startLookout(reject);
      return (isWatched = true);
    };
    const meter = new MainThreadMeter(job.settings.limits);
    const parse = (source: Source): Tree => (patience.noteSource(source.text.length), parseWithCache(source));
    perform(job, { meter, overseer, mayOptimise, parse }).then(resolve, reject);
  });
}
