// What a server can do besides: the I/O worker, and the add-on that locks database files.
import { RuntimeBuilder } from "scruff";
import compiled from "./compiled/web/index.js";
import { exercise, outcomes } from "./exercise.js";

const SCRIPTS = {
  subprocess: 'return trim(spawn_process(["echo", "hello"]).stdout)',
  databaseFile: 'return db_query(db_connect("sqlite", "test.db"), "select count(*) as n from sqlite_schema")',
};

export async function exerciseServer() {
  const builder = new RuntimeBuilder().withGrants({
    "process-exec": true,
    database: true,
    "fs-read": true,
    "fs-write": true,
  });
  const results = await exercise(compiled);
  for (const method of Object.keys(results))
    results[method] = { ...results[method], ...(await outcomes(builder, method, SCRIPTS)) };
  return results;
}
