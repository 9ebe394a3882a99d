// The public API of the language service. docs/stability.md says how far it is promised.
import { rethrow } from "../embed/error.js";
import { MemoryFiles } from "../host/memory-files.js";
import { diagnose } from "./checks/index.js";
import { complete } from "./editing/completion.js";
import { hover } from "./editing/hover.js";
import { signatureHelp } from "./editing/signature-help.js";
import { format } from "./format/index.js";
import type { Unit } from "./program/unit.js";
import { Workspace } from "./program/workspace.js";
import type { LanguageService } from "./types.js";

export type {
  Completion,
  Completions,
  Diagnostic,
  FormatOptions,
  Hover,
  LanguageService,
  SignatureHelp,
  Span,
} from "./types.js";

/** A service over files in memory. It runs no script, and starts a module only to read its mapping, with no grants. */
export function createLanguageService(): LanguageService {
  const workspace = new Workspace(new MemoryFiles(), [".", "modules"]);
  const about = <Answer>(path: string, ask: (unit: Unit) => Answer): Promise<Answer> =>
    workspace.consult((snapshot) => snapshot.load(path).then(ask)).catch(rethrow);
  return {
    setFiles(files) {
      workspace.closeAll();
      for (const [path, content] of Object.entries(files)) workspace.open(path, content);
    },
    diagnostics: (path) => about(path, diagnose),
    hover: (path, offset) => about(path, (unit) => hover(unit, offset)),
    completions: (path, offset) =>
      workspace.consult((snapshot) => complete(snapshot, path, offset)).catch(rethrow),
    signatureHelp: (path, offset) => about(path, (unit) => signatureHelp(unit, offset)),
    format: (path, options) => about(path, (unit) => format(unit, options)),
  };
}
