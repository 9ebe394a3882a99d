// Rust leaves the names of its functions mangled, or the linker half decodes them.
const HASH_LENGTH = "::h0123456789abcdef".length;
const ESCAPES = Object.entries({
  $LT$: "<",
  $GT$: ">",
  $RF$: "&",
  $BP$: "*",
  $LP$: "(",
  $RP$: ")",
  $C$: ",",
  $u20$: " ",
  $u5b$: "[",
  $u5d$: "]",
  $u7b$: "{",
  $u7d$: "}",
  "..": "::",
  "_<": "<",
  "_{": "{",
});

/** `_ZN4core3fmtE` is `core::fmt`. */
function joinParts(name: string): string {
  const parts: string[] = [];
  let at = "_ZN".length;
  for (let length; (length = parseInt(name.slice(at), 10)) > 0;) {
    at += String(length).length;
    parts.push(name.slice(at, (at += length)));
  }
  return name[at] === "E" ? parts.join("::") : name;
}

/** The name as its source has it. Any other language's is left as it is. */
export function rustName(name: string): string {
  const path = name.startsWith("_ZN") ? joinParts(name) : name;
  if (!path.startsWith("::h", path.length - HASH_LENGTH)) return name;
  return ESCAPES.reduce(
    (text, [escape, meaning]) => text.replaceAll(escape, meaning),
    path.slice(0, -HASH_LENGTH),
  );
}
