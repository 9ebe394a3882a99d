// WASI preview 1, on the runtime's Host. Each instance has its own state, and shares none with another.
import { checkImport, WASI_NAMESPACE } from "../contract.js";
import type { Instance } from "../instance.js";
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

function createSystem(instance: Instance): System {
  const { vm, grants } = instance.module;
  const permissions = vm.permissions.intersect(vm.host.files, grants);
  const descriptors = new Descriptors((stream, text) => vm.write(stream, text));
  instance.cleanups.push(() => descriptors.closeAll());
  return { guest: new Guest(instance), permissions, places: new Places(instance, permissions), descriptors };
}

export function wasiImports(instance: Instance): WebAssembly.ModuleImports {
  const system = createSystem(instance);
  const imports: WebAssembly.ModuleImports = {};
  for (const entry of instance.module.code.outline.imports) {
    if (entry.namespace !== WASI_NAMESPACE) continue;
    checkImport(entry, CALLS.get(entry.name)?.type);
    const { body } = CALLS.get(entry.name) as SystemCall;
    imports[entry.name] = instance.imported((...args: (number | bigint)[]) => {
      instance.spend(SYSTEM_CALL_FUEL);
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
