// The marks and pins that the analysis asks for, as code.
import type { Handover } from "../../../analysis/ownership/ownership.js";
import { PIN, SHARED } from "../../../values/container.js";
import { mayBeCollection, type Operand } from "../operand.js";
import { all, type Output } from "./output.js";

/** The check that the value has `aliases` at all, unless that is sure. */
function isContainer({ type, code }: Operand): string | false {
  return type === "any" && `typeof ${code}==="object"&&${code}!==null&&${code}.aliases>=0`;
}

export function handoverOf({ node: { scope, pc } }: Output, index: number): Handover | undefined {
  return scope.ownership.args[pc][index];
}

/** The condition under which the value moves. It must be known not to be null. */
export function movesIf(out: Output, handover: Handover | undefined): string {
  if (handover && !handover.holders) return "false";
  const test = handover?.checksPin ? `<${PIN}` : "===0";
  return all(...(handover?.holders ?? []).map((holder) => `${out.read(holder).code}.aliases${test}`));
}

function staysIf(out: Output, value: Operand, handover: Handover | undefined): string {
  const moves = mayBeCollection(value) ? movesIf(out, handover) : "true";
  return moves === "true" ? "false" : all(isContainer(value), moves !== "false" && `!(${moves})`);
}

export const STAYS: Handover = { holders: undefined, isVolatile: false };

/** Shares the value unless it moves. */
export function handOver(out: Output, value: Operand, handover: Handover | undefined): Operand {
  const stays = staysIf(out, value, handover);
  if (stays !== "false")
    out.line(`${stays === "true" ? "" : `if(${stays})`}${value.code}.aliases|=${SHARED};`);
  return value;
}

export function kept(out: Output, index: number): Operand {
  return handOver(out, out.argument(index), handoverOf(out, index));
}

/** Before other code runs, which could change the globals that this call has borrowed from. */
export function expose(out: Output): void {
  const { scope, pc } = out.node;
  for (const variable of scope.ownership.exposed[pc] ?? []) handOver(out, out.read(variable), STAYS);
}

/** Pins the arguments that are still needed, which are the step's from `first` on. It gives the names to `unpin`. */
export function lend(
  out: Output,
  args: readonly Operand[],
  first: number,
  onlyReads: (index: number) => boolean,
): string[] {
  expose(out);
  return args.flatMap((arg, i) => {
    const handover = handoverOf(out, first + i);
    const stays = onlyReads(i) && !handover?.isVolatile ? "false" : staysIf(out, arg, handover);
    if (stays === "false") return [];
    const name = out.variable(`pinned${out.node.scope.level}_${i}`);
    out.line(
      stays === "true"
        ? `(${name}=${arg.code}).aliases+=${PIN};`
        : `if(${stays})(${name}=${arg.code}).aliases+=${PIN};else ${name}=null;`,
    );
    return [name];
  });
}

export function unpin(out: Output, names: readonly string[]): void {
  for (const name of names) out.line(`if(${name}!==null)${name}.aliases-=${PIN};`);
}

/** Under a memory limit. The next slice of fuel looks at the total, so much at once cannot wait for that. */
export function allocate(out: Output, bytes: number): void {
  if (out.meter.maxBytes === Infinity) return;
  out.line(
    out.region.nodes.length > 200 && bytes > 512 ? `meter.allocate(${bytes});` : `meter.room-=${bytes};`,
  );
}
