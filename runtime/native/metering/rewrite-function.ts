import { addLocals, type Replace } from "../binary/edit-code.js";
import { constant, I32, Op, VOID } from "../binary/instructions.js";
import type { FunctionType } from "../binary/outline.js";
import { signed, unsigned } from "../binary/writer.js";
import type { HookName } from "./hooks.js";
import type { Scan, Site } from "./scan.js";

/** A longer fill or copy is done by the host, in pieces. */
const SHORT_BULK = 16 * 1024;
/** An engine takes microseconds to find a handler. */
const THROW_FUEL = 256;

/** What the rewriter has added to the module, and what it knows of the rest. */
export interface Additions {
  readonly fuelGlobal: number;
  readonly types: readonly FunctionType[];
  typeIndex(type: FunctionType): number;
  /** The instructions that call a hook, whose arguments are on the stack. */
  callHook(name: HookName): number[];
  isFree(functionIndex: number): boolean;
}

interface Label {
  /** How many blocks deep it is in the new code. */
  readonly depth: number;
  /** For a loop with blocks added around it, its fuel for a turn. */
  readonly wrappedCost?: number;
  /** Whether every path to this point in the block has been charged. */
  paid: boolean;
}

/**
 * Makes one function count down fuel, and call the host when it is below zero. Each turn of a loop pays. So does
 * entering the function, though a short one pays only on the paths that call further.
 *
 * The fuel lives in a global. A function with a tight loop works on a local copy, which can be a register, and
 * puts it back before each call and on the way out.
 *
 * A handler needs no guard: the host stops a module with a trap, which none can catch.
 */
export class FunctionRewriter {
  private readonly labels: Label[];
  private readonly usesCopy: boolean;
  private readonly global: number[];
  private readonly copy: number[];
  private readonly spare: number[];

  constructor(
    private readonly body: Uint8Array,
    private readonly type: FunctionType,
    private readonly scan: Scan,
    private readonly added: Additions,
  ) {
    const firstFree = type.indexOf(":") + scan.localCount;
    this.labels = [{ depth: 0, paid: scan.cost > 1 }];
    const isTight = ({ op, calls }: Site): boolean =>
      op === Op.LOOP && !calls?.some((call) => this.burns(call));
    // A `try_table` branches straight to its handlers, which leaves no place to fetch the copy again.
    this.usesCopy = scan.sites.some(isTight) && !scan.sites.some(({ op }) => op === Op.TRY_TABLE);
    this.global = unsigned(added.fuelGlobal);
    this.copy = unsigned(firstFree);
    this.spare = unsigned(firstFree + 1);
  }

  write(replace: Replace): void {
    const { body, scan } = this;
    addLocals(body, scan.start, [[2, I32]], replace);
    replace(scan.start, scan.start, [
      ...this.restore(),
      ...(this.block.paid ? this.charge(scan.cost) : []),
      // A block around the body catches every branch out of the function.
      ...(this.usesCopy ? [Op.BLOCK, ...this.blockType(this.type.slice(this.type.indexOf(":")))] : []),
    ]);
    for (const site of scan.sites) {
      const replacement = this.replacement(site);
      if (replacement) replace(site.start, site.end, replacement);
    }
    if (this.usesCopy) replace(body.length, body.length, [...this.save(), Op.END]);
  }

  /** Undefined to keep the instruction as it is. */
  private replacement(site: Site): number[] | undefined {
    const { added, labels, block } = this;
    const { op, operands } = site;
    const same = (): Uint8Array => this.body.subarray(site.start, site.end);
    switch (op) {
      case Op.BLOCK:
      case Op.IF:
      case Op.TRY:
      case Op.TRY_TABLE:
        return void labels.push({ depth: block.depth + 1, paid: block.paid });
      case Op.ELSE:
        return void (block.paid = labels[labels.length - 2].paid);
      case Op.CATCH:
      case Op.CATCH_ALL:
        block.paid = labels[labels.length - 2].paid;
        return [...same(), ...this.restore()];
      case Op.DELEGATE:
        labels.pop();
        return [op, ...this.relabel(operands[0])];
      case Op.THROW:
      case Op.THROW_REF:
        return [...this.charge(THROW_FUEL), ...this.save(), ...same()];
      case Op.RETHROW:
        return [...this.charge(THROW_FUEL), ...this.save(), op, ...this.relabel(operands[0])];
      case Op.LOOP:
        return this.openLoop(site);
      case Op.END:
        return this.closeLoop(labels.pop()?.wrappedCost);
      case Op.BR:
      case Op.BR_IF:
        return [op, ...this.relabel(operands[0])];
      case Op.BR_TABLE:
        return [op, ...unsigned(operands.length - 1), ...operands.flatMap((label) => this.relabel(label))];
      case Op.CALL:
      case Op.CALL_INDIRECT:
        return this.burns(site)
          ? [...this.payOnce(), ...this.save(), ...same(), ...this.restore()]
          : undefined;
      case Op.RETURN_CALL:
      case Op.RETURN_CALL_INDIRECT:
        return [...this.payOnce(), ...this.save(), ...same()];
      case Op.RETURN:
        return [...this.save(), op];
      case Op.MEMORY_GROW:
        return added.callHook("growMemory");
      case Op.MEMORY_COPY:
      case Op.MEMORY_FILL:
        // prettier-ignore
        return [
          Op.LOCAL_TEE, ...this.spare, Op.LOCAL_GET, ...this.spare, ...constant(SHORT_BULK), Op.I32_GT_U,
          Op.IF, ...this.blockType("iii:"), ...added.callHook(op === Op.MEMORY_COPY ? "copy" : "fill"),
          Op.ELSE, ...same(), Op.END,
        ];
      case Op.MEMORY_INIT:
        return [...added.callHook("chargeBytes"), ...same()];
      case Op.TABLE_INIT:
      case Op.TABLE_COPY:
      case Op.TABLE_FILL:
        return [...added.callHook("chargeEntries"), ...same()];
      case Op.TABLE_GROW:
        return [...constant(operands[0]), ...added.callHook("growTable"), ...same()];
      default:
        return undefined;
    }
  }

  /**
   * A call anywhere in a loop costs it its registers and its unrolling, so the call for more fuel goes outside:
   * block $done { loop $retry { block $empty { loop { br_if $empty; body } br $done } refuel; br $retry } }
   */
  private openLoop({ start, end, operands, cost }: Site): number[] {
    const type = this.body.subarray(start + 1, end);
    const { depth } = this.block;
    const takesValues = operands.length > 0 && !this.added.types[operands[0]].startsWith(":");
    if (takesValues || !this.usesCopy) {
      this.labels.push({ depth: depth + 1, paid: true });
      return [Op.LOOP, ...type, ...this.charge(cost)];
    }
    this.labels.push({ depth: depth + 4, wrappedCost: cost, paid: true });
    const blocks = [Op.BLOCK, ...type, Op.LOOP, VOID, Op.BLOCK, VOID, Op.LOOP, ...type];
    return [...blocks, ...this.deduct(cost), Op.BR_IF, 1];
  }

  private closeLoop(cost: number | undefined): number[] | undefined {
    if (cost === undefined) return undefined;
    // The turn has been paid for, and is about to be deducted again.
    const refuel = [
      ...this.get(),
      ...this.added.callHook("refuel"),
      ...constant(cost),
      Op.I32_ADD,
      ...this.set(),
    ];
    return [Op.END, Op.BR, 2, Op.END, ...refuel, Op.BR, 0, Op.END, Op.UNREACHABLE, Op.END];
  }

  /** Whether a call may use fuel. */
  private burns({ op, operands }: Site): boolean {
    return op !== Op.CALL || !this.added.isFree(operands[0]);
  }

  private payOnce(): number[] {
    if (this.block.paid) return [];
    this.block.paid = true;
    return this.charge(1);
  }

  private charge(cost: number): number[] {
    const refuel = [...this.get(), ...this.added.callHook("refuel"), ...this.set()];
    return [...this.deduct(cost), Op.IF, VOID, ...refuel, Op.END];
  }

  /** Leaves on the stack whether the fuel has run out. */
  private deduct(cost: number): number[] {
    const store = [Op.LOCAL_TEE, ...this.spare, ...this.set(), Op.LOCAL_GET, ...this.spare];
    return [...this.get(), ...constant(cost), Op.I32_SUB, ...store, ...constant(0), Op.I32_LT_S];
  }

  private get(): number[] {
    return this.usesCopy ? [Op.LOCAL_GET, ...this.copy] : [Op.GLOBAL_GET, ...this.global];
  }

  private set(): number[] {
    return this.usesCopy ? [Op.LOCAL_SET, ...this.copy] : [Op.GLOBAL_SET, ...this.global];
  }

  private save(): number[] {
    return this.usesCopy ? [...this.get(), Op.GLOBAL_SET, ...this.global] : [];
  }

  private restore(): number[] {
    return this.usesCopy ? [Op.GLOBAL_GET, ...this.global, ...this.set()] : [];
  }

  private get block(): Label {
    return this.labels[this.labels.length - 1];
  }

  private relabel(label: number): number[] {
    return unsigned(this.block.depth - this.labels[this.labels.length - 1 - label].depth);
  }

  private blockType(type: FunctionType): number[] {
    return signed(this.added.typeIndex(type));
  }
}
