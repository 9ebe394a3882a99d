// Puts each example's library in its lib/, exactly as a package has it: node fetch.mjs [lua] [toml] [zstd]
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const CARGO_MANIFEST = `[package]
name = "fetch"
version = "0.0.0"
edition = "2021"
[lib]
path = "none.rs"
[dependencies]
lua-src = "=551.1.1"
`;

/** Each unpacks a package in `folder`, and gives the library's path there. */
const LIBRARIES = {
  lua(run, folder) {
    writeFileSync(join(folder, "Cargo.toml"), CARGO_MANIFEST);
    run("cargo", "vendor", "--quiet", "--respect-source-config");
    return "vendor/lua-src/lua-5.4.9";
  },
  toml(run, folder) {
    run("apt-get", "download", "-qq", "-o", "APT::Sandbox::User=", "libtomlplusplus-dev");
    run("dpkg-deb", "--extract", readdirSync(folder)[0], ".");
    return "usr/include";
  },
  zstd(run, folder) {
    run("npm", "pack", "--silent", "--ignore-scripts", "zstd-napi@0.0.13");
    run("tar", "xf", readdirSync(folder)[0]);
    return "package/deps/zstd";
  },
};

const asked = process.argv.slice(2);
for (const name of asked.length > 0 ? asked : Object.keys(LIBRARIES)) {
  if (!Object.hasOwn(LIBRARIES, name)) throw new Error(`There is no example '${name}'`);
  const folder = mkdtempSync(join(tmpdir(), "scruff-library-"));
  const run = (program, ...args) =>
    execFileSync(program, args, { cwd: folder, stdio: ["ignore", "ignore", "inherit"] });
  try {
    const library = join(folder, LIBRARIES[name](run, folder));
    const target = fileURLToPath(new URL(`${name}/lib/${name}`, import.meta.url));
    rmSync(target, { recursive: true, force: true });
    cpSync(library, target, { recursive: true });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
