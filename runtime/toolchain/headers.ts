import c from "../../wasm-abi/c/scruff.h?raw" with { type: "text" };
import cpp from "../../wasm-abi/c/scruff.hpp?raw" with { type: "text" };

export const SDK_HEADERS = { "scruff.h": c, "scruff.hpp": cpp };
