import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
  completeAnyWord,
  type CompletionSource,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching, indentOnInput, indentUnit, syntaxHighlighting } from "@codemirror/language";
import { lintKeymap, setDiagnostics, type Diagnostic as Mark } from "@codemirror/lint";
import { EditorState, type Text } from "@codemirror/state";
import {
  drawSelection,
  EditorView,
  highlightActiveLine,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import type { Diagnostic } from "scruff/toolchain";
import { byId, element } from "../dom.js";
import type { SourceFile } from "../workspace.js";
import { highlighting, languageFor, ruff } from "./languages.js";

export interface EditorEvents {
  completeRuff: CompletionSource;
  onEdit(path: string, text: string): void;
  onShow(path: string): void;
}

/** Marks the word at the place. Columns count characters, where the editor counts UTF-16 units. */
function markOf(doc: Text, { line = 1, column = 1, severity, message }: Diagnostic): Mark {
  const { from: start, text } = doc.line(Math.min(Math.max(line, 1), doc.lines));
  const characters = Array.from(text);
  const offset = characters.slice(0, Math.max(0, Math.min(column, characters.length) - 1)).join("").length;
  const word = /^(?:[\p{L}\p{N}_]+|.?)/u.exec(text.slice(offset))?.[0] ?? "";
  const from = start + offset;
  return { from, to: from + word.length, message, severity: severity === "note" ? "info" : severity };
}

/** One editor with a tab for each file. Each file keeps its own undo history and marks. */
export class Editor {
  private readonly view = new EditorView({ parent: byId("editor") });
  private readonly tabs = byId("tabs");
  private states = new Map<string, EditorState>();
  private shown = "";

  constructor(private readonly events: EditorEvents) {
    this.tabs.addEventListener("keydown", (event) => {
      const paths = Array.from(this.states.keys());
      const at = paths.indexOf(this.shown);
      const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % paths.length, Home: 0, End: -1 }[event.key];
      if (to === undefined) return;
      event.preventDefault();
      this.show(paths.at(to) as string);
      this.tabs.querySelector<HTMLElement>("[aria-selected=true]")?.focus();
    });
  }

  open(files: SourceFile[], shown: string): void {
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
    this.events.onShow(path);
  }

  /** Replaces the marks in these files. */
  mark(paths: string[], diagnostics: Diagnostic[]): void {
    for (const path of paths) {
      const state = path === this.shown ? this.view.state : this.states.get(path);
      if (!state) continue;
      const marks = diagnostics.filter(({ file }) => file === path).map((found) => markOf(state.doc, found));
      if (path === this.shown) this.view.dispatch(setDiagnostics(state, marks));
      else this.states.set(path, state.update(setDiagnostics(state, marks)).state);
    }
  }

  private stateFor({ path, text }: SourceFile): EditorState {
    const language = languageFor(path);
    return EditorState.create({
      doc: text,
      extensions: [
        language,
        syntaxHighlighting(highlighting),
        indentUnit.of(language === ruff ? "    " : "  "),
        [lineNumbers(), history(), drawSelection(), highlightActiveLine(), highlightSpecialChars()],
        [indentOnInput(), bracketMatching(), closeBrackets(), EditorView.lineWrapping],
        autocompletion({
          icons: false,
          override: [language === ruff ? this.events.completeRuff : completeAnyWord],
        }),
        keymap.of([{ key: "Tab", run: acceptCompletion }, indentWithTab]),
        keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
        EditorView.contentAttributes.of({ "aria-label": path, "aria-describedby": "editor-help" }),
        EditorView.updateListener.of(
          ({ docChanged, state }) => docChanged && this.events.onEdit(path, state.doc.toString()),
        ),
      ],
    });
  }
}
