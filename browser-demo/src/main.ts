// Wires the page's parts together.
import { Advisor } from "./advisor.js";
import { showCards } from "./cards.js";
import { byId, notify } from "./dom.js";
import { acceptBinaries } from "./dropping.js";
import { Editor } from "./editor/editor.js";
import { Library } from "./library.js";
import { Modules } from "./modules.js";
import { Runner } from "./runner.js";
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

const nameField = byId<HTMLInputElement>("module-name");
const languageField = byId<HTMLSelectElement>("language");
const timeLimitField = byId<HTMLSelectElement>("time-limit");
const inputField = byId<HTMLTextAreaElement>("input");

const library = new Library(onOpen);
const workspace = (): Workspace => library.workspace;
const modules = new Modules(workspace);
const editor = new Editor(new Advisor(workspace, modules, () => !library.isLink), { onEdit, onShow });
const runner = new Runner(workspace, modules, editor, showModules);
/** Until the address has been read, what is open may yet give way to a link. */
let isStarted = false;

function onOpen(): void {
  runner.reset();
  timeLimitField.value = String(workspace().timeLimitSeconds);
  inputField.value = workspace().input;
  byId<HTMLDetailsElement>("input-box").open = workspace().input !== "";
  showFiles(SCRIPT_PATH);
}

function onShow(path: string): void {
  const isScript = path === SCRIPT_PATH;
  const modulePage = languageOf(workspace().module) === "ts" ? "assemblyscript" : "modules";
  byId("module-bar").hidden = isScript;
  byId<HTMLAnchorElement>("manual").search = `?page=${isScript ? "language" : modulePage}`;
  check();
}

/** Nothing is done with a link's code until the user turns to it. */
function check(): void {
  if (isStarted && !library.isLink) editor.check();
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
}

function showModules(): void {
  showCards(modules, (removed) => setBinaries(workspace().binaries.filter((binary) => binary !== removed)));
  check();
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
inputField.addEventListener("input", () => {
  workspace().input = inputField.value;
  library.save();
});
byId("editor").addEventListener("focusin", () => library.isLink && editor.check());
acceptBinaries(async (added) => {
  await modules.inspect(added);
  setBinaries([added, ...workspace().binaries.filter(({ name }) => name !== added.name)]);
  byId("cards").scrollIntoView({ block: "nearest" });
});
if (/Mac|iPhone|iPad/.test(navigator.userAgent)) byId("shortcut").textContent = "⌘ ↵";
setUpTheme();
void library.start().then(() => {
  isStarted = true;
  check();
});
