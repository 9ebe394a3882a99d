// Written by `scruff compile` of Scruff 0.1.0. Do not edit.

export default Object.freeze({
  kind: "program",
  name: "main.ruff",
  [Symbol.for("scruff.compiled")]: {
    version: 1,
    files: [
      { name: "main.ruff", source: "import geo\nreturn geo.next()\n", imports: [["geo", 1]] },
      {
        name: "geo.wasm",
        binary:
          "AGFzbQEAAAABDQNgAAF/YAAAYAF/AX8DBAMAAQIFAwEAAQYGAX8BQQALBxYDBG5leHQAAARzcGluAAEEZ3JvdwACChwDCwAjAEEBaiQAIwALBwADQAwACwsGACAAQAALABgEbmFtZQIHAwAAAQACAAcIAQAFY2FsbHM=",
        metered:
          "AGFzbQEAAAABFQVgAAF/YAAAYAF/AX9gAABgAX8BfwMEAwABAgQFAXABBwcFAwEAAQYLAn8BQQALfwFBAAsHNQUEbmV4dAAABHNwaW4AAQRncm93AAINc2NydWZmLm1lbW9yeQIADHNjcnVmZi5ob29rcwEAClgDCwAjAEEBaiQAIwALPgECfyMBIQACAwJAA0ACQANAIABBAWsiASEAIAFBAEgNAQwACwwCCyAAQQARBABBAWohAAwACwALCyAAJAELCwECfyAAQQERBAAL",
      },
    ],
  },
});
