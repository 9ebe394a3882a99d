// What a build asks of a compiler, be it the packaged Clang or an installed one.

/** Where the SDK, objects and outputs lie, as arguments and messages spell it. */
export const SCRATCH = "/.scruff-build";

/** One run of the compiler, in the module's folder. */
export interface Job {
  driver: "clang" | "clang++";
  args: string[];
  /** The module's files that it may read, for a compiler that cannot see the disk. */
  reads: readonly string[];
  /** Files to put in the scratch folder, and to take from it afterwards, by name. */
  inputs: Record<string, Uint8Array>;
  outputs: string[];
}

export interface JobResult {
  log: string;
  /** In the order asked for. Undefined if the job failed. */
  outputs: Uint8Array[] | undefined;
}

export interface Clang {
  /** It differs between compilers that could give different objects. */
  readonly identity: string;
  readonly majorVersion: number;
  /** Whether its libc has setjmp. */
  readonly hasSetjmp: boolean;
  /** How many jobs it can run at once. */
  readonly capacity: number;
  run(job: Job): Promise<JobResult>;
}
