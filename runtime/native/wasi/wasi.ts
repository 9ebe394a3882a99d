// WASI preview 1, on the runtime's Host. Each instance has its own state, and shares none with another.
import type { CellMemory } from "../../../wasm-abi/cells.js";
import type { Vm } from "../../values/vm.js";
import type { Account } from "../account.js";
import { checkImport, WASI_NAMESPACE, type Imported } from "../binary/imports.js";
import type { Import } from "../binary/outline.js";
import type { ModuleGrants } from "../options.js";
import { call, type System, type SystemCall } from "./calls.js";
import { DESCRIPTOR_CALLS } from "./descriptor-calls.js";
import { Descriptors } from "./descriptors.js";
import { errnoOf, refuse } from "./errno.js";
import { Guest } from "./guest.js";
import { PATH_CALLS } from "./path-calls.js";
import { Places } from "./places.js";
import { PROCESS_CALLS } from "./process-calls.js";

const SYSTEM_CALL_FUEL = 16;

/** A module may import these, since C's library does, but they always fail. */
const UNSUPPORTED = {
  fd_fdstat_set_rights: "iII",
  fd_filestat_set_times: "iIIi",
  path_filestat_set_times: "iiiiIIi",
  path_link: "iiiiiii",
  path_symlink: "iiiii",
  proc_raise: "i",
  sock_accept: "iii",
  sock_recv: "iiiiii",
  sock_send: "iiiii",
  sock_shutdown: "ii",
};

const CALLS = new Map<string, SystemCall>([
  ...Object.entries({ ...DESCRIPTOR_CALLS, ...PATH_CALLS, ...PROCESS_CALLS }),
  ...Object.entries(UNSUPPORTED).map(([name, type]) => [name, call(type, () => refuse("ENOTSUP"))] as const),
]);

/** What WASI needs of the instance that it serves. */
export interface Process {
  readonly memory: CellMemory;
  readonly account: Account;
  readonly imported: Imported;
  readonly cleanups: (() => void)[];
}

interface User {
  readonly vm: Vm;
  readonly grants: ModuleGrants;
}

function createSystem({ memory, account, cleanups }: Process, { vm, grants }: User): System {
  const { host } = vm;
  const permissions = vm.permissions.intersect(host.files, grants);
  const descriptors = new Descriptors((stream, text) => vm.write(stream, text));
  cleanups.push(() => descriptors.closeAll());
  const places = new Places(host.files, account, permissions);
  return { host, account, guest: new Guest(memory, account), permissions, places, descriptors };
}

export function wasiImports(
  instance: Process,
  user: User,
  wanted: readonly Import[],
): WebAssembly.ModuleImports {
  const system = createSystem(instance, user);
  const imports: WebAssembly.ModuleImports = {};
  for (const entry of wanted) {
    if (entry.namespace !== WASI_NAMESPACE) continue;
    checkImport(entry, CALLS.get(entry.name)?.type);
    const { body } = CALLS.get(entry.name) as SystemCall;
    imports[entry.name] = instance.imported((...args: (number | bigint)[]) => {
      system.account.spend(SYSTEM_CALL_FUEL);
      try {
        body(system, ...args.map((value) => (typeof value === "number" ? value >>> 0 : value)));
        return 0;
      } catch (thrown) {
        return errnoOf(thrown);
      }
    });
  }
  return imports;
}
