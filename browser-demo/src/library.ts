import { byId, element, notify } from "./dom.js";
import { blankWorkspace, EXAMPLES, workspaceOf } from "./examples.js";
import { deleteDraft, listDrafts, saveDraft, type Draft } from "./storage/drafts.js";
import { serialize, type Unreadable } from "./storage/format.js";
import { fromFragment, isLink, toFragment } from "./storage/links.js";
import { readSetting, writeSetting } from "./storage/settings.js";
import { nameOf, titlesOf } from "./titles.js";
import type { Workspace } from "./workspace.js";

const BLANK = "blank";
const LINK = "link";
const EXAMPLE_ADDRESS = "#example=";

/** Chooses what is open. An example or a link becomes a new draft when it is edited, so neither can replace one. */
export class Library {
  workspace = blankWorkspace();
  private draft: Draft | undefined;
  /** The id of a draft or an example, BLANK or LINK. */
  private current = BLANK;
  /** The drafts in the picker. Reading them all again at each keystroke would be slow. */
  private listed: Draft[] = [];
  private readonly picker = byId<HTMLSelectElement>("picker");

  constructor(private readonly onOpen: () => void) {
    this.picker.addEventListener("change", () => this.choose(this.picker.value));
    this.picker.addEventListener("focus", () => this.render());
    byId("share").addEventListener("click", () => void this.share());
    byId("delete").addEventListener("click", () => this.delete());
    byId("rename").addEventListener("click", () => this.rename());
    addEventListener("hashchange", () => void this.followAddress());
  }

  /** Whether what is open came from a link, and has not been edited. */
  get isLink(): boolean {
    return this.current === LINK;
  }

  async start(): Promise<void> {
    const last = readSetting("current") ?? "";
    const problem = listDrafts().unreadable.get(last);
    if (problem)
      notify(`Your last draft ${problem.message}, so it cannot be opened. It has been left as it is.`);
    this.open(last);
    await this.followAddress();
  }

  private choose(id: string): void {
    notify();
    this.open(id);
    this.setAddress(EXAMPLES.some(({ id }) => id === this.current) ? EXAMPLE_ADDRESS + this.current : "");
    writeSetting("current", this.current);
  }

  private open(id: string): void {
    const draft = listDrafts().drafts.find((draft) => draft.id === id);
    const example = EXAMPLES.find((example) => example.id === id) ?? EXAMPLES[0];
    if (draft) this.show(id, draft.workspace, draft);
    else if (id === BLANK) this.show(id, blankWorkspace());
    else this.show(example.id, workspaceOf(example));
  }

  private show(current: string, workspace: Workspace, draft?: Draft): void {
    Object.assign(this, { current, workspace, draft });
    this.render();
    this.onOpen();
  }

  private async followAddress(): Promise<void> {
    if (isLink(location.hash)) return this.followLink();
    if (!location.hash.startsWith(EXAMPLE_ADDRESS)) return;
    const asked = location.hash.slice(EXAMPLE_ADDRESS.length);
    if (EXAMPLES.some(({ id }) => id === asked)) this.open(asked);
    else notify(`There is no example called '${asked}'.`);
  }

  private async followLink(): Promise<void> {
    try {
      const shared = await fromFragment(location.hash);
      if (serialize(shared) === serialize(this.workspace)) return;
      this.show(LINK, shared);
      notify("This code came from a shared link. Read it before you press Run.");
    } catch (thrown) {
      notify(`This link ${(thrown as Unreadable).message}, so it cannot be opened.`);
    }
  }

  private setAddress(fragment: string): void {
    if (location.hash !== fragment)
      history.replaceState(null, "", location.pathname + location.search + fragment);
  }

  /** Call after each change to the workspace. */
  save(): void {
    this.setAddress("");
    try {
      this.draft = this.store();
    } catch {
      byId("saved").textContent = "Not saved";
      return notify(
        "This browser's storage is full or turned off, so your changes are not being saved. Share keeps them in a link.",
      );
    }
    byId("saved").textContent = "Saved in this browser";
    writeSetting("current", this.draft.id);
    if (this.current === this.draft.id) return this.retitle();
    this.current = this.draft.id;
    this.render();
  }

  private store(): Draft {
    try {
      return saveDraft(this.workspace, this.draft);
    } catch {
      // A large .wasm file can be dropped again, and must not cost the text, which cannot.
      const draft = saveDraft({ ...this.workspace, binaries: [] }, this.draft);
      notify("Your text is saved, but there is no room in this browser's storage for the .wasm files.", {
        isBrief: true,
      });
      return draft;
    }
  }

  private rename(): void {
    const title = prompt("Name this draft", nameOf(this.workspace));
    if (title === null) return;
    this.workspace.title = title.trim();
    this.save();
  }

  private delete(): void {
    if (!this.draft || !confirm("Delete this draft? That cannot be undone.")) return;
    deleteDraft(this.draft);
    this.choose(listDrafts().drafts[0]?.id ?? "");
    this.picker.focus();
  }

  private async share(): Promise<void> {
    const fragment = await toFragment(this.workspace);
    if (!fragment)
      return notify("This is too large for a link. Remove a .wasm file or some text, and try again.");
    this.setAddress(fragment);
    // A page that is not served securely has no clipboard.
    const isCopied = await navigator.clipboard?.writeText(location.href).then(
      () => true,
      () => false,
    );
    const place = isCopied ? "copied" : "in the address bar";
    notify(`The link is ${place}. It holds the code itself, and nothing was uploaded.`, { isBrief: true });
  }

  private render(): void {
    const group = (label: string, options: HTMLOptionElement[]): HTMLElement[] =>
      options.length > 0 ? [element("optgroup", { label }, ...options)] : [];
    const examplesIn = (name: string): HTMLOptionElement[] =>
      EXAMPLES.filter(({ group }) => group === name).map(({ title, id }) => new Option(title, id));
    const others = listDrafts().drafts.filter(({ id }) => id !== this.draft?.id);
    this.listed = this.draft ? [this.draft, ...others].sort((a, b) => (a.id < b.id ? 1 : -1)) : others;
    this.picker.replaceChildren(
      ...(this.current === LINK ? [new Option("Shared link", LINK)] : []),
      new Option("New script", BLANK),
      ...group(
        "Your drafts",
        this.listed.map(({ id }) => new Option("", id)),
      ),
      ...Array.from(new Set(EXAMPLES.map(({ group }) => group))).flatMap((name) =>
        group(name, examplesIn(name)),
      ),
    );
    this.picker.value = this.current;
    byId("delete").hidden = byId("rename").hidden = !this.draft;
    byId("saved").textContent = this.draft ? "Saved in this browser" : "";
    this.retitle();
  }

  private retitle(): void {
    const drafts = this.listed.map((draft) => (draft.id === this.draft?.id ? this.draft : draft));
    const options = this.picker.querySelectorAll<HTMLOptionElement>('[label="Your drafts"] option');
    titlesOf(drafts).forEach((title, i) => (options[i].text = title));
    const name = this.draft ? nameOf(this.workspace) : this.picker.selectedOptions[0].text;
    document.title = `${name} · Scruff Playground`;
  }
}
