import { usageError } from "../../../failure.js";
import type { Files, Language } from "../language.js";
import { inSdkFolder, refreshSdk, SDK_FOLDER } from "../sdk-folder.js";
import { buildWithCargo, MANIFEST } from "./cargo.js";
import { CRATE_FILES } from "./crate.js";

/** Rust's keywords that a script may import, and that `r#` makes into names. */
const KEYWORDS =
  /^(abstract|become|box|do|dyn|extern|final|fn|gen|impl|macro|mod|move|override|priv|pub|ref|static|trait|type|typeof|unsafe|unsized|use|virtual|where)$/;
const IMPOSSIBLE_NAMES = ["_", "crate", "scruff", "Self", "self", "super"];

function scaffold(name: string): Files {
  if (IMPOSSIBLE_NAMES.includes(name)) usageError(`A module in Rust cannot be named '${name}'`);
  return {
    ...inSdkFolder(CRATE_FILES),
    ".gitignore": "/target\n",
    // The suffix leaves the plain name to the crate that the module wraps.
    [MANIFEST]: `[package]
name = "${name.toLowerCase()}-module"
version = "0.1.0"
edition = "2021"

[lib]
crate-type = ["cdylib"]

[dependencies]
scruff = { path = "${SDK_FOLDER}/rust" }

[profile.release]
lto = true
# Stripping more would take the function names out of the stack of a fault.
strip = "debuginfo"

# Remove this to join a workspace.
[workspace]
`,
    "src/lib.rs": `// Scripts are offered what is \`pub\` in this mod.
#[scruff::module]
mod ${KEYWORDS.test(name) ? "r#" : ""}${name} {
    /// Adds two ints.
    pub fn add(a: i64, b: i64) -> i64 {
        a + b
    }
}
`,
  };
}

export const rust: Language = {
  title: "Rust",
  settingNames: ["stackSize"],
  scaffolds: { rust: scaffold },
  isSource: (path) => path === MANIFEST,
  isInput: (path) => path.endsWith(".rs") || path.endsWith(MANIFEST),
  unwatched: ["target"],
  build(request) {
    const { folder, file } = request.project;
    if (file !== undefined) usageError(`A module in Rust is a folder; build ${folder}`);
    refreshSdk(folder, MANIFEST, CRATE_FILES);
    return buildWithCargo(request);
  },
};
