// Loads a module without the engine, for tests of the layers below the script.
import { createHost } from "#platform";
import { Permissions } from "../../runtime/host/permissions.js";
import { CompiledModule } from "../../runtime/native/compiled-module.js";
import { BoundModule } from "../../runtime/native/bound-module.js";
import { Meter, NO_LIMITS } from "../../runtime/values/meter.js";
import { StructType } from "../../runtime/values/struct.js";

export function bareVm(limits = {}) {
  const states = new Map();
  return {
    host: createHost({ files: new Map() }),
    permissions: new Permissions({}),
    meter: new Meter({ ...NO_LIMITS, ...limits }),
    depth: 0,
    write() {},
    atSafePoint() {},
    structType: (name) => new StructType(name),
    state(create) {
      if (!states.has(create)) states.set(create, create(this));
      return states.get(create);
    },
  };
}

export async function loadBare(wasm, limits) {
  const vm = bareVm(limits);
  const compiled = new CompiledModule(wasm, "m.wasm");
  await compiled.ready(vm);
  const module = new BoundModule(vm, compiled.binary, {});
  return { vm, module, call: (name, ...args) => module.members.get(name).invoke(vm, args) };
}
