import type { Progress } from "scruff/toolchain";

export type Job =
  | { type: "build"; name: string; files: Record<string, string> }
  /** A string names a bundled module. */
  | { type: "inspect"; module: Uint8Array | string; label: string };

export type Report = { progress: Progress } | { result: unknown } | { failure: string };
