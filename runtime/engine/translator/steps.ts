import { isVolatile, needsPin, originOf } from "../../analysis/ownership.js";
import type { CallStep, Each, Label, Step, Store, Update, Variable } from "../../analysis/plan.js";
import { Builtin } from "../../values/builtin.js";
import { ITEM_COST } from "../allocation.js";
import { BATCH_TURNS, isTight } from "../batching.js";
import { MethodSite } from "../sites.js";
import { isScalar, mayBeCollection, type Atom } from "./emitter.js";
import { all, checkProperty, checkSmallInt } from "./operators.js";
import { TermEmitter } from "./terms.js";

export abstract class StepEmitter extends TermEmitter {
  private readonly labels = new Map<Label, string>();

  private get canPause(): boolean {
    return this.routine.mode === "async" || this.routine.mode === "waiting";
  }

  private get hasSafePoints(): boolean {
    return this.mode.counts || this.mode.tracksRoots;
  }

  protected tick(at: number): void {
    if (this.hasSafePoints) this.line(`p=${at};tick();`);
  }

  protected makeCells(variables: readonly Variable[]): void {
    for (const variable of variables) {
      if (!variable.captured || variable.scope === "global") continue;
      this.line(`${this.nameOf(variable)}=new Cell();`);
      this.root(this.nameOf(variable));
    }
  }

  protected steps(body: readonly Step[]): void {
    for (const step of body) this.reusingScratch(() => this.step(step));
  }

  private label(label: Label): string {
    if (!this.labels.has(label)) this.labels.set(label, `l${this.labels.size}`);
    return this.labels.get(label) as string;
  }

  private step(step: Step): void {
    switch (step.kind) {
      case "assign":
        return this.assign(step.variable, this.operand(step.value));
      case "evaluate":
        return void this.operand(step.value);
      case "return":
        return this.line(`return ${this.boxed(this.operand(step.value))};`);
      case "store":
      case "update":
        return this.change(step);
      case "call":
        return this.call(step);
      case "await":
        return this.wait(step, `awaiting(${this.value(step.value)})`);
      case "import":
        return this.wait(step, `unit.linker.import(${this.table.constant(step.request)})`);
      case "yield":
        this.line(`yield ${this.value(step.value)};`);
        return this.assign(step.result, { code: "null", type: "null" });
      case "if":
        this.reusingScratch(() => this.line(`if(${this.truth(this.term(step.condition))}){`));
        this.steps(step.then);
        if (step.otherwise.length > 0) this.line("}else{");
        this.steps(step.otherwise);
        return this.line("}");
      case "block":
        this.line(`${this.label(step.label)}:{`);
        this.steps(step.body);
        return this.line("}");
      case "loop":
        return this.loop(step);
      case "each":
        return step.range ? this.count(step) : this.each(step);
      case "break":
      case "continue":
        return this.line(`${step.kind} ${this.label(step.label)}${step.kind === "continue" ? "t" : ""};`);
      case "try":
        this.line("try{");
        this.steps(step.body);
        this.line("}catch(e){");
        this.assign(step.error, this.compute("any", `unit.caught(e,p,${this.table.constant(this.routine)})`));
        this.steps(step.handler);
        return this.line("}");
      case "pin":
      case "unpin":
        if (isVolatile(step.variable.origin))
          this.line(`${step.kind}(${this.boxed(this.atomOf(step.variable))});`);
        return;
      case "release":
        for (const temporary of step.temporaries) this.release(temporary);
        // Straight-line code and tight loops would otherwise go far without a safe point.
        if (this.allocated && this.mode.limitsMemory) this.line(`p=${step.at};weigh();`);
        this.allocated = false;
    }
  }

  private wait({ result, at }: { result: Variable; at: number }, steps: string): void {
    this.line(`p=${at};vm.depth=d;`);
    this.assign(result, this.compute("any", this.canPause ? `yield*${steps}` : `vm.tasks.block(${steps})`));
  }

  /** `advance` writes the start of a turn, which may leave the loop, and `step` is code for the end of one. */
  private loop(
    { label, body, at }: { label: Label; body: Step[]; at: number },
    advance = (): void => {},
    step = "",
  ): void {
    const name = this.label(label);
    const turn = (): void => {
      advance();
      this.makeCells(label.locals);
      this.steps(body);
    };
    if (!this.hasSafePoints || !isTight(body)) {
      this.line(`${name}:${name}t:for(;;${step}){`);
      this.tick(at);
      turn();
      return this.line("}");
    }
    // A call inside the loop, however seldom it runs, would make the engine keep the loop's values in memory.
    // So it is left to pay, and entered again.
    const turns = this.compute("int", "0").code;
    this.line(`try{${name}:for(;;){${name}t:for(;${turns}<${BATCH_TURNS};${step}){${turns}++;`);
    turn();
    this.line(`}p=${at};${turns}=0;pay(${BATCH_TURNS});}}finally{m.ticks-=${turns};}p=${at};pay(0);`);
  }

  private count(step: Each): void {
    const { source, label, item, at } = step;
    if (source.kind !== "builtin") return;
    // The bounds are copied, since the body may assign the variables that they came from.
    const args = source.args
      .map((arg) => this.term(arg))
      .map((atom) =>
        atom.type === "int" && atom.literal !== undefined
          ? atom
          : this.compute(atom.type === "int" ? "int" : "any", this.boxed(atom)),
      );
    const [start, stop, stride = "1"] = (
      args.length === 1 ? ["0", args[0].code] : args.map(({ code }) => code)
    ) as string[];
    const countable = all(...args.map(checkSmallInt), args.length === 3 && `${stride}!==0`);
    const goesOn = (i: string): string =>
      args.length < 3 ? `${i}<${stop}` : `${stride}>0?${i}<${stop}:${i}>${stop}`;
    // Floats, huge ints and mistakes are left to the builtin, and the loop then walks its array.
    const items = this.compute(
      "any",
      `${countable}?null:(p=${at},${this.table.constant(source.builtin)}.invoke(vm,[${args.map(({ code }) => code).join()}]).items)`,
    ).code;
    const quick = `${items}===null`;
    const i = this.compute("int", `${quick}?${start}:0`).code;
    const advance = (): void => {
      this.line(`if(!(${quick}?${goesOn(i)}:${i}<${items}.length))break ${this.label(label)};`);
      this.assign(item, this.compute("int", `${quick}?${i}:${items}[${i}]`));
    };
    this.loop(step, advance, `${i}+=${args.length < 3 ? 1 : `${quick}?${stride}:1`}`);
  }

  private each(step: Each): void {
    const source = this.value(step.source);
    const pinned = needsPin(step);
    const items = this.compute("any", `${checkProperty(source, "isList", "true")}?${source}.items:null`).code;
    const iterator = this.compute("any", `${items}===null?(p=${step.at},iterate(${source})):null`).code;
    const [i, next] = [this.compute("int", "0").code, this.scratch()];
    const leave = `break ${this.label(step.label)};`;
    if (pinned) this.line(`pin(${source});try{`);
    this.loop(step, () => {
      this.line(`if(${items}!==null){if(${i}>=${items}.length)${leave}${next}=${items}[${i}++];}`);
      this.line(
        `else{p=${step.at};vm.depth=d;${next}=${iterator}.next();if(${next}.done)${leave}${next}=${next}.value;}`,
      );
      this.assign(step.item, { code: next, type: "any" });
    });
    if (pinned) this.line(`}finally{unpin(${source});}`);
  }

  private call({ result, callee, method, args, at }: CallStep): void {
    const terms = [callee, ...args];
    const atoms = terms.map((term) => this.term(term));
    const [target, ...values] = atoms.map((atom) => this.held(atom));
    const isFunctionName = (i: number): boolean => i === 0 && method === undefined;
    const pinned = atoms.filter(
      ({ type }, i) => mayBeCollection(type) && !isFunctionName(i) && isVolatile(originOf(terms[i])),
    );
    // A loop that can pause keeps its numbers boxed, so only a call that may wait is given the means.
    const isPlain =
      method === undefined &&
      (callee.kind === "read"
        ? callee.variable.routine && callee.variable.routine.mode !== "waiting"
        : callee.kind === "constant" && !(callee.value instanceof Builtin && callee.value.waits));
    const invoke = (f: string, list: string[]): string => {
      const slow =
        this.canPause && !isPlain ? `(@=vm.stepsFromScript(d,${f},[${list.join()}]))?yield*@:` : "";
      const entry = `${checkProperty(f, "arity", list.length)}?${f}.code`;
      const args = `(${["d+1", ...list].join()})`;
      return slow ? `${entry}${args}:${slow}vm.entryOf(${f})${args}` : `(${entry}:vm.entryOf(${f}))${args}`;
    };

    this.line(`p=${at};`);
    let code = invoke(target, values);
    let isModule = "false";
    if (method !== undefined) {
      const site = this.table.perUnit((unit) => new MethodSite(unit, method, args.length));
      isModule = this.compute("bool", `${target}===${site}.module`).code;
      const known = `${isModule}||${checkProperty(target, "shape", `${site}.shape`)}`;
      const found = this.compute("any", `${known}?${site}.callee:${site}.find(${target})`).code;
      code = `${site}.takesReceiver?${invoke(found, [target, ...values])}:${invoke(found, values)}`;
    }
    const withPinned = (helper: string): void => {
      for (const atom of pinned) {
        // A module cannot be changed in place.
        const mayNeed = atom === atoms[0] ? `!${isModule}` : `typeof ${atom.code}==="object"`;
        this.line(`if(${mayNeed})${helper}(${atom.code});`);
      }
    };
    withPinned("pin");
    const returned = this.compute("any", code);
    withPinned("unpin");
    this.assign(result, returned);
  }

  private change(step: Store | Update): void {
    const { root, path } = step;
    let holder = this.whole(this.read(root));
    this.allocated = true;
    const last = path.at(-1);
    if (last) {
      holder = this.compute(holder.type === "float" ? "any" : holder.type, this.boxed(holder));
      this.line(`if(!(${checkProperty(holder.code, "aliases", 0)})){${holder.code}=own(${holder.code});`);
      if (mayBeCollection(root.variable.type)) this.assign(root.variable, holder);
      this.line("}");
    }
    for (const link of path.slice(0, -1)) {
      const [quick, { slot, slowRead, key }] = this.follow(holder, link);
      const owned = `${link.kind === "index" ? "ownItem" : "ownField"}(${holder.code},${key})`;
      holder = this.compute(
        "any",
        `(@=${quick}?${slot}:(p=${link.at},${slowRead}),${checkProperty("@", "aliases", 0)})?@:(p=${link.at},${owned})`,
      );
    }
    if (!last) return this.assign(root.variable, this.update(step as Update, holder));

    const [quick, { slot, slowRead, key, site }] = this.follow(holder, last);
    const stored =
      step.kind === "store"
        ? this.term(step.value)
        : this.update(step, this.compute("any", `${quick}?${slot}:(p=${last.at},${slowRead})`));
    const value = this.held(stored);
    if (!isScalar(stored.type)) this.allocate(ITEM_COST);
    this.line(`if(${quick})${slot}=${value};else{p=${last.at};`);
    this.allocate(ITEM_COST);
    this.line(`${last.kind === "index" ? "setItem" : "setField"}(${holder.code},${key},${value});`);
    this.line(site ? `${slowRead};}` : "}");
  }

  private update(step: Update, place: Atom): Atom {
    const current = this.boxed(place);
    const before = step.before && this.value(step.before);
    const first = this.compute(
      place.type === "float" || before ? "any" : place.type,
      before ? `${before}===${current}?${before}:share(${before})` : current,
    );
    this.line(
      `p=${step.at};if(!(${checkProperty(first.code, "aliases", 0)}))${first.code}=own(${first.code});`,
    );
    this.allocate(ITEM_COST);
    return this.builtin(step, [first, ...step.args.map((arg) => this.term(arg))], true);
  }
}
