import manifest from "../../../../../wasm-abi/rust/Cargo.toml?raw" with { type: "text" };
import call from "../../../../../wasm-abi/rust/src/call.rs?raw" with { type: "text" };
import cell from "../../../../../wasm-abi/rust/src/cell.rs?raw" with { type: "text" };
import error from "../../../../../wasm-abi/rust/src/error.rs?raw" with { type: "text" };
import func from "../../../../../wasm-abi/rust/src/func.rs?raw" with { type: "text" };
import host from "../../../../../wasm-abi/rust/src/host.rs?raw" with { type: "text" };
import lib from "../../../../../wasm-abi/rust/src/lib.rs?raw" with { type: "text" };
import mapping from "../../../../../wasm-abi/rust/src/mapping.rs?raw" with { type: "text" };
import object from "../../../../../wasm-abi/rust/src/object.rs?raw" with { type: "text" };
import read from "../../../../../wasm-abi/rust/src/read.rs?raw" with { type: "text" };
import reader from "../../../../../wasm-abi/rust/src/reader.rs?raw" with { type: "text" };
import value from "../../../../../wasm-abi/rust/src/value.rs?raw" with { type: "text" };
import write from "../../../../../wasm-abi/rust/src/write.rs?raw" with { type: "text" };
import writer from "../../../../../wasm-abi/rust/src/writer.rs?raw" with { type: "text" };
import macroManifest from "../../../../../wasm-abi/rust/macros/Cargo.toml?raw" with { type: "text" };
import macroData from "../../../../../wasm-abi/rust/macros/src/data.rs?raw" with { type: "text" };
import macroFunction from "../../../../../wasm-abi/rust/macros/src/function.rs?raw" with { type: "text" };
import macroItem from "../../../../../wasm-abi/rust/macros/src/item.rs?raw" with { type: "text" };
import macroLib from "../../../../../wasm-abi/rust/macros/src/lib.rs?raw" with { type: "text" };
import macroModule from "../../../../../wasm-abi/rust/macros/src/module.rs?raw" with { type: "text" };
import macroTokens from "../../../../../wasm-abi/rust/macros/src/tokens.rs?raw" with { type: "text" };

/** The crate `scruff`, which is in no registry. */
export const CRATE_FILES: Record<string, string> = {
  "rust/Cargo.toml": manifest,
  "rust/src/call.rs": call,
  "rust/src/cell.rs": cell,
  "rust/src/error.rs": error,
  "rust/src/func.rs": func,
  "rust/src/host.rs": host,
  "rust/src/lib.rs": lib,
  "rust/src/mapping.rs": mapping,
  "rust/src/object.rs": object,
  "rust/src/read.rs": read,
  "rust/src/reader.rs": reader,
  "rust/src/value.rs": value,
  "rust/src/write.rs": write,
  "rust/src/writer.rs": writer,
  "rust/macros/Cargo.toml": macroManifest,
  "rust/macros/src/data.rs": macroData,
  "rust/macros/src/function.rs": macroFunction,
  "rust/macros/src/item.rs": macroItem,
  "rust/macros/src/lib.rs": macroLib,
  "rust/macros/src/module.rs": macroModule,
  "rust/macros/src/tokens.rs": macroTokens,
};
