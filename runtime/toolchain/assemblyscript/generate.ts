// The ABI's exports, as AssemblyScript source.
import type * as AS from "assemblyscript";
import type { BoundObject, ModuleExports } from "./exports.js";
import type { BoundFunction, BoundParameter } from "./functions.js";
import type { Names } from "./names.js";
import type { BoundType, Field, Types } from "./types.js";

const SDK_IMPORTS = `import "scruff";\nimport * as sdk from "scruff/glue";`;

function quote(text: string): string {
  return JSON.stringify(text);
}

/** With `receiver`, the first parameter takes that type alone. */
function signatureOf({ parameters, result }: BoundFunction, types: Types, receiver?: string): string {
  const listed = parameters
    .flatMap(({ type, ...parameter }) => (type ? [{ ...parameter, type }] : []))
    .map(({ name, type, kind }, index) => {
      const accepted = (index === 0 && receiver) || types.accepted((kind === "rest" && type.item) || type);
      // A signature's names have no `$`.
      const label = name.replaceAll("$", "_");
      return `${kind === "rest" ? "..." : ""}${label}${kind === "optional" ? "?" : ""}: ${accepted}`;
    });
  return `(${listed.join(", ")}) -> ${result.signature}`;
}

/** An enum that gives its members their values may be a set of flags, and so lets them be combined. */
function enumCheck({ enumeration }: BoundType, names: Names): string | undefined {
  if (!enumeration) return undefined;
  const { name, values } = enumeration;
  const members = values.map((member) => `${names.alias(enumeration)}.${member.name.text}`);
  const combines = values.every(({ initializer }) => initializer);
  return `(value: i32): void => sdk.checkMember(value, ${quote(name.text)}, [${members.join(", ")}], ${combines})`;
}

/** Reads the arguments in turn. At each optional one the call is made without it, if it is missing. */
function callBody(bound: BoundFunction, names: Names): string {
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
    const cell = kind === "rest" ? `sdk.restCell(argv, ${index}, argc)` : `sdk.cellAt(argv, ${index})`;
    const check = enumCheck(type, names);
    const lines = [
      kind === "required" ? "" : `if (argc <= ${index}) { ${finish(args)} return; }`,
      `const ${local} = sdk.read<${type.code}>(${cell});`,
      check ? `sdk.checkEnums(${cell}, ${check});` : "",
      type.narrows ? `if (sdk.misfit) { sdk.rejectArgument(ret, ${quote(name)}); return; }` : "",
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

/**
 * The arguments of `addFunction`. The host makes a function a method of the first type that it takes, so
 * one that takes a base is listed again for each subclass. A method of the subclass's own comes first.
 */
function functionEntries({ functions, types }: ModuleExports): string[] {
  const taken = new Set(functions.filter(({ kind }) => kind !== "static").map(({ name }) => name));
  const receiversOf = ({ parameters }: BoundFunction): string[] => {
    const { type, kind } = parameters.find((parameter) => parameter.type) ?? {};
    const first = kind === "rest" ? type?.item : type;
    return first ? types.accepted(first).replace(/\?$/, "").split(" | ") : [];
  };
  return functions.flatMap((bound, fn) => {
    const entry = (name: string, receiver?: string): string =>
      [fn, ...[name, signatureOf(bound, types, receiver), bound.doc, bound.kind ?? ""].map(quote)].join(", ");
    const [base, ...subclasses] = receiversOf(bound);
    if (bound.kind === "static") return [entry(bound.name)];
    if (bound.name.includes(".")) return [entry(bound.name, base)];
    const heirs = subclasses.filter((subclass) => !taken.has(`${subclass}.${bound.name}`));
    return [entry(bound.name), ...heirs.map((heir) => entry(`${heir}.${bound.name}`, heir))];
  });
}

/** The file whose exports become the module's. */
export function generateEntry(name: string, entryPath: string, module: ModuleExports): string {
  const { functions, properties, objects, init, names } = module;
  const bodies = [...functions.map((bound) => callBody(bound, names)), ...objects.flatMap(objectBodies)];
  const entries = functionEntries(module);
  const mapping = [
    ...entries.map((entry, i) => `sdk.addFunction(mapping, ${i}, ${entry});`),
    ...properties.map(({ name, code, members }, i) => {
      if (!members) return `sdk.addProperty(mapping, ${i}, ${quote(name)}, ${code});`;
      const values = members.map((member) => `${code}.${member}`);
      return `sdk.addEnum(mapping, ${i}, ${quote(name)}, [${members.map(quote).join(", ")}], [${values.join(", ")}]);`;
    }),
    ...objects.map(({ name, display }, i) => {
      const drop = functions.length + 2 * i;
      return `sdk.addType(mapping, ${i}, ${quote(name)}, ${drop}, ${display ? drop + 1 : -1});`;
    }),
  ];
  const initBody = init && (init.returnsStatus ? `return <i32>${init.code}();` : `${init.code}(); return 0;`);
  return `${SDK_IMPORTS}
    import ${quote(`../${entryPath}`)};
    ${names.imports.join("\n")}
    ${bodies.map((body, fn) => `function call${fn}(argv: usize, argc: i32, ret: sdk.Cell): void {\n${body}\n}`).join("\n")}
    export function scruff_call(fn: i32, argv: usize, argc: i32, ret: usize): void {
      sdk.beginCall();
      switch (fn) {
        ${bodies.map((_, fn) => `case ${fn}: call${fn}(argv, argc, changetype<sdk.Cell>(ret)); break;`).join("\n")}
      }
    }
    export function getFunctionsMapping(): usize {
      const mapping = sdk.newMapping(${quote(name)}, ${entries.length}, ${properties.length}, ${objects.length});
      ${mapping.join("\n")}
      return changetype<usize>(mapping);
    }
    export function scruff_alloc(size: usize): usize { return sdk.allocate(size); }
    export function scruff_free(pointer: usize): void { heap.free(pointer); }
    ${initBody ? `export function scruff_init(): i32 { ${initBody} }` : ""}`;
}

function fieldRead({ name, type, required, isComputed }: Field, names: Names): string {
  const value = `sdk.readField<${type.code}>(field, ${quote(name)}, ${enumCheck(type, names) ?? null})`;
  const store = isComputed
    ? `value.${name} = ${value}`
    : `sdk.storeField<${type.code}>(changetype<usize>(value), offsetof<T>(${quote(name)}), ${value})`;
  return `{ const field = sdk.findField(cell, ${quote(name)}, ${required}); if (field) ${store}; }`;
}

/** The two globals that the SDK's codec calls for a class of the author's. Only the branch for T is compiled. */
export function generateClassCodec({ names, types, classes }: ModuleExports): string {
  /** A value is written as the class that it has, and not as the one that it was declared with. */
  const asSubclass = (base: AS.ClassDeclaration, candidates: AS.ClassDeclaration[]): string =>
    classes
      .subclassesAmong(candidates, base)
      .map((subclass) => names.alias(subclass))
      .map(
        (code) =>
          `if (value instanceof ${code}) return __writeClass<${code}>(cell, changetype<${code}>(value));`,
      )
      .join("\n");
  const branches: { code: string; read: string; write: string }[] = types.objects.map(
    (declaration, index) => ({
      code: names.alias(declaration),
      read: `return sdk.readObject<T>(cell, ${quote(declaration.name.text)});`,
      write: `${asSubclass(declaration, types.objects)} sdk.writeObject(cell, value, ${index});`,
    }),
  );
  types.records.forEach((fields, declaration) => {
    const code = names.alias(declaration);
    const made = classes.isDefaultConstructible(declaration)
      ? `new ${code}()`
      : "changetype<T>(__new(offsetof<T>(), idof<T>()))";
    const reads = fields.map((field) => fieldRead(field, names));
    const writes = fields.map(
      ({ name, type }, i) => `sdk.write<${type.code}>(cell.entry(${i}, ${quote(name)}), value.${name});`,
    );
    branches.push({
      code,
      read: `const value = ${made}; cell = sdk.expectPairs(cell); ${reads.join("\n")} return value;`,
      write: `${asSubclass(declaration, [...types.records.keys()])}
        cell.setCollection(Tag.DICT, ${fields.length}); ${writes.join("\n")}`,
    });
  });
  const choose = (side: "read" | "write"): string =>
    branches
      .map((branch) => `if (idof<T>() == idof<${branch.code}>()) { ${branch[side]} } else `)
      .join("\n") +
    `{ ERROR("a Value, a callback or a property is given a type that cannot pass between a script and a module"); unreachable(); }`;
  return `${SDK_IMPORTS}
    ${names.imports.join("\n")}
    export function __readClass<T>(cell: sdk.Cell): T { ${choose("read")} }
    export function __writeClass<T>(cell: sdk.Cell, value: T): void { ${choose("write")} }`;
}

/** Constants that every file can name. A value that is not a number is text. */
export function generateDefines(defines: Readonly<Record<string, string>>): string {
  const literalOf = (value: string): string =>
    /^-?(0x[\da-f]+|(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?)$/i.test(value)
      ? value
      : quote(value.replace(/^"(.*)"$/s, "$1"));
  return Object.entries(defines)
    .map(([name, value]) => `@lazy export const ${name} = ${literalOf(value)};`)
    .join("\n");
}
