import { RuntimeBuilder } from "scruff";
import compiled from "./compiled/workerd/index.js";
import { exercise } from "./exercise.js";

// workerd allows `eval` while this runs, and forbids it in a request.
await (await new RuntimeBuilder().build()).run("for i in range(1000) { }");

export default { fetch: async () => Response.json(await exercise(compiled)) };
