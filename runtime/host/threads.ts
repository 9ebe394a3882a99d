/** One end of the connection between a worker and the thread that started it. */
export interface Port {
  post(message: unknown, transfer?: ArrayBuffer[]): void;
  /** There is one listener. */
  listen(listener: (message: unknown) => void): void;
}

export interface Thread extends Port {
  /** Whether the process stays alive for it. */
  hold(held: boolean): void;
  kill(): void;
}

export interface ThreadOptions {
  /** Only Node can set these two. */
  readonly heapMb: number;
  readonly stackMb: number;
  /** Only in Node. */
  readonly inProcess: boolean;
  /** With "start", the error is a ScriptError that says what is missing. */
  onFailure(cause: "start" | "memory" | "other", error: unknown): void;
}
