import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** Gathers the licences of the packages that these bundled files came from. */
export function writeLicences(output, files) {
  const folders = new Set(
    files.flatMap((file) => /^node_modules\/(?:.*\/node_modules\/)?(?:@[^/]+\/)?[^/]+/.exec(file) ?? []),
  );
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const texts = readdirSync(folder, { recursive: true })
      .filter((path) => /(^|[\\/])(licen[cs]e|notice)[^\\/]*$/i.test(path) && !path.includes("node_modules"))
      .sort()
      .map((path) => readFileSync(join(folder, path), "utf8").trim());
    // Without a file of its own, a licence stands in the comment that opens the source.
    const opening = () =>
      /^(?:\/\*[^]*?\*\/|(?:\/\/.*\n)+)/.exec(
        readFileSync(
          files.find((file) => file.startsWith(folder)),
          "utf8",
        ),
      ) ?? [];
    return [`===== ${name} ${version} (${license}) =====`, ...(texts.length > 0 ? texts : opening())].join(
      "\n\n",
    );
  });
  writeFileSync(
    output,
    `The files in this folder are built from these packages.\n\n${notices.join("\n\n\n")}\n`,
  );
}
