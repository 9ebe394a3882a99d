import type { Builtin } from "../../../values/builtin.js";
import { Kind, Note } from "../../profile.js";
import type { Operand } from "../operand.js";
import type { Label } from "../region.js";
import { produceFound } from "./cells.js";
import { boxed, convert, narrowed, narrowedArgument, produce, whole } from "./convert.js";
import { int } from "./ints.js";
import { boxedArray } from "./literals.js";
import type { Output } from "./output.js";
import { expose, handOver } from "./ownership.js";
import { lengthOf } from "./parts.js";

export function selectIterate(out: Output): void {
  const source = narrowedArgument(out, 0);
  const isWalked = source.type === "list" || source.type === "string" || source.type === "int";
  produceFound(out, isWalked ? source : out.compute("any", out.placed(`iterable(${boxed(out, source)})`)));
}

export function selectRange(out: Output): void {
  const { args, detail } = out.node.step;
  const bounds = args.map((_, i) => out.argument(i));
  if (out.resultKinds & ~Kind.INT)
    return produce(
      out,
      out.compute(
        "any",
        out.placed(`rangeSource(vm,${out.constant(detail as Builtin)},${boxedArray(out, bounds)})`),
      ),
      true,
    );
  const endAt = args.length === 1 ? 0 : 1;
  const ints = bounds.map((bound, i) => {
    const given = narrowed(out, bound, out.argumentKinds(i));
    const isFloatEnd = i === endAt && (given.type === "float" || given.type === "number");
    return isFloatEnd ? int(out, `trunc(${given.code})+0`, Infinity) : convert(out, given, "int");
  });
  if (ints.length > 2) out.guard(ints[2].constant ? "true" : `${ints[2].code}!==0`);
  produce(out, ints[endAt]);
}

function nextOfList(out: Output, { code }: Operand, place: string, done: Label): Operand {
  const isBare = out.argumentKinds(0) === Kind.FLOATS && out.resultKinds === Kind.FLOAT;
  const items = `${code}.${isBare ? "floats" : "store"}`;
  out.jump(done, `${place}>=${lengthOf(code, isBare)}`);
  const general = out.placed(`${code}.at(${place})`);
  if (!isBare) return out.compute("any", `${place}<${items}.length?${items}[${place}]:${general}`);
  const bare = out.scratch();
  out.line(`if(${place}<${items}.length)${bare}=${items}[${place}];else{`);
  out.line(`${bare}=${convert(out, out.compute("any", general), "float").code};}`);
  return { type: "float", code: bare };
}

function nextOfAnything(out: Output, { code }: Operand, place: string, done: Label): void {
  const { scope, pc, step } = out.node;
  const stride = boxed(out, out.argument(2));
  const item = out.scratch();
  if (!out.has(Note.GENERATOR)) out.guard(`!(${code} instanceof Sequence)`);
  if (out.has(Note.GENERATOR)) {
    out.line(`if(${code} instanceof Sequence){`);
    expose(out);
    out.line(
      `if((${item}=${out.placed(`caller.next(${out.depth},${code})`)})===undefined)${out.during(item)}}else `,
    );
  }
  out.line(
    `if((${item}=${out.placed(`itemAt(${code},${place},${stride})`)})!==END)${place}=placeAfter(${code},${place},${stride},${item});`,
  );
  out.jump(done, `${item}===END`);
  produce(out, { type: "any", code: item }, true);
  handOver(out, out.read(step.result!), scope.ownership.results[pc]);
}

export function selectNext(out: Output): void {
  const done = out.node.target as Label;
  const source = narrowedArgument(out, 0);
  const { code } = source;
  const place = convert(out, out.argument(1), "int").code;
  if (source.type === "int") {
    const { code: stride, constant } = convert(out, out.argument(2), "int");
    const [isUp, isDown] = [`${place}>=${code}`, `${place}<=${code}`];
    out.jump(
      done,
      constant === undefined ? `${stride}>0?${isUp}:${isDown}` : (constant as number) > 0 ? isUp : isDown,
    );
    produce(out, { type: "int", code: place });
    out.line(`${place}+=${stride};`);
  } else if (source.type === "string") {
    out.jump(done, `${place}>=${code}.length`);
    const item = out.compute(
      "string",
      `(${code}.charCodeAt(${place})&0xfc00)===0xd800?itemAt(${code},${place},1):${code}[${place}]`,
    );
    produce(out, item);
    out.line(`${place}+=${item.code}.length;`);
  } else if (source.type === "list") {
    produceFound(out, nextOfList(out, source, place, done));
    out.line(`${place}++;`);
  } else {
    nextOfAnything(out, whole(out, source), place, done);
  }
}
