import type { Job } from "./job.js";

/** What is alive outside the globals, and which job holds each part. */
export class Roots {
  private readonly holders = new Map<unknown, Job | undefined>();

  constructor(private readonly currentJob: () => Job | undefined) {}

  add(root: unknown): void {
    this.holders.set(root, this.currentJob());
  }

  delete(root: unknown): void {
    this.holders.delete(root);
  }

  /** Without a job, all of them. */
  seenBy(job: Job | undefined): unknown[] {
    const roots = [];
    for (const [root, holder] of this.holders) if (!holder || holder.countsFor(job)) roots.push(root);
    return roots;
  }
}
