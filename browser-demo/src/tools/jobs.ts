import type { Progress } from "scruff/toolchain";

export type Question = "diagnostics" | "hover" | "completions" | "format";

export type Job =
  | { type: "build"; name: string; files: Record<string, string>; debug: boolean }
  | { type: "inspect"; module: Uint8Array; label: string }
  | {
      type: "ask";
      question: Question;
      files: Record<string, string | Uint8Array>;
      path: string;
      offset: number;
    };

export type Report = { progress: Progress } | { result: unknown } | { failure: string };
