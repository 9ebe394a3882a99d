import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";
import noImportCircles from "./scripts/no-import-circles.js";

// Each folder of runtime/ and the folders that it may import from. Imports run one way.
const base = ["syntax", "host", "values"];
const layers = {
  syntax: [],
  host: ["syntax"],
  values: ["syntax", "host"],
  analysis: base,
  engine: [...base, "analysis"],
  native: base,
  toolchain: ["syntax"],
  stdlib: [...base, "native"],
  modules: [...base, "analysis", "engine", "native", "stdlib"],
  embed: [...base, "analysis", "engine", "native", "stdlib", "modules"],
  tools: [...base, "native", "stdlib", "modules", "embed"],
  cli: [...base, "analysis", "engine", "native", "stdlib", "modules", "embed", "toolchain", "tools"],
};
// The types of a value are recursive.
const mayHaveCircles = ["runtime/values/**"];
const touchesPlatform = ["host", "cli"];
const platformGlobals = ["process", "Buffer", "window", "document", "navigator", "localStorage", "fetch"];

function layerRules([folder, allowed]) {
  const forbidden = Object.keys(layers).filter((other) => other !== folder && !allowed.includes(other));
  const patterns = forbidden.map((other) => ({
    regex: `^(\\.\\./)+${other}/`,
    message: `${folder}/ may not import from ${other}/.`,
  }));
  const portable = !touchesPlatform.includes(folder);
  if (portable) patterns.push({ regex: "^node:|/host/(node|browser)/", message: "Go through the Host." });
  return {
    files: [`runtime/${folder}/**`],
    rules: {
      "no-restricted-imports": ["error", { patterns }],
      "no-restricted-globals": ["error", ...(portable ? platformGlobals : [])],
    },
  };
}

export default defineConfig(
  { ignores: ["**/dist/"] },
  js.configs.recommended,
  ts.configs.recommended,
  { files: ["**/*.js", "**/*.mjs"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
    },
  },
  {
    files: ["editors/**/*.cjs"],
    languageOptions: { globals: globals.node },
    rules: { "@typescript-eslint/no-require-imports": "off" },
  },
  Object.entries(layers).map(layerRules),
  {
    ignores: mayHaveCircles,
    plugins: { scruff: { rules: { "no-import-circles": noImportCircles } } },
    rules: { "scruff/no-import-circles": "error" },
  },
  {
    files: ["wasm-abi/**", "browser-demo/**"],
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: [{ regex: "/runtime/", message: "The runtime's insides are not for this folder." }] },
      ],
    },
  },
);
