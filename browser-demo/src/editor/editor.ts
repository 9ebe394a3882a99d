import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentWithTab, isolateHistory } from "@codemirror/commands";
import { bracketMatching, indentOnInput, indentUnit, syntaxHighlighting } from "@codemirror/language";
import {
  closeLintPanel,
  lintKeymap,
  openLintPanel,
  setDiagnostics,
  type Diagnostic as Mark,
} from "@codemirror/lint";
import { closeSearchPanel, openSearchPanel, search, searchKeymap } from "@codemirror/search";
import { EditorState } from "@codemirror/state";
import {
  drawSelection,
  EditorView,
  highlightActiveLine,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  type ViewUpdate,
} from "@codemirror/view";
import type { Diagnostic } from "scruff/toolchain";
import type { Advisor } from "../advisor.js";
import { byId, element, messageOf, notify } from "../dom.js";
import type { SourceFile } from "../workspace.js";
import { ruffAdvice, sdkAdvice } from "./advice.js";
import { highlighting, languageFor, ruff } from "./languages.js";
import {
  checkMark,
  marksIn,
  replaceMarks,
  runMark,
  tally,
  wordAt,
  type Origin,
  type Place,
} from "./marks.js";

const CHECK_DELAY_MS = 400;

export interface EditorEvents {
  onEdit(path: string, text: string): void;
  onShow(path: string): void;
}

/** Where the cursor belongs once only spacing has changed: after as many other characters as before. */
function cursorAfterFormatting(before: string, cursor: number, after: string): number {
  let left = before.slice(0, cursor).replace(/\s/g, "").length;
  let offset = 0;
  for (; left > 0 && offset < after.length; offset++) if (/\S/.test(after[offset])) left--;
  return offset;
}

/** One editor with a tab for each file. Each file keeps its own undo history and marks. */
export class Editor {
  private readonly view = new EditorView({ parent: byId("editor") });
  private readonly tabs = byId("tabs");
  private states = new Map<string, EditorState>();
  private shown = "";
  private pendingCheck: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly advisor: Advisor,
    private readonly events: EditorEvents,
  ) {
    const { view } = this;
    this.tabs.addEventListener("keydown", (event) => {
      const { paths } = this;
      const at = paths.indexOf(this.shown);
      const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % paths.length, Home: 0, End: -1 }[event.key];
      if (to === undefined) return;
      event.preventDefault();
      this.show(paths.at(to) as string);
      this.tabs.querySelector<HTMLElement>("[aria-selected=true]")?.focus();
    });
    byId("find").addEventListener("click", () => closeSearchPanel(view) || openSearchPanel(view));
    byId("problems").addEventListener("click", () => closeLintPanel(view) || openLintPanel(view));
    byId("format").addEventListener("click", () => void this.format());
  }

  get paths(): string[] {
    return Array.from(this.states.keys());
  }

  open(files: SourceFile[], shown: string): void {
    clearTimeout(this.pendingCheck);
    this.states = new Map(files.map((file) => [file.path, this.stateFor(file)]));
    this.shown = "";
    this.tabs.replaceChildren(
      ...files.map(({ path }) => element("button", { role: "tab", onclick: () => this.show(path) }, path)),
    );
    this.show(shown);
  }

  private show(path: string): void {
    if (this.shown) this.states.set(this.shown, this.view.state);
    this.shown = path;
    this.view.setState(this.states.get(path) as EditorState);
    this.view.dispatch({ scrollIntoView: true });
    for (const tab of this.tabs.querySelectorAll("button")) {
      tab.setAttribute("aria-selected", String(tab.textContent === path));
      tab.tabIndex = tab.textContent === path ? 0 : -1;
    }
    byId("format").hidden = languageFor(path) !== ruff;
    this.events.onShow(path);
  }

  /** Shows the file, with the cursor at the place. */
  jumpTo(path: string, place: Place): void {
    if (!this.states.has(path)) return;
    if (path !== this.shown) this.show(path);
    const { from } = wordAt(this.view.state.doc, place);
    this.view.focus();
    this.view.dispatch({
      selection: { anchor: from },
      effects: EditorView.scrollIntoView(from, { y: "center" }),
    });
  }

  /** Replaces what the last run or compilation marked in these files. */
  mark(paths: string[], diagnostics: Diagnostic[]): void {
    for (const path of paths) {
      const doc = this.stateOf(path)?.doc;
      const own = diagnostics.filter(({ file }) => file === path);
      if (doc)
        this.setMarks(
          path,
          "run",
          own.map((found) => runMark(doc, found)),
        );
    }
  }

  /** Has the file in view checked, unless it is a module's source, which only its compiler can check. */
  check(delay = 0): void {
    clearTimeout(this.pendingCheck);
    const path = this.shown;
    if (languageFor(path) !== ruff) return;
    this.pendingCheck = setTimeout(async () => {
      const doc = this.stateOf(path)?.doc;
      // Without the service the page still edits and runs, and a run reports its own errors.
      const found = doc && (await this.advisor.diagnostics({ path, text: doc.toString() }).catch(() => []));
      if (found && doc === this.stateOf(path)?.doc) this.setMarks(path, "check", found.map(checkMark));
    }, delay);
  }

  private async format(): Promise<void> {
    const { view, shown: path } = this;
    const { doc } = view.state;
    const text = doc.toString();
    try {
      const insert = await this.advisor.format({ path, text });
      if (insert === undefined)
        return notify("Mend the syntax error first, and then format.", { isBrief: true });
      if (view.state.doc !== doc || insert === text) return;
      const anchor = cursorAfterFormatting(text, view.state.selection.main.head, insert);
      view.dispatch({
        changes: { from: 0, to: doc.length, insert },
        selection: { anchor },
        scrollIntoView: true,
        // Otherwise undoing it would also undo what was typed just before.
        annotations: isolateHistory.of("full"),
      });
    } catch (thrown) {
      notify(`The formatter is unavailable: ${messageOf(thrown)}`);
    }
  }

  private stateOf(path: string): EditorState | undefined {
    return path === this.shown ? this.view.state : this.states.get(path);
  }

  private setMarks(path: string, origin: Origin, marks: Mark[]): void {
    const state = this.stateOf(path) as EditorState;
    const change = setDiagnostics(state, replaceMarks(state, origin, marks));
    if (path === this.shown) this.view.dispatch(change);
    else this.states.set(path, state.update(change).state);
  }

  private onUpdate(path: string, { docChanged, state }: ViewUpdate): void {
    const problems = byId("problems");
    problems.textContent = tally(marksIn(state));
    problems.hidden = problems.textContent === "";
    problems.classList.toggle("failed", problems.textContent.includes("error"));
    if (!docChanged) return;
    this.events.onEdit(path, state.doc.toString());
    if (languageFor(path) !== ruff) return;
    this.mark([path], []);
    this.check(CHECK_DELAY_MS);
  }

  private stateFor({ path, text }: SourceFile): EditorState {
    const language = languageFor(path);
    const isRuff = language === ruff;
    const { complete, hover } = isRuff ? ruffAdvice(this.advisor, path) : sdkAdvice(path);
    return EditorState.create({
      doc: text,
      extensions: [
        language,
        syntaxHighlighting(highlighting),
        indentUnit.of(isRuff ? "    " : "  "),
        [lineNumbers(), history(), drawSelection(), highlightActiveLine(), highlightSpecialChars()],
        [indentOnInput(), bracketMatching(), closeBrackets(), EditorView.lineWrapping],
        [autocompletion({ icons: false, override: [complete] }), hover, search({ top: true })],
        keymap.of([{ key: "Tab", run: acceptCompletion }, indentWithTab]),
        keymap.of(isRuff ? [{ key: "Shift-Alt-f", run: () => (void this.format(), true) }] : []),
        keymap.of([
          ...closeBracketsKeymap,
          ...defaultKeymap,
          ...searchKeymap,
          ...historyKeymap,
          ...lintKeymap,
        ]),
        EditorView.contentAttributes.of({ "aria-label": path, "aria-describedby": "editor-help" }),
        EditorView.updateListener.of((update) => this.onUpdate(path, update)),
      ],
    });
  }
}
