import { RuntimeBuilder } from "scruff";
import compiled from "./compiled/workerd/index.js";
import { exercise, outcomes } from "./exercise.js";

// workerd allows `eval` while this runs, and forbids it in a request.
await (await new RuntimeBuilder().build()).run("for i in range(1000) { }");

export default {
  async fetch() {
    const builder = new RuntimeBuilder().withGrants({ "net-client": true });
    const http = await outcomes(builder, "build", {
      get: 'return http_get("http://127.0.0.1/echo")["body"]',
    });
    return Response.json({ ...(await exercise(compiled)), http });
  },
};
