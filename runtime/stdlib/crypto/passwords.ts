import { fail } from "../../syntax/errors.js";
import { native } from "../../values/builtin.js";
import type { Vm } from "../../values/vm.js";
import { Lazy } from "../lazy.js";
import { foresee } from "../support/foresee.js";

const bcrypt = new Lazy(() => import("bcryptjs"), "bcryptjs");

const COST = 12;
const MIN_COST = 4;
/** Each step doubles work that nothing can interrupt, and this one takes seconds. */
const MAX_COST = 16;
const MS_PER_ROUND = 0.04;
/** bcrypt reads 72 bytes, so never more than this many UTF-16 units. */
const USED_LENGTH = 73;
const HASH = /^\$2[aby]\$(\d\d)\$[./A-Za-z0-9]{53}$/;

function hashPassword(password: string, vm: Vm): string {
  foresee(2 ** COST * MS_PER_ROUND, vm);
  return bcrypt.exports.hashSync(password.slice(0, USED_LENGTH), COST);
}

function verifyPassword(password: string, hash: string, vm: Vm): boolean {
  const cost = Number(
    HASH.exec(hash)?.[1] ?? fail("INVALID_DATA", `Failed to verify password: Invalid hash: ${hash}`),
  );
  if (cost < MIN_COST || cost > MAX_COST) {
    fail(
      "INVALID_DATA",
      `Failed to verify password: Cost needs to be between ${MIN_COST} and ${MAX_COST}, got ${cost}`,
    );
  }
  foresee(2 ** cost * MS_PER_ROUND, vm);
  return bcrypt.exports.compareSync(password.slice(0, USED_LENGTH), hash);
}

export const passwords = [
  native(
    "hash_password(password: string) -> string",
    `A salted bcrypt hash of cost ${COST}. Only the first 72 bytes count.`,
    hashPassword,
    { needs: [bcrypt] },
  ),
  native(
    "verify_password(password: string, hash: string) -> bool",
    `Whether the password fits a bcrypt hash of cost ${MIN_COST} to ${MAX_COST}.`,
    verifyPassword,
    { needs: [bcrypt] },
  ),
];
