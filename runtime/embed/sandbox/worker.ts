// The entry point of a sandbox's worker.
import { becomesRelay, parentPort } from "#threads";
import type { Frame } from "../../host/pipe.js";
import { Guest } from "./guest.js";
import type { Greeting } from "./messages.js";

if (!becomesRelay()) {
  const port = parentPort();
  let guest: Guest | undefined;
  port.listen((message) => {
    if (guest) guest.deliver(message as Frame | null);
    else guest = new Guest(port, message as Greeting);
  });
}
