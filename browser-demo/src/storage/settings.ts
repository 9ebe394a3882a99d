// Small conveniences. A browser may refuse storage, and then the page does without them.
type Setting = "theme" | "current";

/** This tab's own value comes first, so that two tabs each reload what they had. */
export function readSetting(name: Setting): string | undefined {
  try {
    return sessionStorage.getItem(`scruff.${name}`) ?? localStorage.getItem(`scruff.${name}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function writeSetting(name: Setting, value: string): void {
  try {
    for (const storage of [sessionStorage, localStorage]) storage.setItem(`scruff.${name}`, value);
  } catch {
    // The setting then lasts until the page is left.
  }
}
