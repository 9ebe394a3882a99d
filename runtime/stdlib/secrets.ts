import { native } from "../values/builtin.js";
import { Secret } from "../values/secret.js";

export const secrets = [
  native(
    "secret(text: string | secret) -> secret",
    "Wraps text so that it prints and serialises as `***`.",
    (text) => (text instanceof Secret ? text : new Secret(text)),
  ),
  native("reveal(secret: secret) -> string", "The text inside a secret.", (secret) => secret.text),
  native(
    "is_secret(value: any) -> bool",
    "Whether the value is a secret.",
    (value) => value instanceof Secret,
  ),
];
