import { SDK_HEADERS } from "../../toolchain/headers.js";

type Files = Record<string, string>;

const assemblyScript = (name: string): Files => ({
  [`${name}.ts`]: `/** Adds two ints. */
export function add(a: i64, b: i64): i64 {
  return a + b;
}
`,
});

// The headers are copied for editors. A build always uses those of the Scruff that runs it.
const c = (name: string): Files => ({
  "include/scruff.h": SDK_HEADERS["scruff.h"],
  [`${name}.c`]: `#include <scruff.h>

static ScruffValue add(ScruffVM *vm, int argc, const ScruffValue *args) {
  return scruff_int(args[0].as_int + args[1].as_int);
}

SCRUFF_MODULE(${name}, module) {
  scruff_function(module, "add", "(a: int, b: int) -> int", add, "Adds two ints.");
  return 0;
}
`,
});

const cpp = (name: string): Files => ({
  "include/scruff.h": SDK_HEADERS["scruff.h"],
  "include/scruff.hpp": SDK_HEADERS["scruff.hpp"],
  [`${name}.cpp`]: `#include <scruff.hpp>

static int64_t add(int64_t a, int64_t b) { return a + b; }

SCRUFF_MODULE(${name}, module) {
  module.function("add(a, b)", add, "Adds two ints.");
  return 0;
}
`,
});

export const TEMPLATES = new Map([
  ["as", assemblyScript],
  ["c", c],
  ["cpp", cpp],
]);

export function scriptFiles(name: string): Files {
  return {
    [`${name}.ruff`]: `# \`import ${name}\` loads this file. List and export each function that scripts should see,
# or delete the file to offer them all.
const ${name}_lib := load_lib("bin/${name}.wasm", ["add"])

export func add(a, b) {
    return ${name}_lib.add(a, b)
}
`,
    [`${name}_test.ruff`]: `import ${name}

print(${name}.add(10, 20))  # expect: 30
assert_equal(${name}.add(-1, 1), 0)
`,
  };
}
