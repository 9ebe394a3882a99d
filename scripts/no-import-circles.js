// An ESLint rule. The published ones let imports of types pass, and those tie a design in knots just as well.
import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript";

/** The project's files that this text imports, in any way, each with the place of its name. */
function importsOf(file, text) {
  return ts.preProcessFile(text).importedFiles.flatMap(({ fileName, pos }) => {
    if (!fileName.startsWith(".") || !fileName.endsWith(".js")) return [];
    const named = resolve(dirname(file), fileName);
    const target = [named.replace(/js$/, "ts"), named].find(existsSync);
    return target ? [{ target, pos }] : [];
  });
}

const known = new Map();

function targetsOf(file) {
  if (!known.has(file)) known.set(file, importsOf(file, readFileSync(file, "utf8")));
  return known.get(file).map(({ target }) => target);
}

/** The shortest chain of imports from one file to another, if there is any. */
function chain(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, soFar] of chains) {
    if (file === to) return soFar;
    for (const next of targetsOf(file)) if (!chains.has(next)) chains.set(next, [...soFar, next]);
  }
}

export default {
  meta: { type: "problem", schema: [] },
  create: ({ filename, sourceCode, report }) => ({
    Program() {
      const imports = importsOf(filename, sourceCode.text);
      known.set(filename, imports);
      for (const { target, pos } of imports) {
        const circle = chain(target, filename)?.map((file) => relative(dirname(filename), file));
        if (!circle) continue;
        report({
          loc: sourceCode.getLocFromIndex(pos),
          message: `This import goes round in a circle: ${circle.join(" -> ")}.`,
        });
      }
    },
  }),
};
