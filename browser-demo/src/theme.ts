import { byId } from "./dom.js";
import { readSetting, writeSetting } from "./storage/settings.js";

/** The page follows the system until the button is used. */
export function setUpTheme(): void {
  const button = byId("theme");
  const system = matchMedia("(prefers-color-scheme: dark)");
  const { dataset } = document.documentElement;
  const isDark = (): boolean => dataset.theme === "dark" || (dataset.theme !== "light" && system.matches);
  const show = (): void => button.setAttribute("aria-pressed", String(isDark()));
  dataset.theme = readSetting("theme") ?? "system";
  show();
  system.addEventListener("change", show);
  button.addEventListener("click", () => {
    writeSetting("theme", (dataset.theme = isDark() ? "light" : "dark"));
    show();
  });
}
