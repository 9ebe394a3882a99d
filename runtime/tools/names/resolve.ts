// Ties each name in a file to its variable. It goes through the tree in the order that the compiler does.
import { fileBindings, importedName } from "../../syntax/file-bindings.js";
import {
  boundNames,
  withoutExport,
  type Assignment,
  type CasePattern,
  type Expression,
  type FunctionLiteral,
  type Import,
  type Name,
  type Pattern,
  type Statement,
  type StructDeclaration,
} from "../../syntax/tree.js";
import type { ParsedFile } from "../text/parsed-file.js";
import { forEachPart, type Node, type NodeOf } from "../text/walk.js";
import type { Binding, Frame, Mention, Names, Origin, Scope } from "./bindings.js";
import { Scopes } from "./scopes.js";

export interface Surroundings {
  isBuiltin(name: string): boolean;
  /** What a bare `import` of the module binds besides the module's name. */
  exportsOf(module: string): readonly string[];
}

type Place = Pick<Name, "name" | "at">;

const UNKNOWN: Origin = { kind: "unknown" };
const TEST_KINDS = new Set(["test", "test_setup", "test_teardown", "test_group"]);

function keysIn(pattern: Pattern): Name[] {
  if (pattern.kind === "dict-pattern") return pattern.keys;
  return pattern.kind === "array-pattern" ? pattern.items.flatMap(keysIn) : [];
}

function namesIn(pattern: CasePattern): Name[] {
  if (pattern.kind === "name") return [pattern];
  return pattern.kind === "tag" ? (pattern.payload ?? []).flatMap(namesIn) : [];
}

class Resolver implements Names {
  readonly mentions: Mention[] = [];
  /** For each offset, one more than the index of the mention there. The checks look up every name, and a Map is slow at that. */
  private readonly mentionNumbers: Uint32Array;
  readonly frames = new Map<FunctionLiteral, Frame>();
  readonly duplicates: Mention[] = [];
  private readonly scopes: Scopes;
  /** How many loops of the current function are around this point. */
  private loops = 0;
  /** Where the name is that the latest call calls. */
  private calleeAt = -1;

  constructor(
    private readonly file: ParsedFile,
    private readonly surroundings: Surroundings,
  ) {
    this.mentionNumbers = new Uint32Array(file.source.text.length + 1);
    const scopes = (this.scopes = new Scopes(surroundings.isBuiltin));
    const body = file.tree.body.map(withoutExport);
    for (const [name] of body.flatMap((statement) => fileBindings(statement))) scopes.bindGlobal(name);
    for (const request of file.tree.imports.filter(({ names }) => !names)) {
      for (const name of [...this.unlisted(request), importedName(request)]) scopes.bindGlobal(name);
    }
    const isHoisted = ({ kind }: Statement): boolean =>
      kind === "function-declaration" || kind === "struct-declaration";
    this.statements(body.filter(isHoisted));
    this.tests(body);
    this.statements(body.filter((statement) => !isHoisted(statement)));
    // A global is defined at the top level, though a function that assigns it was seen first.
    for (const { writes } of scopes.globals.values())
      writes.sort((a, b) => Number(a.frame !== scopes.top) - Number(b.frame !== scopes.top));
  }

  get bindings(): readonly Binding[] {
    return this.scopes.all;
  }

  get globals(): ReadonlyMap<string, Binding> {
    return this.scopes.globals;
  }

  mentionAt(offset: number): Mention | undefined {
    const number = this.mentionNumbers[offset];
    return number > 0 ? this.mentions[number - 1] : undefined;
  }

  inSightOf(mention: Mention): Binding[] {
    const found: Binding[] = [];
    for (let scope: Scope | undefined = mention.scope; scope; scope = scope.parent) {
      for (const binding of scope.names?.values() ?? []) {
        if (scope.kind === "frame" || binding.writes[0]?.at < mention.at) found.push(binding);
      }
    }
    return [...found, ...this.globals.values()].filter(({ writes }) => writes.length > 0);
  }

  private mention({ name, at }: Place, role: Mention["role"], binding?: Binding, isEarly = false): Mention {
    const { frame, current: scope } = this.scopes;
    const order = this.mentions.length;
    const isInLoop = this.loops > 0;
    const isCalled = at === this.calleeAt;
    const mention = { name, at, role, binding, frame, scope, order, isInLoop, isCalled, isEarly };
    this.mentionNumbers[at] = this.mentions.push(mention);
    binding?.mentions.push(mention);
    return mention;
  }

  private use(place: Place, role: Mention["role"] = "read"): Binding | undefined {
    const binding = this.scopes.forReading(place.name);
    const isUnset = binding?.frame === this.scopes.frame && binding.writes.length === 0;
    const isEarly = isUnset && this.loops === 0;
    // In `keys := keys(d)`, the variable has no value yet, and so the builtin shows through.
    const showsThrough =
      (isEarly || (isUnset && place.at === this.calleeAt)) && this.surroundings.isBuiltin(place.name);
    return this.mention(place, role, showsThrough ? undefined : binding, isEarly).binding;
  }

  private write(binding: Binding, at: number, origin: Origin): void {
    binding.writes.push({ at, origin, frame: this.scopes.frame });
  }

  private assign(place: Place, origin: Origin, ownOnly = false): void {
    const binding = this.scopes.forAssigning(place.name, ownOnly);
    this.mention(place, "assign", binding);
    this.write(binding, place.at, origin);
  }

  private declare(place: Place, origin: Origin, binding = this.scopes.declare(place.name)): Binding {
    this.mention(place, "declare", binding);
    this.write(binding, place.at, origin);
    return binding;
  }

  /** A function's declaration or an import takes the name, whatever held it before. */
  private takeOver(name: string): Binding {
    const binding = this.scopes.forAssigning(name, true);
    return (binding.declared ?? "mut") === "mut" ? binding : this.scopes.declare(name);
  }

  private bind(pattern: Pattern, whole: Origin, bindName: (name: Name, origin: Origin) => void): void {
    if (pattern.kind === "name") return bindName(pattern, whole);
    const keys = keysIn(pattern);
    for (const name of boundNames(pattern)) bindName(name, keys.includes(name) ? { kind: "key" } : UNKNOWN);
  }

  private statements(body: readonly Statement[]): void {
    for (let i = 0; i < body.length; i++) this.statement(body[i]);
  }

  private block(body: readonly Statement[], kind: Scope["kind"] = "block"): void {
    this.scopes.within(kind, () => this.statements(body));
  }

  private loop(work: () => void): void {
    this.loops++;
    this.scopes.within("block", work);
    this.loops--;
  }

  private statement(node: Statement): void {
    const { scopes } = this;
    switch (node.kind) {
      case "assign":
        return this.assignment(node);
      case "declare":
        return this.declaration(node);
      case "destructure":
        this.expression(node.value);
        return this.bind(node.pattern, UNKNOWN, (name, origin) => this.assign(name, origin, true));
      case "function-declaration": {
        const { value } = node;
        const place = { name: value.name, at: this.file.tokens.declaredNameAt(value.at) };
        this.declare(place, { kind: "function", value }, this.takeOver(value.name));
        return this.function(value);
      }
      case "struct-declaration":
        for (const method of node.methods) this.function(method, node);
        for (const { initial } of node.fields) if (initial) this.function(initial);
        return;
      case "extern":
        this.declare(node, { kind: "extern", node }).declared = "const";
        return;
      case "import":
        return this.import(node);
      case "export":
        return this.statement(node.statement);
      case "return":
        scopes.frame.results.push(node.value);
        return node.value && this.expression(node.value);
      case "expression":
        return this.expression(node.value);
      case "if":
        for (const { condition, body } of node.branches) {
          this.expression(condition);
          this.block(body, "branch");
        }
        return this.block(node.otherwise, "branch");
      case "while":
        return this.loop(() => {
          if (node.condition) this.expression(node.condition);
          this.statements(node.body);
        });
      case "for":
        this.expression(node.source);
        return this.loop(() => {
          this.bind(node.pattern, { kind: "item" }, (name, origin) => this.declare(name, origin));
          this.block(node.body);
        });
      case "try":
        this.block(node.body, "try");
        return this.handler(node.error ? [node.error] : [], undefined, node.handler);
      case "match":
        this.expression(node.subject);
        for (const { pattern, guard, body } of node.cases) this.handler(namesIn(pattern), guard, body);
    }
  }

  /** A `case` or an `except`. */
  private handler(names: Name[], guard: Expression | undefined, body: Statement[]): void {
    this.scopes.within("block", () => {
      for (const name of names) this.declare(name, UNKNOWN);
      if (guard) this.expression(guard);
      this.block(body);
    });
  }

  /** A function literal may call itself, so its variable comes first. Any other value may not see it. */
  private valueAnd(value: Expression, bindName: () => void): void {
    if (value.kind === "function") bindName();
    this.expression(value);
    if (value.kind !== "function") bindName();
  }

  private declaration({ pattern, value, mutability }: NodeOf<"declare">): void {
    this.valueAnd(value, () =>
      this.bind(pattern, { kind: "value", value }, (name, origin) => {
        const isDuplicate = name === pattern && this.scopes.current.declared?.has(name.name);
        this.declare(name, origin).declared = mutability;
        if (isDuplicate) this.duplicates.push(this.mentionAt(name.at) as Mention);
      }),
    );
  }

  private assignment({ target, operator, value }: Assignment): void {
    if (target.kind === "name" && !operator)
      return this.valueAnd(value, () => this.assign(target, { kind: "value", value }));
    let root: Expression = target;
    for (; root.kind === "index" || root.kind === "member"; root = root.object)
      if (root.kind === "index") this.expression(root.key);
    const binding = this.use(root as Name, root === target ? "update" : "change");
    this.expression(value);
    if (binding && root === target) binding.isUpdated = true;
  }

  private unlisted({ module, names, alias }: Import): readonly string[] {
    return names || alias ? [] : this.surroundings.exportsOf(module);
  }

  private import(request: Import): void {
    const { names, alias, at } = request;
    const origin: Origin = { kind: "export", request };
    for (const name of names ?? []) this.declare(name, origin, this.takeOver(name.name));
    const unlisted = this.unlisted(request);
    for (const name of unlisted) this.write(this.takeOver(name), at, origin);
    const name = importedName(request);
    if (names || unlisted.includes(name)) return;
    if (!alias) return this.write(this.scopes.forAssigning(name, true), at, { kind: "module", request });
    const place = { name, at: this.file.tokens.lastOf(request).at };
    this.declare(place, { kind: "module", request }, this.takeOver(name));
  }

  private readonly expression = (node: Node): void => {
    const { kind } = node;
    if (kind === "name") return void this.use(node);
    if (kind === "function") return this.function(node);
    if (kind === "binary" && node.left.kind === "binary") return this.chain(node);
    if (kind === "call" && node.callee.kind === "name") this.calleeAt = node.callee.at;
    if (kind === "propagate") this.scopes.frame.results.push(undefined);
    forEachPart(node, this.expression);
  };

  /** A chain of operators may be deeper than the stack. */
  private chain(last: Expression): void {
    const operands: Expression[] = [];
    let first = last;
    for (; first.kind === "binary"; first = first.left) operands.push(first.right);
    this.expression(first);
    for (const operand of operands.reverse()) this.expression(operand);
  }

  private inFrame(details: Pick<Frame, "literal" | "assigned" | "isTest">, work: () => void): void {
    const { scopes, loops } = this;
    const { literal, assigned, isTest } = details;
    const frame: Frame = { literal, assigned, isTest, parent: scopes.frame, results: [] };
    if (literal) this.frames.set(literal, frame);
    this.loops = 0;
    scopes.within("frame", () => scopes.within("block", work), frame);
    this.loops = loops;
  }

  /** A method that has no `self` parameter gets one, and sees the fields as variables. */
  private function(literal: FunctionLiteral, struct?: StructDeclaration): void {
    const { parameters, assigned, at } = literal;
    this.inFrame({ literal, assigned, isTest: false }, () => {
      for (const name of parameters) {
        const isSelf = struct && name === parameters[0] && name.name === "self";
        this.declare(name, isSelf ? { kind: "self", struct } : { kind: "parameter" });
      }
      if (struct && parameters[0]?.name !== "self") {
        this.write(this.scopes.declare("self"), at, { kind: "self", struct });
        for (const { name } of struct.fields.filter(({ name }) => !this.scopes.current.declared?.has(name)))
          this.write(this.scopes.forAssigning(name, true), at, { kind: "field", struct });
      }
      this.statements(literal.body);
    });
  }

  /** Each test runs as one function with the fixtures around it, so here they share a frame. */
  private tests(body: readonly Statement[]): void {
    if (!body.some(({ kind }) => TEST_KINDS.has(kind))) return;
    const blocks = (kind: Statement["kind"]): FunctionLiteral[] =>
      body.flatMap((node) => (node.kind === kind && "block" in node ? [node.block] : []));
    const [setups, tests, teardowns] = (["test_setup", "test", "test_teardown"] as const).map(blocks);
    // A teardown also sees what the test assigned.
    const sharing = [...setups, ...teardowns, ...(teardowns.length > 0 ? tests : [])];
    const assigned = new Set(sharing.flatMap((block) => [...block.assigned]));
    this.inFrame({ assigned, isTest: true }, () => {
      for (const setup of setups) this.statements(setup.body);
      for (const node of body) if (node.kind === "test_group") this.tests(node.body);
      for (const test of tests) {
        if (teardowns.length > 0) this.block(test.body, "try");
        else this.inFrame({ assigned: test.assigned, isTest: true }, () => this.statements(test.body));
      }
      for (const teardown of teardowns) this.block(teardown.body);
    });
  }
}

export function resolve(file: ParsedFile, surroundings: Surroundings): Names {
  return new Resolver(file, surroundings);
}
