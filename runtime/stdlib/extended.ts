import type { Builtin } from "../values/builtin.js";
import { argumentParser } from "./arg-parser.js";
import { binary } from "./binary.js";
import { aes } from "./crypto/aes.js";
import { hashes } from "./crypto/hashes.js";
import { jwt } from "./crypto/jwt.js";
import { passwords } from "./crypto/passwords.js";
import { rsa } from "./crypto/rsa.js";
import { formats } from "./formats/index.js";
import { names } from "./names.js";
import { random } from "./random.js";
import { regexes } from "./regex/index.js";
import { secrets } from "./secrets.js";
import { sites } from "./sites/index.js";
import { queues } from "./structures/queue.js";
import { sets } from "./structures/set.js";
import { stacks } from "./structures/stack.js";
import { systemCategories } from "./system/index.js";
import { time } from "./time.js";
import { unsupported } from "./unsupported.js";
import { vectors } from "./vectors.js";

/** The other categories. They are loaded when a program names one of their builtins. */
export const extendedCategories: Record<string, readonly Builtin[]> = {
  "Sets, queues and stacks": [...sets, ...queues, ...stacks],
  "Names and slugs": names,
  "Regular expressions": regexes,
  "Bytes and bits": binary,
  "Data formats": formats,
  "Static sites": sites,
  Secrets: secrets,
  Cryptography: [...hashes, ...passwords, ...aes, ...rsa, ...jwt],
  Time: time,
  Random: random,
  Vectors: vectors,
  "Command-line options": argumentParser,
  ...systemCategories,
  "Not supported": unsupported,
};
