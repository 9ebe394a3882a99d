// Wires the page's parts together.
import { compile, type ScruffError } from "scruff";
import { showCards } from "./cards.js";
import { byId, notify } from "./dom.js";
import { acceptBinaries } from "./dropping.js";
import { ruffCompletion } from "./editor/completion.js";
import { Editor } from "./editor/editor.js";
import { Library } from "./library.js";
import { Modules } from "./modules.js";
import { diagnosticsOf, Runner } from "./runner.js";
import { setUpTheme } from "./theme.js";
import {
  languageOf,
  moduleNameOf,
  SCRIPT_PATH,
  starter,
  type Binary,
  type Language,
  type Workspace,
} from "./workspace.js";

const CHECK_DELAY_MS = 400;

const nameField = byId<HTMLInputElement>("module-name");
const languageField = byId<HTMLSelectElement>("language");
const timeLimitField = byId<HTMLSelectElement>("time-limit");

const library = new Library(onOpen);
const workspace = (): Workspace => library.workspace;
const modules = new Modules(workspace);
const editor = new Editor({
  completeRuff: ruffCompletion(modules),
  onEdit,
  onShow: (path) => (byId("module-bar").hidden = path === SCRIPT_PATH),
});
const runner = new Runner(workspace, modules, editor, showModules);
let pendingCheck: ReturnType<typeof setTimeout> | undefined;

function onOpen(): void {
  runner.reset();
  timeLimitField.value = String(workspace().timeLimitSeconds);
  showFiles(SCRIPT_PATH);
}

function showFiles(shown: string): void {
  const { script, module } = workspace();
  modules.built = undefined;
  editor.open([{ path: SCRIPT_PATH, text: script }, ...module], shown);
  nameField.value = moduleNameOf(module);
  languageField.value = languageOf(module);
  byId("language-note").textContent =
    languageOf(module) === "ts" ? "" : "The first compile downloads clang, 27 MB.";
  showModules();
  checkSyntax();
}

function showModules(): void {
  showCards(modules, (removed) => setBinaries(workspace().binaries.filter((binary) => binary !== removed)));
}

function setBinaries(binaries: Binary[]): void {
  workspace().binaries = binaries;
  library.save();
  showModules();
}

function onEdit(path: string, text: string): void {
  const file = workspace().module.find((file) => file.path === path);
  if (file) file.text = text;
  else workspace().script = text;
  library.save();
  clearTimeout(pendingCheck);
  if (!file) pendingCheck = setTimeout(checkSyntax, CHECK_DELAY_MS);
}

function checkSyntax(): void {
  try {
    compile(workspace().script, SCRIPT_PATH);
    editor.mark([SCRIPT_PATH], []);
  } catch (error) {
    editor.mark([SCRIPT_PATH], diagnosticsOf(error as ScruffError));
  }
}

/** Text that the user has touched is kept. Only an untouched starter is exchanged for another. */
function renameModule(): void {
  if (!nameField.reportValidity()) return;
  const { module } = workspace();
  const isUntouched = module[0].text === starter(moduleNameOf(module), languageOf(module)).text;
  const { path, text } = starter(nameField.value, languageField.value as Language);
  module[0] = { path, text: isUntouched ? text : module[0].text };
  library.save();
  runner.stop();
  showFiles(path);
}

function run(): void {
  // A check that came after the run would wipe the run's own marks.
  clearTimeout(pendingCheck);
  notify();
  runner.run();
}

function onShortcut(event: KeyboardEvent): void {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  event.stopPropagation();
  run();
}

addEventListener("keydown", onShortcut, { capture: true });
byId("run").addEventListener("click", run);
byId("stop").addEventListener("click", () => runner.stop());
byId("compile").addEventListener("click", () => runner.compile());
byId("dismiss").addEventListener("click", () => notify());
for (const field of [nameField, languageField]) field.addEventListener("change", renameModule);
timeLimitField.addEventListener("change", () => {
  workspace().timeLimitSeconds = Number(timeLimitField.value);
  library.save();
});
acceptBinaries(async (added) => {
  await modules.inspect(added);
  setBinaries([added, ...workspace().binaries.filter(({ name }) => name !== added.name)]);
  byId("cards").scrollIntoView({ block: "nearest" });
});
if (/Mac|iPhone|iPad/.test(navigator.userAgent)) byId("shortcut").textContent = "⌘ ↵";
setUpTheme();
void library.start();
