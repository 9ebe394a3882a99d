import dom from "../../../wasm-abi/assemblyscript/bindings/dom.ts?raw" with { type: "text" };
import scruff from "../../../wasm-abi/assemblyscript/scruff.ts?raw" with { type: "text" };
import builtins from "../../../wasm-abi/assemblyscript/scruff/builtins.ts?raw" with { type: "text" };
import cell from "../../../wasm-abi/assemblyscript/scruff/cell.ts?raw" with { type: "text" };
import failure from "../../../wasm-abi/assemblyscript/scruff/failure.ts?raw" with { type: "text" };
import func from "../../../wasm-abi/assemblyscript/scruff/func.ts?raw" with { type: "text" };
import glue from "../../../wasm-abi/assemblyscript/scruff/glue.ts?raw" with { type: "text" };
import imports from "../../../wasm-abi/assemblyscript/scruff/imports.ts?raw" with { type: "text" };
import misfit from "../../../wasm-abi/assemblyscript/scruff/misfit.ts?raw" with { type: "text" };
import read from "../../../wasm-abi/assemblyscript/scruff/read.ts?raw" with { type: "text" };
import result from "../../../wasm-abi/assemblyscript/scruff/result.ts?raw" with { type: "text" };
import scratch from "../../../wasm-abi/assemblyscript/scruff/scratch.ts?raw" with { type: "text" };
import value from "../../../wasm-abi/assemblyscript/scruff/value.ts?raw" with { type: "text" };
import wasi from "../../../wasm-abi/assemblyscript/scruff/wasi.ts?raw" with { type: "text" };
import write from "../../../wasm-abi/assemblyscript/scruff/write.ts?raw" with { type: "text" };

/** Laid over the standard library, by the same kind of path. */
export const SDK_FILES: Record<string, string> = {
  "bindings/dom": dom,
  scruff,
  "scruff/builtins": builtins,
  "scruff/cell": cell,
  "scruff/failure": failure,
  "scruff/func": func,
  "scruff/glue": glue,
  "scruff/imports": imports,
  "scruff/misfit": misfit,
  "scruff/read": read,
  "scruff/result": result,
  "scruff/scratch": scratch,
  "scruff/value": value,
  "scruff/wasi": wasi,
  "scruff/write": write,
};
