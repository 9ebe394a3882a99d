import { RuntimeBuilder } from "scruff";
import program from "./compiled/main/index.js";

export default {
  async fetch(request) {
    const runtime = await new RuntimeBuilder()
      .withNative("query", Object.fromEntries(new URL(request.url).searchParams))
      // A worker's clock stands still while it computes, so it is fuel that ends a runaway.
      .withLimits({ fuel: 100_000_000, maxMemoryMb: 32 })
      .build();
    try {
      const { body, etag } = await runtime.run(program);
      return new Response(body, { headers: { ETag: `"${etag}"` } });
    } catch (error) {
      return new Response(`${error.kind}: ${error.message}\n`, { status: 500 });
    } finally {
      await runtime.dispose();
    }
  },
};
