import c from "../../../wasm-abi/c/scruff.h?raw" with { type: "text" };
import cpp from "../../../wasm-abi/c/scruff.hpp?raw" with { type: "text" };
import exceptions from "../../../wasm-abi/c/support/exceptions.cpp?raw" with { type: "text" };
import libcGaps from "../../../wasm-abi/c/support/libc-gaps.c?raw" with { type: "text" };
import setjmp from "../../../wasm-abi/c/support/setjmp.h?raw" with { type: "text" };

export const SDK_HEADERS = { "scruff.h": c, "scruff.hpp": cpp };

/** What a compiler finds in its scratch folder. */
export const SDK_FILES: Readonly<Record<string, string>> = {
  "sdk/scruff.h": c,
  "sdk/scruff.hpp": cpp,
  "support/exceptions.cpp": exceptions,
  "support/libc-gaps.c": libcGaps,
  "support/setjmp.h": setjmp,
};
