import { fail } from "../syntax/errors.js";

/** Each is granted by the flag `--allow-NAME`. */
export const CAPABILITIES = [
  "fs-read",
  "fs-write",
  "fs-delete",
  "process-exec",
  "shell-exec",
  "env-read",
  "env-write",
  "net-client",
  "net-server",
  "database",
  "clock",
  "random",
] as const;

export type Capability = (typeof CAPABILITIES)[number];

/** `true` grants all of a capability; a list narrows it to those folders, hosts or variables. */
export type Grants = { readonly [Name in Capability]?: boolean | readonly string[] };

export const ALL_GRANTS: Grants = Object.fromEntries(CAPABILITIES.map((name) => [name, true]));

export class Permissions {
  constructor(readonly grants: Grants) {}

  /** Fails unless some of the capability is granted. `action` names what needed it. */
  require(capability: Capability, action: string): void {
    if (this.grants[capability]) return;
    fail(
      "PERMISSION_DENIED",
      `Capability denied: ${capability} required for ${action}; rerun with --allow-${capability}`,
    );
  }
}
