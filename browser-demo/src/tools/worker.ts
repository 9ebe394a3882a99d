// Compiling takes seconds, and to inspect a module or check a script runs modules' start-up code. None of that belongs on the page's thread.
import { inspectModule } from "scruff";
import { buildModule } from "scruff/toolchain";
import type { LanguageService } from "scruff/tools";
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

let service: LanguageService | undefined;

async function work(job: Job): Promise<unknown> {
  if (job.type === "build") return buildModule({ ...job, onProgress: (progress) => report({ progress }) });
  if (job.type === "inspect") return inspectModule(job.module, job.label);
  service ??= (await import("scruff/tools")).createLanguageService();
  service.setFiles(job.files);
  return job.question === "format" ? service.format(job.path) : service[job.question](job.path, job.offset);
}

addEventListener("message", ({ data: job }: MessageEvent<Job>) => {
  work(job).then(
    (result) => report({ result }),
    (error: Error) => report({ failure: error.message }),
  );
});
