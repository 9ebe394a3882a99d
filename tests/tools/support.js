import { createLanguageService } from "../../runtime/tools/index.ts";

export const MAIN = "main.ruff";

export function serviceWith(files) {
  const service = createLanguageService();
  service.setFiles(typeof files === "string" ? { [MAIN]: files } : files);
  return service;
}

/** Asks the service about the place that is marked with ‸. */
export function askAt(question, marked, others = {}) {
  return serviceWith({ ...others, [MAIN]: marked.replace("‸", "") })[question](MAIN, marked.indexOf("‸"));
}

export function formatted(source, options, others = {}) {
  return serviceWith({ ...others, [MAIN]: source }).format(MAIN, options);
}

/** Each as `line: code: text`, where the text is what the diagnostic marks. */
export async function marksIn(source, others = {}) {
  const found = await serviceWith({ ...others, [MAIN]: source }).diagnostics(MAIN);
  const lineOf = (offset) => source.slice(0, offset).split("\n").length;
  return found.map(({ start, end, code }) => `${lineOf(start)}: ${code}: ${source.slice(start, end)}`);
}
