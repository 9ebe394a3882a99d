// WASI preview 1, on the runtime's Host. Each instance has its own state, and shares none with another.
import type { CellMemory } from "../../../wasm-abi/cells.js";
import type { Vm } from "../../values/vm.js";
import type { Account } from "../account.js";
import { checkImport, WASI_NAMESPACE, type Imported } from "../binary/imports.js";
import type { Import } from "../binary/outline.js";
import { importName, type ModuleOptions } from "../options.js";
import { call, type System, type SystemCall, type FileCalls } from "./calls.js";
import { DESCRIPTOR_CALLS } from "./descriptor-calls.js";
import { Descriptors } from "./descriptors.js";
import { errnoOf, refuse } from "./errno.js";
import { Guest } from "./guest.js";
import { PATH_CALLS } from "./path-calls.js";
import { Places } from "./places.js";
import { PROCESS_CALLS } from "./process-calls.js";
import { rightsFor } from "./rights.js";
import type { OpenWasmer } from "./wasmer.js";

const SYSTEM_CALL_FUEL = 16;

/** A module may import these, since C's library does, but they always fail. */
const UNSUPPORTED = { path_link: "iiiiiii", path_symlink: "iiiii", proc_raise: "i" };
/** Nor can it come by a socket. */
const SOCKET_CALLS = { sock_accept: "iii", sock_recv: "iiiiii", sock_send: "iiiii", sock_shutdown: "ii" };

function alike(
  types: Record<string, string>,
  body: (system: System, fd: number) => never,
): [string, SystemCall][] {
  return Object.entries(types).map(([name, type]) => [name, call(type as "i", body)]);
}

const FILE_CALLS = { ...DESCRIPTOR_CALLS, ...PATH_CALLS };
const CALLS = new Map<string, SystemCall>([
  ...Object.entries({ ...FILE_CALLS, ...PROCESS_CALLS }),
  ...alike(UNSUPPORTED, () => refuse("ENOTSUP")),
  ...alike(SOCKET_CALLS, ({ descriptors }, fd) => (descriptors.get(fd), refuse("ENOTSOCK"))),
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
  readonly label: string;
  readonly options: ModuleOptions;
}

function createSystem({ memory, account, cleanups }: Process, { vm, label, options }: User): System {
  const { host } = vm;
  const permissions = vm.permissions.intersect(host.files, options.grants ?? {});
  const outputs = (["stdout", "stderr"] as const).map((stream) => {
    // One character may arrive over several writes.
    const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
    return (bytes: Uint8Array) => vm.write(stream, decoder.decode(bytes, { stream: true }));
  });
  const descriptors = new Descriptors(outputs);
  cleanups.push(() => descriptors.closeAll());
  const places = new Places(host.files, account, permissions);
  return {
    name: importName(label),
    host,
    account,
    guest: new Guest(memory, account),
    permissions,
    places,
    descriptors,
    outputs,
  };
}

function ownCall(name: string, system: System): (args: (number | bigint)[]) => number {
  const { body } = CALLS.get(name) as SystemCall;
  const needs = rightsFor(name);
  return (args) => {
    if (needs) system.descriptors.require(args[0] as number, needs);
    body(system, ...args);
    return 0;
  };
}

/** One instance's WASI. `attach` must be given its memory before any of its code runs. */
export function connectWasi(
  instance: Process,
  user: User,
  wanted: readonly Import[],
  openWasmer: OpenWasmer | undefined,
): { imports: WebAssembly.ModuleImports; attach: FileCalls["attach"] } {
  const system = createSystem(instance, user);
  const wasmer = openWasmer?.(system, user.options.memfs);
  if (wasmer) instance.cleanups.push(() => wasmer.close());
  const imports: WebAssembly.ModuleImports = {};
  for (const entry of wanted) {
    const { namespace, name } = entry;
    if (namespace !== WASI_NAMESPACE) continue;
    checkImport(entry, CALLS.get(name)?.type);
    const run = wasmer && name in FILE_CALLS ? wasmer.call.bind(wasmer, name) : ownCall(name, system);
    imports[name] = instance.imported((...args: (number | bigint)[]) => {
      system.account.spend(SYSTEM_CALL_FUEL);
      try {
        return run(args.map((value) => (typeof value === "number" ? value >>> 0 : value)));
      } catch (thrown) {
        return errnoOf(thrown);
      }
    });
  }
  return { imports, attach: (memory) => wasmer?.attach(memory) };
}
