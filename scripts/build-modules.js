// Compiles each folder of modules-as/ and modules-c/ into dist/modules/.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compileCached } from "./compile-cached.js";

const modules = new Map();
for (const parent of ["modules-as", "modules-c"]) {
  for (const name of readdirSync(parent).filter((entry) => !entry.includes("."))) {
    const folder = join(parent, name);
    const files = Object.fromEntries(
      readdirSync(folder).map((file) => [file, readFileSync(join(folder, file))]),
    );
    modules.set(
      name,
      await compileCached(name, files, () => process.stderr.isTTY && console.error(`Compiling ${folder}`)),
    );
  }
}

rmSync("dist/modules", { recursive: true, force: true });
mkdirSync("dist/modules", { recursive: true });
for (const [name, wasm] of modules) {
  writeFileSync(`dist/modules/${name}.wasm`, wasm);
  // runtime/native/bundled.ts imports this form, which needs no loader in any bundler or test runner.
  writeFileSync(
    `dist/modules/${name}.base64.js`,
    `export default "${Buffer.from(wasm).toString("base64")}";\n`,
  );
}
