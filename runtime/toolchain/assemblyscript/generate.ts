// The second half of the transform: the ABI's exports, as AssemblyScript source.
import type { BoundFunction, BoundObject, BoundParameter, ModuleExports } from "./exports.js";

const SDK_IMPORTS = `import "scruff";\nimport * as sdk from "scruff/glue";`;

function quote(text: string): string {
  return JSON.stringify(text);
}

function signatureOf({ parameters, result }: BoundFunction): string {
  const listed = parameters.flatMap(({ name, type, kind }) => {
    // A signature's names have no `$`.
    const label = name.replaceAll("$", "_");
    return type
      ? [`${kind === "rest" ? "..." : ""}${label}${kind === "optional" ? "?" : ""}: ${type.signature}`]
      : [];
  });
  return `(${listed.join(", ")}) -> ${result.signature}`;
}

/** Reads the arguments in turn. At each optional one the call is made without it, if it is missing. */
function callBody(bound: BoundFunction): string {
  const finish = (args: string[]): string => {
    const { code } = bound.result;
    if (code === "void") return `${bound.call(args)}; if (sdk.failure) sdk.raiseFailure(ret);`;
    return `const result: ${code} = ${bound.call(args)};
      if (sdk.failure) sdk.raiseFailure(ret); else sdk.write<${code}>(ret, result);`;
  };
  const args: string[] = [];
  let index = 0;
  const read = ({ name, type, kind }: BoundParameter): string => {
    if (!type) return (args.push("changetype<Vm>(1)"), "");
    const local = `a${index}`;
    const lines = [
      kind === "required" ? "" : `if (argc <= ${index}) { ${finish(args)} return; }`,
      kind === "rest"
        ? `const ${local} = sdk.readRest<${type.code}>(argv, ${index}, argc);`
        : `const ${local} = sdk.read<${type.code}>(sdk.cellAt(argv, ${index}));`,
      type.narrows
        ? `if (sdk.failure) { sdk.rejectArgument(ret, ${quote(`${bound.name}: argument '${name}'`)}); return; }`
        : "",
    ];
    args.push(local);
    index++;
    return lines.join("\n");
  };
  return [...bound.parameters.map(read), finish(args)].join("\n");
}

function objectBodies({ code, display, drop }: BoundObject): [drop: string, display: string] {
  const self = `const self = changetype<${code}>(sdk.cellAt(argv, 0).ptr);`;
  const check = "if (sdk.failure) sdk.raiseFailure(ret);";
  return [
    `${self} ${drop ? `self.${drop}(); ${check}` : ""} sdk.forgetObject(self);`,
    display ? `${self} sdk.write<string>(ret, self.${display}()); ${check}` : "",
  ];
}

/** The file whose exports become the module's. */
export function generateEntry(name: string, entryPath: string, module: ModuleExports): string {
  const { functions, properties, objects, init } = module;
  const bodies = [...functions.map(callBody), ...objects.flatMap(objectBodies)];
  const mapping = [
    ...functions.map(
      (bound, fn) =>
        `sdk.addFunction(mapping, ${fn}, ${[bound.name, signatureOf(bound), bound.doc].map(quote).join(", ")});`,
    ),
    ...properties.map(({ name, code }, i) => `sdk.addProperty(mapping, ${i}, ${quote(name)}, ${code});`),
    ...objects.map(({ name, display }, i) => {
      const drop = functions.length + 2 * i;
      return `sdk.addType(mapping, ${i}, ${quote(name)}, ${drop}, ${display ? drop + 1 : -1});`;
    }),
  ];
  const initBody = init && (init.returnsStatus ? `return <i32>${init.code}();` : `${init.code}(); return 0;`);
  return `${SDK_IMPORTS}
    import ${quote(`../${entryPath}`)};
    ${module.names.imports.join("\n")}
    ${bodies.map((body, fn) => `function call${fn}(argv: usize, argc: i32, ret: sdk.Cell): void {\n${body}\n}`).join("\n")}
    export function scruff_call(fn: i32, argv: usize, argc: i32, ret: usize): void {
      sdk.beginCall();
      switch (fn) {
        ${bodies.map((_, fn) => `case ${fn}: call${fn}(argv, argc, changetype<sdk.Cell>(ret)); break;`).join("\n")}
      }
    }
    export function getFunctionsMapping(): usize {
      const mapping = sdk.newMapping(${quote(name)}, ${functions.length}, ${properties.length}, ${objects.length});
      ${mapping.join("\n")}
      return changetype<usize>(mapping);
    }
    export function scruff_alloc(size: usize): usize { return sdk.allocate(size); }
    export function scruff_free(pointer: usize): void { heap.free(pointer); }
    ${initBody ? `export function scruff_init(): i32 { ${initBody} }` : ""}`;
}

/** The two globals that the SDK's codec calls for a class of the author's. Only the branch for T is compiled. */
export function generateClassCodec({ names, types }: ModuleExports): string {
  const branches: { code: string; read: string; write: string }[] = types.objects.map(
    (declaration, index) => ({
      code: names.alias(declaration),
      read: `return sdk.readObject<T>(cell, ${index}, ${quote(declaration.name.text)});`,
      write: `sdk.writeObject(cell, value, ${index});`,
    }),
  );
  types.records.forEach((fields, declaration) => {
    const code = names.alias(declaration);
    const made = types.isDefaultConstructible(declaration)
      ? `new ${code}()`
      : "changetype<T>(__new(offsetof<T>(), idof<T>()))";
    const reads = fields.map(
      ({ name, type, required }) =>
        `sdk.readField<${type.code}>(cell, ${quote(name)}, changetype<usize>(value), offsetof<T>(${quote(name)}), ${required});`,
    );
    const writes = fields.map(
      ({ name, type }, i) => `sdk.write<${type.code}>(cell.entry(${i}, ${quote(name)}), value.${name});`,
    );
    branches.push({
      code,
      read: `const value = ${made}; cell = sdk.expectPairs(cell); ${reads.join("\n")} return value;`,
      write: `cell.setCollection(Tag.DICT, ${fields.length}); ${writes.join("\n")}`,
    });
  });
  const choose = (side: "read" | "write"): string =>
    branches
      .map((branch) => `if (idof<T>() == idof<${branch.code}>()) { ${branch[side]} } else `)
      .join("\n") +
    `{ ERROR("a Value or a callback is given a type that cannot pass between a script and a module"); unreachable(); }`;
  return `${SDK_IMPORTS}
    ${names.imports.join("\n")}
    export function __readClass<T>(cell: sdk.Cell): T { ${choose("read")} }
    export function __writeClass<T>(cell: sdk.Cell, value: T): void { ${choose("write")} }`;
}
