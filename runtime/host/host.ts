/** Paths are the host's own, absolute or relative to its current folder. Failures are ScriptErrors of kind IO. */
export interface Files {
  read(path: string): Uint8Array;
  /** Follows links. */
  kind(path: string): "file" | "folder" | undefined;
  /** The absolute path of the segments joined. */
  resolve(...segments: string[]): string;
  /** The absolute path with every link followed. */
  realPath(path: string): string;
  parent(path: string): string;
  isInside(path: string, folder: string): boolean;
}

/** All that a runtime knows of the world. It checks no permission itself. */
export interface Host {
  readonly files: Files;
  write(stream: "stdout" | "stderr", text: string): void;
  /** Stops the thread until outside work reports back or the time passes. Absent where a thread cannot stop. */
  block?(milliseconds: number): void;
}
