import type { Vm } from "../../values/vm.js";

interface Resource {
  close(): unknown;
}

const registryOf = (): FinalizationRegistry<Resource> =>
  new FinalizationRegistry((resource) => resource.close());

/**
 * Kujo closes a handle when its last holder lets go, so programs often leave that out. `resource` must not
 * refer to `owner`, and must bear being closed twice.
 */
export function closeWhenCollected<Owner extends object>(vm: Vm, owner: Owner, resource: Resource): Owner {
  vm.state(registryOf).register(owner, resource);
  return owner;
}
