// A module's optional module.json, with the command's flags laid over it.
import { existsSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { suggest } from "../../syntax/suggest.js";
import { usageError } from "../failure.js";
import type { Invocation } from "../flags.js";
import { onDisk } from "../disk.js";
import type { Project } from "./project.js";

export const SETTINGS_FILE = "module.json";
const VERSION = 1;
const STACK_BYTES = { least: 4096, most: 2 ** 30, multiple: 16 };

/** The flags that add to a setting. */
const FLAG_OF: Readonly<Record<string, string | undefined>> = {
  defines: "define",
  include: "include",
};

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Each method checks the setting that it reads. */
export class Settings {
  private readonly file: string;
  private readonly values: Record<string, unknown>;

  constructor(
    private readonly project: Project,
    { title, settingNames }: { title: string; settingNames: readonly string[] },
    private readonly flags: Invocation["flags"],
  ) {
    this.file = join(project.folder, SETTINGS_FILE);
    // A file that is built alone is not the module that its folder's settings describe.
    const { version = VERSION, ...values } = project.file || !existsSync(this.file) ? {} : this.read();
    this.values = values;
    if (version !== VERSION)
      this.refuse(`this Scruff reads version ${VERSION}, and not ${JSON.stringify(version)}`);
    for (const name of Object.keys(values).filter((name) => !settingNames.includes(name))) {
      const advice = suggest(name, settingNames) ?? `It has ${["version", ...settingNames].join(", ")}.`;
      this.refuse(`a module in ${title} has no setting '${name}'`, advice);
    }
    for (const [name, flag = ""] of Object.entries(FLAG_OF)) {
      if (flags.has(flag) && !settingNames.includes(name))
        usageError(`--${flag} does not apply to a module in ${title}`);
    }
  }

  /** Undefined if it is not set. */
  list(name: string): string[] | undefined {
    const value = this.values[name];
    if (value === undefined) return undefined;
    if (Array.isArray(value) && value.every((item) => typeof item === "string")) return value;
    return this.refuse(`'${name}' must be an array of strings`);
  }

  /** Absolute paths. Those of flags come first, and are relative to the current folder. */
  folders(name: string): string[] {
    const paths = [
      ...this.fromFlags(name).map((path) => resolve(path)),
      ...(this.list(name) ?? []).map((path) => resolve(this.project.folder, path)),
    ];
    for (const path of paths)
      if (!onDisk(`read ${path}`, () => statSync(path)).isDirectory()) usageError(`${path} is not a folder`);
    return paths;
  }

  /** A name with no value is 1. */
  defines(): Record<string, string> {
    const { defines = {} } = this.values;
    if (!isObject(defines)) this.refuse(`'defines' must be an object, such as {"LEVEL": 3}`);
    const fromFile = Object.entries(defines).map(([name, value]) => {
      if (typeof value === "object") this.refuse(`the define '${name}' must be a string, number or boolean`);
      return [name, String(typeof value === "boolean" ? +value : value)];
    });
    const fromFlags = this.fromFlags("defines").map((text) => {
      const [name, ...value] = text.split("=");
      return [name, value.length > 0 ? value.join("=") : "1"];
    });
    const entries = [...fromFile, ...fromFlags];
    for (const [name] of entries)
      if (!/^[A-Za-z_]\w*(\([\w\s,.]*\))?$/.test(name))
        usageError(`Cannot define '${name}': it is not a name`);
    return Object.fromEntries(entries);
  }

  /** In bytes. */
  stackSize(): number | undefined {
    const { stackSize } = this.values;
    const { least, most, multiple } = STACK_BYTES;
    if (stackSize === undefined) return undefined;
    if (typeof stackSize === "number" && stackSize >= least && stackSize <= most)
      return Math.ceil(stackSize / multiple) * multiple;
    return this.refuse(`'stackSize' must be a number of bytes, from ${least} to ${most}`);
  }

  refuse(reason: string, hint?: string): never {
    usageError(`${this.file}: ${reason}`, hint);
  }

  private fromFlags(name: string): readonly string[] {
    return this.flags.get(FLAG_OF[name] ?? "") ?? [];
  }

  private read(): Record<string, unknown> {
    const text = new TextDecoder().decode(onDisk(`read ${this.file}`, () => readFileSync(this.file)));
    let parsed: unknown;
    try {
      parsed = JSON.parse(text);
    } catch (error) {
      this.refuse((error as Error).message);
    }
    return isObject(parsed) ? parsed : this.refuse("it must hold an object");
  }
}
