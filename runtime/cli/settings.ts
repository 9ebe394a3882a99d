import { DEFAULT_LIMITS, type SessionOptions } from "../embed/session.js";
import { load, paths } from "../host/node/builtins.js";
import { ALL_GRANTS, CAPABILITIES, type Grants } from "../host/permissions.js";
import { checkOptions, type ModuleOptions } from "../native/options.js";
import { toScriptError } from "../syntax/errors.js";
import { NO_LIMITS, type Limits } from "../values/meter.js";
import { usageError } from "./failure.js";
import type { Invocation } from "./flags.js";
import { LIMIT_FLAGS } from "./session-flags.js";

type Flags = Invocation["flags"];

/** What the flags and the environment say about a session. */
export type Settings = Omit<SessionOptions, "host">;

/** Any bare use grants all; otherwise the lists add up. */
function grantFrom(uses: readonly string[]): true | string[] {
  return uses.includes("") || uses.flatMap((list) => list.split(",")).filter((item) => item !== "");
}

function grantsFrom(flags: Flags): Grants {
  const restricts = Array.from(flags.keys()).some(
    (name) => name === "untrusted" || name.startsWith("allow-"),
  );
  if (!restricts || flags.has("allow-all")) return ALL_GRANTS;
  return Object.fromEntries(
    CAPABILITIES.flatMap((capability) => {
      const names = [`allow-${capability}`, ...(capability.startsWith("net-") ? ["allow-net"] : [])];
      const uses = names.flatMap((name) => flags.get(name) ?? []);
      return uses.length > 0 ? [[capability, grantFrom(uses)]] : [];
    }),
  );
}

/** Kujo's rule, with its two variables. */
function isPublicOnly(flags: Flags): boolean {
  const variable = (name: string): string | undefined => process.env[name]?.trim().toLowerCase();
  if (/^(1|true|yes|on)$/.test(variable("KUJO_ALLOW_PRIVATE_NETWORK_DESTINATIONS") ?? "")) return false;
  if (flags.has("deny-private-net")) return true;
  const policy = variable("KUJO_NET_DESTINATION_POLICY");
  if (policy === undefined) return flags.has("untrusted") && !flags.has("allow-all");
  if (/^(deny[-_]private|strict)$/.test(policy)) return true;
  if (/^(allow[-_]all|permissive|)$/.test(policy)) return false;
  usageError(`KUJO_NET_DESTINATION_POLICY must be allow_all or deny_private, not '${policy}'`);
}

function limitsFrom(flags: Flags): Limits {
  const limits = { ...(flags.has("untrusted") ? DEFAULT_LIMITS : NO_LIMITS) };
  for (const { name, limit } of LIMIT_FLAGS) {
    for (const text of flags.get(name) ?? []) {
      const amount = /^\d[\d_]*(e\d+)?$/.test(text) ? Number(text.replaceAll("_", "")) : 0;
      if (amount === 0 && text !== "none")
        usageError(`--${name} takes a whole number above 0, or none, not '${text}'`);
      limits[limit] = amount || Infinity;
    }
  }
  return limits;
}

function moduleOptionsFrom(flags: Flags): Map<string, ModuleOptions> {
  const grants = (flags.get("module-grant") ?? []).map(
    (text) =>
      /^([^:=]+):([^=]+)(?:=(.+))?$/s.exec(text) ??
      usageError(
        `--module-grant takes NAME:GRANT or NAME:GRANT=LIST, not '${text}'`,
        "For example: --module-grant thumbs:fs-read=./photos",
      ),
  );
  const pins = (flags.get("module-sha256") ?? []).map(
    (text) =>
      /^([^:=]+)[:=](.*)$/s.exec(text) ?? usageError(`--module-sha256 takes NAME:HASH, not '${text}'`),
  );
  const choices = (flags.get("module-wasi") ?? []).map(
    (text) =>
      /^([^:=]+)[:=](.*)$/s.exec(text) ??
      usageError(`--module-wasi takes NAME:wasmer or NAME:scruff, not '${text}'`),
  );
  const optionsFor = (module: string): ModuleOptions => {
    // Such a name would match no import, and its pin would then guard nothing.
    if (/[\\/]|\.wasm$/.test(module)) {
      usageError(`Name the module as it is imported: '${paths.basename(module, ".wasm")}', not '${module}'`);
    }
    const own = grants.filter(([, name]) => name === module);
    const usesOf = (grant: string): string[] =>
      own.filter((use) => use[2] === grant).map(([, , , list = ""]) => list);
    const [sha256, other] = new Set(
      pins.filter(([, name]) => name === module).map(([, , hash]) => hash.toLowerCase()),
    );
    if (other !== undefined) usageError(`The module '${module}' is pinned to two different hashes`);
    const options = {
      grants: Object.fromEntries(own.map(([, , grant]) => [grant, grantFrom(usesOf(grant))])),
      sha256,
      wasi: choices.findLast(([, name]) => name === module)?.[2] as ModuleOptions["wasi"],
    };
    try {
      checkOptions(options, module);
    } catch (thrown) {
      usageError(toScriptError(thrown).message);
    }
    return options;
  };
  return new Map([...grants, ...pins, ...choices].map(([, module]) => [module, optionsFor(module)]));
}

/** Undefined for an account that has none. */
export function homeFolder(): string | undefined {
  const named = process.env[process.platform === "win32" ? "USERPROFILE" : "HOME"];
  try {
    return named || (load("node:os") as typeof import("node:os")).userInfo().homedir;
  } catch {
    return undefined;
  }
}

function modulePathFrom(flags: Flags): string[] {
  const home = homeFolder();
  const lists = [...(flags.get("module-path") ?? []), process.env.SCRUFF_PATH, process.env.KUJO_MODULE_PATH];
  return [
    ...lists.flatMap((list) => list?.split(paths.delimiter) ?? []).filter((folder) => folder !== ""),
    ".",
    "modules",
    ...(home ? [paths.join(home, ".local", "lib", "scruff")] : []),
  ];
}

export function settingsFrom(flags: Flags): Settings {
  return {
    grants: grantsFrom(flags),
    publicNetworkOnly: isPublicOnly(flags),
    limits: limitsFrom(flags),
    interpreted: flags.has("interpreter"),
    modulePath: modulePathFrom(flags),
    modules: new Map(),
    moduleOptions: moduleOptionsFrom(flags),
  };
}
