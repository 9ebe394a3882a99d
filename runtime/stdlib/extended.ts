import type { Builtin } from "../values/builtin.js";
import { argumentParser } from "./arg-parser.js";
import { aes } from "./crypto/aes.js";
import { hashes } from "./crypto/hashes.js";
import { jwt } from "./crypto/jwt.js";
import { passwords } from "./crypto/passwords.js";
import { rsa } from "./crypto/rsa.js";
import { formats } from "./formats/index.js";
import { secrets } from "./secrets.js";
import { sites } from "./sites/index.js";
import { systemCategories } from "./system/index.js";
import { unsupported } from "./unsupported.js";

/** The categories that are in neither core.ts nor computing.ts. */
export const categories: Record<string, readonly Builtin[]> = {
  "Data formats": formats,
  "Static sites": sites,
  Secrets: secrets,
  Cryptography: [...hashes, ...passwords, ...aes, ...rsa, ...jwt],
  "Command-line options": argumentParser,
  ...systemCategories,
  "Not supported": unsupported,
};
