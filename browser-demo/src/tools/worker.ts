// Compiling takes seconds, and inspecting a module runs its start-up code. Neither belongs on the page's thread.
import { inspectModule } from "scruff";
import { buildModule } from "scruff/toolchain";
import type { Job, Report } from "./jobs.js";

const report = (message: Report): void => postMessage(message);

// The build stores clang gzipped, at a quarter of its size, because a static host may not compress it.
const plainFetch = fetch;
globalThis.fetch = async (input, init) => {
  const isClang = import.meta.env.PROD && /\/llvm[^/]*$/.test(String(input));
  const response = await plainFetch(isClang ? `${input}.gzip` : input, init);
  if (!response.ok) throw new Error(`the server answered ${response.status} for ${response.url}`);
  if (!isClang) return response;
  const inflated = response.body?.pipeThrough(new DecompressionStream("gzip"));
  return new Response(inflated, { headers: { "Content-Type": "application/wasm" } });
};

addEventListener("message", ({ data: job }: MessageEvent<Job>) => {
  const working =
    job.type === "build"
      ? buildModule({ ...job, onProgress: (progress) => report({ progress }) })
      : inspectModule(job.module, job.label);
  working.then(
    (result) => report({ result }),
    (error: Error) => report({ failure: error.message }),
  );
});
