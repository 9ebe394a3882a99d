// Each draft has a key of its own, and is only ever overwritten by the tab that last read or wrote it.
import type { Workspace } from "../workspace.js";
import { parse, serialize, type Unreadable } from "./format.js";

const PREFIX = "scruff.draft.";

export interface Draft {
  readonly id: string;
  /** What its key held when this tab last saw it. */
  readonly stored: string;
  readonly workspace: Workspace;
}

function entries(): [string, string][] {
  try {
    return Object.entries(localStorage);
  } catch {
    return [];
  }
}

/** The newest first. One that cannot be read is left as it is, for a playground that can. */
export function listDrafts(): { drafts: Draft[]; unreadable: Map<string, Unreadable> } {
  const drafts: Draft[] = [];
  const unreadable = new Map<string, Unreadable>();
  for (const [key, stored] of entries().sort(([a], [b]) => (a < b ? 1 : -1))) {
    if (!key.startsWith(PREFIX)) continue;
    const id = key.slice(PREFIX.length);
    try {
      drafts.push({ id, stored, workspace: parse(stored) });
    } catch (thrown) {
      unreadable.set(id, thrown as Unreadable);
    }
  }
  return { drafts, unreadable };
}

/** Saves over `previous`, or as a new draft if there is none or another tab has changed it. Throws if storage refuses. */
export function saveDraft(workspace: Workspace, previous: Draft | undefined): Draft {
  const isOurs = previous && localStorage.getItem(PREFIX + previous.id) === previous.stored;
  const id = isOurs ? previous.id : `${Date.now()}-${Math.random().toString(36).slice(2, 8)}`;
  const stored = serialize(workspace);
  localStorage.setItem(PREFIX + id, stored);
  return { id, stored, workspace };
}

export function deleteDraft({ id }: Draft): void {
  localStorage.removeItem(PREFIX + id);
}
