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
