import type { FunctionType } from "../binary/outline.js";
import { Reader } from "../binary/reader.js";
import { signed, unsigned, type Writer } from "../binary/writer.js";
import type { HookName } from "./hooks.js";
import { Op, VOID, type Scan, type Site } from "./scan.js";

export const I32 = 0x7f;
/** A longer fill or copy is done by the host, in pieces. */
const SHORT_BULK = 16 * 1024;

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
}

function constant(value: number): number[] {
  return [Op.I32_CONST, ...signed(value)];
}

/**
 * Makes one function count down fuel on entry and on each turn of a loop, and call the host when it is below
 * zero. The fuel lives in a global. A function with loops works on a local copy, which can be a register, and
 * puts it back before each call and on the way out.
 */
export class FunctionRewriter {
  private readonly labels: Label[] = [{ depth: 0 }];
  private readonly fuel: number[];
  private readonly spare: number[];
  private readonly save: number[];
  private readonly restore: number[];

  constructor(
    private readonly body: Uint8Array,
    private readonly type: FunctionType,
    private readonly scan: Scan,
    private readonly added: Additions,
  ) {
    const firstFree = type.indexOf(":") + scan.localCount;
    const global = unsigned(added.fuelGlobal);
    this.fuel = unsigned(firstFree);
    this.spare = unsigned(firstFree + 1);
    this.save = [Op.LOCAL_GET, ...this.fuel, Op.GLOBAL_SET, ...global];
    this.restore = [Op.GLOBAL_GET, ...global, Op.LOCAL_SET, ...this.fuel];
  }

  write(out: Writer): void {
    const { body, scan } = this;
    const locals = new Reader(body);
    out.bytes(unsigned(locals.number() + 1)).bytes(body.subarray(locals.offset, scan.start));
    out.bytes([2, I32, ...this.restore, ...this.charge(scan.cost)]);
    // A block around the body catches every branch out of the function.
    if (scan.hasLoops) out.bytes([Op.BLOCK, ...this.blockType(this.type.slice(this.type.indexOf(":")))]);
    else out.bytes(this.save);
    let copied = scan.start;
    for (const site of scan.sites) {
      const replacement = this.replace(site);
      if (!replacement) continue;
      out.bytes(body.subarray(copied, site.start)).bytes(replacement);
      copied = site.end;
    }
    out.bytes(body.subarray(copied));
    if (scan.hasLoops) out.bytes([...this.save, Op.END]);
  }

  /** Undefined to keep the instruction as it is. */
  private replace(site: Site): number[] | undefined {
    const { added, labels } = this;
    const { op, operands } = site;
    const { hasLoops } = this.scan;
    const same = (): Uint8Array => this.body.subarray(site.start, site.end);
    switch (op) {
      case Op.BLOCK:
      case Op.IF:
        return void labels.push({ depth: this.depth + 1 });
      case Op.LOOP:
        return this.openLoop(site);
      case Op.END:
        return this.closeLoop(labels.pop()?.wrappedCost);
      case Op.BR:
      case Op.BR_IF:
        return hasLoops ? [op, ...this.relabel(operands[0])] : undefined;
      case Op.BR_TABLE:
        return [op, ...unsigned(operands.length - 1), ...operands.flatMap((label) => this.relabel(label))];
      case Op.CALL:
      case Op.CALL_INDIRECT:
        if (!hasLoops || (op === Op.CALL && added.isFree(operands[0]))) return undefined;
        return [...this.save, ...same(), ...this.restore];
      case Op.RETURN:
      case Op.RETURN_CALL:
      case Op.RETURN_CALL_INDIRECT:
        return hasLoops ? [...this.save, ...same()] : undefined;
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
    const takesValues = operands.length > 0 && !this.added.types[operands[0]].startsWith(":");
    if (takesValues) {
      this.labels.push({ depth: this.depth + 1 });
      return [Op.LOOP, ...type, ...this.charge(cost)];
    }
    this.labels.push({ depth: this.depth + 4, wrappedCost: cost });
    return [
      Op.BLOCK,
      ...type,
      Op.LOOP,
      VOID,
      Op.BLOCK,
      VOID,
      Op.LOOP,
      ...type,
      ...this.deduct(cost),
      Op.BR_IF,
      1,
    ];
  }

  private closeLoop(cost: number | undefined): number[] | undefined {
    if (cost === undefined) return undefined;
    // The turn has been paid for, and is about to be deducted again.
    const refuel = [...this.refuel(), ...constant(cost), Op.I32_ADD, Op.LOCAL_SET, ...this.fuel];
    return [Op.END, Op.BR, 2, Op.END, ...refuel, Op.BR, 0, Op.END, Op.UNREACHABLE, Op.END];
  }

  /** Leaves on the stack whether the fuel has run out. */
  private deduct(cost: number): number[] {
    const { fuel } = this;
    return [
      Op.LOCAL_GET,
      ...fuel,
      ...constant(cost),
      Op.I32_SUB,
      Op.LOCAL_TEE,
      ...fuel,
      ...constant(0),
      Op.I32_LT_S,
    ];
  }

  private refuel(): number[] {
    return [Op.LOCAL_GET, ...this.fuel, ...this.added.callHook("refuel")];
  }

  private charge(cost: number): number[] {
    return [...this.deduct(cost), Op.IF, VOID, ...this.refuel(), Op.LOCAL_SET, ...this.fuel, Op.END];
  }

  private get depth(): number {
    return this.labels[this.labels.length - 1].depth;
  }

  private relabel(label: number): number[] {
    return unsigned(this.depth - this.labels[this.labels.length - 1 - label].depth);
  }

  private blockType(type: FunctionType): number[] {
    return signed(this.added.typeIndex(type));
  }
}
