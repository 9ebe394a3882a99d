// Gives a script a value and a function of the application's: node examples/embedding/natives.js
import { fileURLToPath } from "node:url";
import { RuntimeBuilder } from "scruff";

const runtime = await new RuntimeBuilder()
  .withNatives({ host_name: "Node", host_shout: (text) => `${text.toUpperCase()}!` })
  .build();
await runtime.runFile(fileURLToPath(new URL("natives.ruff", import.meta.url)));
