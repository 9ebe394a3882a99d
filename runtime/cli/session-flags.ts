import { CAPABILITIES, type Capability } from "../host/permissions.js";
import type { Limits } from "../values/meter.js";
import type { Flag } from "./flags.js";

/** What each capability allows, and what its list holds if it can be narrowed. */
const ALLOWS: Record<Capability, [help: string, list?: string]> = {
  "fs-read": ["Read files", "PATHS"],
  "fs-write": ["Write files", "PATHS"],
  "fs-delete": ["Delete files", "PATHS"],
  "process-exec": ["Run programs"],
  "shell-exec": ["Run shell commands"],
  "env-read": ["Read environment variables", "NAMES"],
  "env-write": ["Set environment variables", "NAMES"],
  "net-client": ["Connect to servers", "HOSTS"],
  "net-server": ["Listen for connections", "HOSTS"],
  database: ["Open databases", "PATHS"],
  clock: ["Read the time, and sleep"],
  random: ["Draw random numbers"],
};

export const LIMIT_FLAGS: readonly (Flag & { limit: keyof Limits })[] = [
  { name: "timeout-ms", limit: "timeoutMs", value: "N", help: "Time for the whole run" },
  { name: "fuel", limit: "fuel", value: "N", help: "Work; the same program always stops at the same place" },
  { name: "max-memory-mb", limit: "maxMemoryMb", value: "N", help: "Memory of the script and its modules" },
  {
    name: "max-output-bytes",
    limit: "maxOutputBytes",
    value: "N",
    help: "Standard output and error together",
  },
  {
    name: "max-call-depth",
    limit: "maxCallDepth",
    value: "N",
    help: "Nested calls; past it is a catchable error",
  },
];

export const INTERPRETER_FLAG: Flag = {
  name: "interpreter",
  help: "Only interpret, and turn no hot code into JavaScript",
};

export const MODULE_PATH_FLAG: Flag = {
  name: "module-path",
  value: "DIR",
  help: "Look for modules here too; repeatable",
};

/** Those of every command that runs scripts. */
export const SESSION_FLAGS: Record<string, readonly Flag[]> = {
  Modules: [
    MODULE_PATH_FLAG,
    {
      name: "module-grant",
      value: "NAME:GRANT[=LIST]",
      help: "Give a module vm, fs-read, fs-write, fs-delete or env-read",
    },
    { name: "module-sha256", value: "NAME:HASH", help: "Refuse the module unless it has this SHA-256" },
    { name: "module-wasi", value: "NAME:wasmer", help: "Give a module the WASI of @wasmer/wasi" },
  ],
  "Permissions (a script has all of them until it is given --untrusted or an --allow flag)": [
    { name: "untrusted", help: "Allow only what is named, and set default limits" },
    ...CAPABILITIES.map((capability) => {
      const [help, value] = ALLOWS[capability];
      return { name: `allow-${capability}`, value, optional: true, help };
    }),
    { name: "allow-net", value: "HOSTS", optional: true, help: "Connect and listen" },
    { name: "allow-all", help: "Everything" },
    { name: "deny-private-net", help: "Refuse loopback and private addresses that are not named" },
    // Kujo's. It grants nothing here, and still takes away the rest.
    { name: "allow-ai" },
  ],
  "Limits (N is a whole number, or none)": LIMIT_FLAGS,
};
