import { loadBundled } from "../../../native/bundled.js";
import { CompiledModule } from "../../../native/compiled-module.js";
import { fail } from "../../../syntax/errors.js";
import type { Dependency } from "../../../values/builtin.js";
import type { Namespace } from "../../../values/namespace.js";
import { float } from "../../../values/numbers.js";
import type { Value } from "../../../values/value.js";
import type { Vm } from "../../../values/vm.js";
import { Lazy } from "../../lazy.js";
import { inRange } from "../../support/arguments.js";
import { reservePixels, type Pixels } from "./pixels.js";

const compiled = new Lazy(async () => new CompiledModule(await loadBundled("lanczos"), "lanczos.wasm"));

/** modules-c/lanczos runs as any native module does, so the runtime's limits can stop it. */
export const lanczos: Dependency = {
  isMeteredAtLoad: true,
  async load(vm) {
    await compiled.load();
    await compiled.exports.ready(vm);
  },
};

const instanceOf = (vm: Vm): { module: Namespace } => ({ module: compiled.exports.instantiate(vm) });

function filter(vm: Vm, name: string, { data, width, height }: Pixels, ...args: Value[]): Uint8Array {
  if (data.length === 0) fail("INVALID_ARGUMENT", `${name}: the image is empty (${width}x${height})`);
  return vm.call(vm.state(instanceOf).module.property(name) as Value, [
    data,
    width,
    height,
    ...args,
  ]) as Uint8Array;
}

export function resize(vm: Vm, image: Pixels, boxWidth: number, boxHeight: number, fit: boolean): Pixels {
  let width = Math.trunc(inRange("resize: width", boxWidth, 1));
  let height = Math.trunc(inRange("resize: height", boxHeight, 1));
  if (fit && image.data.length > 0) {
    const ratio = Math.min(width / image.width, height / image.height);
    [width, height] = [image.width, image.height].map((side) => Math.max(1, Math.round(side * ratio)));
  }
  reservePixels(width, height);
  return { width, height, data: filter(vm, "resize", image, width, height) };
}

export function blur(vm: Vm, image: Pixels, sigma: number): Pixels {
  reservePixels(image.width, image.height);
  const data =
    inRange("blur: sigma", sigma, 0, 1000) < 0.01
      ? image.data.slice()
      : filter(vm, "blur", image, float(sigma));
  return { ...image, data };
}
