// Writes the declarations that package.json's `exports` name, and those that they import. No others are public,
// but for those of the AssemblyScript SDK.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { unlessUnchanged } from "./unless-unchanged.js";

const OUTPUT = "dist/types";
const SDK_DECLARATIONS = "wasm-abi/assemblyscript/globals.d.ts";
const inputs = ["runtime", SDK_DECLARATIONS, "package.json", "tsconfig.json", "scripts/build-types.js"];

await unlessUnchanged(inputs, OUTPUT, async () => {
  const { default: ts } = await import("typescript");
  const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
  const entries = Object.values(exports).flatMap(({ types }) =>
    types ? [resolve(types.replace(OUTPUT, ".").replace(/\.d\.ts$/, ".ts"))] : [],
  );
  const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
  const program = ts.createProgram(entries, {
    ...ts.parseJsonConfigFileContent(config, ts.sys, resolve(".")).options,
    ...{ noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true, stripInternal: true },
    ...{ rootDir: resolve("."), outDir: resolve(OUTPUT) },
  });

  // A file also exports functions for its neighbours, whose types may name the optional compilers.
  const checker = program.getTypeChecker();
  const publicNames = entries
    .flatMap((entry) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry))))
    .map(({ name }) => name);
  const isPublic = (statement) =>
    !ts.isFunctionDeclaration(statement) || publicNames.includes(statement.name.text);
  const afterDeclarations = [
    () => (file) => ts.factory.updateSourceFile(file, file.statements.filter(isPublic)),
  ];

  // A Set's iterator also visits what is added while it runs.
  const reached = new Set(entries);
  for (const source of reached) {
    const write = (file, text) => {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, text);
      for (const { fileName } of ts.preProcessFile(text).importedFiles) {
        if (!fileName.startsWith(".")) throw new Error(`The public types need '${fileName}', in ${source}`);
        reached.add(join(dirname(source), fileName.replace(/\.js$/, ".ts")));
      }
    };
    const { emitSkipped } = program.emit(program.getSourceFile(source), write, undefined, true, {
      afterDeclarations,
    });
    if (emitSkipped) throw new Error(`No declarations could be written for ${source}`);
  }
  copyFileSync(SDK_DECLARATIONS, join(OUTPUT, "assemblyscript.d.ts"));
});
