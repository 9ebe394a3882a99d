import compiled from "./compiled/web/index.js";
import { exercise } from "./exercise.js";

exercise(compiled).then((results) => (globalThis.results = results));
