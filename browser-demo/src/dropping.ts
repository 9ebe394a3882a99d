import { byId, messageOf, notify } from "./dom.js";
import type { Binary } from "./workspace.js";

/** Files come by dropping them anywhere, or from the button. `load` rejects what is not a module. */
export function acceptBinaries(load: (binary: Binary) => Promise<void>): void {
  const zone = byId("drop-zone");
  const input = byId<HTMLInputElement>("file");

  async function take(files: File[]): Promise<void> {
    notify();
    for (const file of files) {
      const name = file.name
        .replace(/\.\w+$/, "")
        .replace(/\W/g, "_")
        .replace(/^(?=\d|$)/, "_")
        .slice(0, 40);
      try {
        await load({ name, bytes: new Uint8Array(await file.arrayBuffer()) });
      } catch (thrown) {
        notify(messageOf(thrown).replace(`${name}.wasm`, () => file.name));
      }
    }
  }

  byId("open").addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    void take(Array.from(input.files ?? []));
    input.value = "";
  });
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    const handle = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      // Otherwise the editor would paste the file's bytes.
      event.stopPropagation();
      zone.hidden = type !== "dragover";
      if (type === "drop") void take(Array.from(event.dataTransfer.files));
    };
    addEventListener(type, handle, { capture: true });
  }
}
