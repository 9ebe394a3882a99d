import { needsShare } from "../../analysis/ownership.js";
import type { BuiltinCall, Link, Read, RecordTerm, Routine, StaticType, Term } from "../../analysis/plan.js";
import { resultType } from "../../analysis/types.js";
import type { Builtin } from "../../values/builtin.js";
import { dictSizes } from "../../values/dict.js";
import { isFloat, isSmallInt, toDouble, type Float } from "../../values/numbers.js";
import { structSizes } from "../../values/struct.js";
import type { Value } from "../../values/value.js";
import { bytesMadeBy } from "../allocation.js";
import { intrinsics } from "../intrinsics.js";
import { FieldSite, RecordSite } from "../sites.js";
import { isScalar, mayBeCollection, type Atom } from "./emitter.js";
import { all, checkNumber, checkProperty, checkSmallInt, OperatorEmitter } from "./operators.js";

/** A longer literal is filled in item by item, so that it needs no scratch value for each. */
const MAX_INLINE_ITEMS = 24;
const CLASSES = new Map([
  ["dict", "Dict"],
  ["func", "Callable"],
]);

/** The check that an argument can go to a builtin's body as it is. False means that it always can. */
function checkArgument(atom: Atom, names: readonly string[]): string | false {
  const checks = names.map((name) => {
    if (name === "any" || (name === atom.type && name !== "int")) return false;
    if (name === "int" || name === "int64") return checkSmallInt(atom);
    if (name === "float" || name === "number") return checkNumber(atom);
    if (atom.type !== "any") return "false";
    if (name === "array") return checkProperty(atom.code, "isList", "true");
    if (name === "string") return `typeof ${atom.code}==="string"`;
    return CLASSES.has(name) ? `${atom.code} instanceof ${CLASSES.get(name)}` : "false";
  });
  return !checks.includes(false) && checks.join("||");
}

export abstract class TermEmitter extends OperatorEmitter {
  /** The name of the function that makes the routine's code from its captured cells. */
  protected abstract factoryOf(routine: Routine): string;

  protected value(term: Term): string {
    return this.held(this.term(term));
  }

  /** A name for the script's own value, boxed at most once. */
  protected held(atom: Atom): string {
    return atom.type === "float" ? this.compute("any", this.boxed(atom)).code : atom.code;
  }

  protected term(term: Term): Atom {
    return this.whole(this.operand(term));
  }

  /** The term's value, which may be in split form. */
  protected operand(term: Term): Atom {
    const { at } = term;
    this.allocate(bytesMadeBy(term));
    switch (term.kind) {
      case "constant":
        return this.constant(term.value);
      case "read":
        return this.read(term);
      case "is-set":
        return this.compute("bool", this.checkSet(this.atomOf(term.variable)));
      case "keep": {
        const atom = this.operand(term.value);
        const held = atom.kind ?? atom.code;
        if (mayBeCollection(atom.type) && needsShare(term))
          this.line(`if(typeof ${held}==="object")share(${held});`);
        return atom;
      }
      case "arithmetic":
        return this.arithmetic(this.operand(term.left), term.operator, this.operand(term.right), at);
      case "comparison":
        return this.comparison(this.operand(term.left), term.operator, this.operand(term.right), at);
      case "negate":
        return this.negation(this.term(term.operand), at);
      case "not": {
        const operand = this.term(term.operand);
        if (operand.type !== "any") return this.compute("bool", `!(${this.truth(operand)})`);
        return this.compute(
          "any",
          `${operand.code}===false||${operand.code}!==true&&(p=${at},not(${operand.code}))`,
        );
      }
      case "truth":
        return this.compute("bool", this.truth(this.term(term.operand)));
      case "display": {
        const operand = this.term(term.operand);
        return operand.type === "string"
          ? operand
          : this.compute("string", `(p=${at},display(${this.boxed(operand)}))`);
      }
      case "and":
      case "or": {
        const result = this.compute("bool", this.truth(this.term(term.left)));
        this.line(`if(${term.kind === "or" ? "!" : ""}${result.code}){`);
        this.reusingScratch(() => this.line(`${result.code}=${this.truth(this.term(term.right))};}`));
        return result;
      }
      case "index":
      case "field": {
        const object = this.term(term.object);
        const [code, site] = this.follow(object, term);
        const skip = term.kind === "field" && term.optional ? `${object.code}===null?null:` : "";
        return this.compute("any", `${skip}${code}?${site.slot}:(p=${at},${site.slowRead})`);
      }
      case "array":
        return this.compute("array", `new List(${this.items(term.items)})`);
      case "variant":
        return this.compute(
          "any",
          `new Variant(${this.table.constant(term.tag)},${this.items(term.payload)})`,
        );
      case "record":
        return this.record(term);
      case "closure": {
        const cells = Array.from(term.routine.captures, (variable) => this.nameOf(variable)).join();
        const held = this.mode.tracksRoots ? `[${cells}]` : "noCells";
        return this.compute(
          "any",
          `new Closure(${this.table.constant(term.routine)},${this.factoryOf(term.routine)}(${cells}),${held})`,
        );
      }
      case "builtin":
        return this.builtin(
          term,
          term.args.map((arg) => this.operand(arg)),
          false,
        );
      case "intrinsic":
        this.allocated = true;
        return this.compute(
          "any",
          `((@=${this.items(term.args)}),p=${at},${this.table.constant(intrinsics[term.name])}(@,unit))`,
        );
    }
  }

  private constant(value: Value): Atom {
    if (value === null || typeof value === "boolean")
      return { code: String(value), type: value === null ? "null" : "bool" };
    if (isSmallInt(value) || isFloat(value)) {
      const literal = toDouble(value as Float);
      return {
        code: `(${Object.is(literal, -0) ? "-0" : literal})`,
        type: isSmallInt(value) ? "int" : "float",
        literal,
      };
    }
    const type = typeof value === "string" ? "string" : typeof value === "bigint" ? "int" : "any";
    return { code: this.table.constant(value), type };
  }

  protected read({ variable, mayBeUnset, at }: Read): Atom {
    const atom = this.atomOf(variable);
    // An operator method could assign a captured variable while this value is still needed.
    if (!mayBeUnset) return variable.captured ? this.compute(atom.type, atom.code) : atom;
    const shadowed = variable.shadowed ? this.nameOf(variable.shadowed) : undefined;
    const missing = `(p=${at},unit.unset(${this.table.constant(variable.name)}))`;
    const otherwise = shadowed ? `(@=${shadowed}.value)!==undefined?@:${missing}` : missing;
    return this.compute("any", `${this.checkSet(atom)}?${this.boxed(atom)}:${otherwise}`);
  }

  private checkSet({ code, kind }: Atom): string {
    return `${kind ?? code}!==undefined`;
  }

  /** One link of a path: the check for its quick case, that case's slot, and the general operations. */
  protected follow(
    object: Atom,
    link: Link,
  ): [string, { slot: string; slowRead: string; key: string; site?: string }] {
    const holder = this.boxed(object);
    const name =
      link.kind === "field" ? link.name : link.key.kind === "constant" ? link.key.value : undefined;
    if (typeof name === "string") {
      const site = this.table.perUnit(() => new FieldSite(name));
      const slowRead = `${site}.${link.kind === "field" ? "field" : "item"}(${holder})`;
      return [
        checkProperty(holder, "shape", `${site}.shape`),
        { slot: `${holder}[${site}.slot]`, slowRead, key: `${site}.name`, site },
      ];
    }
    const keyAtom = this.operand((link as Link & { kind: "index" }).key);
    const key = this.boxed(keyAtom);
    const isList =
      object.type !== "array" && (object.type === "any" ? checkProperty(holder, "isList", "true") : "false");
    const check = all(
      isList,
      checkSmallInt(keyAtom),
      `${keyAtom.code}>=0`,
      `${keyAtom.code}<${holder}.items.length`,
    );
    return [check, { slot: `${holder}.items[${keyAtom.code}]`, slowRead: `getItem(${holder},${key})`, key }];
  }

  /** Code for a new JavaScript array of the terms' values, each at its slot. */
  private items(terms: readonly Term[], slots?: readonly number[], length = terms.length): string {
    if (terms.length <= MAX_INLINE_ITEMS) {
      const codes = new Array<string>(length);
      terms.forEach((term, i) => (codes[slots?.[i] ?? i] = this.boxed(this.term(term))));
      return `[${codes.join()}]`;
    }
    const constants = new Array<Value>(length).fill(0).map((): Value => 0);
    const array = this.compute("any", `${this.table.constant(constants)}.slice()`).code;
    terms.forEach((term, i) => {
      if (term.kind === "constant" && !slots) constants[i] = term.value;
      else
        this.reusingScratch(() => this.line(`${array}[${slots?.[i] ?? i}]=${this.boxed(this.term(term))};`));
    });
    return array;
  }

  private record(term: RecordTerm): Atom {
    const { struct, keys, values, slots, at } = term;
    const site = this.table.perUnit((unit) => new RecordSite(unit, term));
    const type = struct === undefined ? "dict" : "any";
    if (struct === undefined && keys.length === 0) return this.compute(type, "new Dict()");
    const sized = (struct === undefined ? dictSizes : structSizes).classFor(keys.length);
    if (!sized || values.length > MAX_INLINE_ITEMS)
      return this.compute(type, `(@=${this.items(values, slots, keys.length)},p=${at},${site}.create(@))`);
    const codes: string[] = [];
    values.forEach((value, i) => (codes[slots[i]] = this.value(value)));
    const quick = `new ${this.table.constant(sized)}(${[`${site}.shape`, ...codes].join()})`;
    return this.compute(
      type,
      struct === undefined
        ? quick
        : `${site}.shape!==undefined?${quick}:(p=${at},${site}.create([${codes.join()}]))`,
    );
  }

  /** With `owning`, the first argument of an updating builtin is the place that is being assigned. */
  protected builtin(
    { builtin, at }: Pick<BuiltinCall, "builtin" | "at">,
    args: Atom[],
    owning: boolean,
  ): Atom {
    const { parameters, minArguments, maxArguments, result } = builtin.signature;
    const type = resultType(result.text);
    const name = this.table.constant(builtin);
    const values = `[${args.map((arg) => this.boxed(arg)).join()}]`;
    this.allocated ||= !isScalar(type);
    this.line(`p=${at};`);
    const fits = args.length >= minArguments && args.length <= maxArguments && maxArguments < Infinity;
    if (!fits || builtin.capability || (builtin.options.ownership === "updates" && !owning)) {
      return this.unboxed(type, `${name}.${owning ? "invokeOwning" : "invoke"}(vm,${values})`);
    }
    const prepared = parameters.map(({ type: { names } }, i) => {
      if (i >= args.length) return "undefined";
      const takesBare = names.every((option) => option === "float" || option === "int");
      const isWhole = args[i].type === "float" ? names.includes("float") : takesBare || !args[i].kind;
      const atom = isWhole ? args[i] : this.compute("any", this.boxed(args[i]));
      const check = checkArgument(atom, names);
      return check ? `${check}?${atom.code}:${name}.convert(${i},${this.boxed(atom)})` : atom.code;
    });
    const call = `${this.table.constant(builtin.body)}(${[...prepared, "vm"].join()})`;
    return this.needsFinishing(builtin, type)
      ? this.unboxed(type, `${name}.finish(vm,${values},${call})`)
      : this.compute(type, type === "null" ? `(${call},null)` : call);
  }

  private needsFinishing({ options, signature }: Builtin, type: StaticType): boolean {
    if (this.mode.counts && !options.constantTime) return true;
    return type === "any" && signature.result.names[0] === "float"
      ? true
      : mayBeCollection(type) && !options.ownership;
  }

  private unboxed(type: StaticType, code: string): Atom {
    return this.compute(type, type === "float" ? `toDouble(${code})` : code);
  }
}
