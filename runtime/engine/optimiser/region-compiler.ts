// Turns hot steps into JavaScript, by four passes: region.ts, types.ts, select/ and printer.ts.
import { factorySource, type Factory } from "../../values/generated-code.js";
import type { Caller } from "../caller.js";
import type { Body, DirectCode, Frame, FrameCode } from "../functions.js";
import type { Machine } from "../machine.js";
import type { Optimiser } from "../tiers.js";
import { Exits, noteArrival } from "./exits.js";
import { printLines, type Line } from "./printer.js";
import { prime, primeMeter } from "./priming.js";
import { cutRegion, type Region } from "./region.js";
import { Output, type Checks } from "./select/output.js";
import { parameterNames, selectCatch, selectCode } from "./select/code.js";
import { support } from "./support.js";
import { predictTypes } from "./types.js";

/** Is shown each region after each pass. */
export interface Observer {
  cut?(region: Region): void;
  typed?(region: Region): void;
  selected?(region: Region, lines: readonly Line[], constants: ReadonlyMap<unknown, string>): void;
  printed?(region: Region, source: string): void;
}

interface Setting {
  /** The function that the source stands for, if it can be had. */
  find(source: string): Factory | undefined;
  readonly meter: Checks;
  /** Whether the code may count on the kinds of values in the frame that it is made for. */
  readonly seesFrames: boolean;
  readonly observer?: Observer;
}

const SUPPORT_NAMES = Object.keys(support);
const SUPPORT = Object.values(support);

/** What a profiler calls it. */
function nameOf({ root: { body }, entry, takesFrame }: Region): string {
  const { routine, unit } = body;
  return `line${unit.source.locate(takesFrame ? routine.code.steps[entry].at : routine.at).line}`;
}

export class RegionCompiler implements Optimiser {
  constructor(
    private readonly vm: Machine,
    private readonly caller: Caller,
    private readonly setting: Setting,
  ) {}

  compileFunction(body: Body): DirectCode | undefined {
    const discard = (): void => {
      body.code = body.runner.interpret;
      body.calls = 0;
    };
    return this.compile(cutRegion(body), discard) as DirectCode | undefined;
  }

  compileFrom(frame: Frame): FrameCode | undefined {
    const { body, pc } = frame;
    const region = cutRegion(body, pc);
    if (this.setting.seesFrames) noteArrival(frame);
    return this.compile(region, () => (body.entries[pc] = undefined)) as FrameCode | undefined;
  }

  private compile(region: Region | undefined, discard: () => void): unknown {
    if (!region) return undefined;
    const { vm, caller } = this;
    const { find, meter, observer } = this.setting;
    if (meter.counts) primeMeter();
    observer?.cut?.(region);
    predictTypes(region);
    observer?.typed?.(region);
    const exits = new Exits(caller, Array.from(new Set(region.scopes.map(({ body }) => body))), discard);
    const out = selectCode(new Output(region, meter, exits));
    observer?.selected?.(region, out.lines, out.constants);
    const source = [
      `return (function ${nameOf(region)}(${["f", "d", ...parameterNames(region)].join()}){`,
      `let ${["p=-1", ...out.variables].join()};try{`,
      printLines(out.lines),
      "}catch(e){",
      ...selectCatch(out),
      "}});",
    ].join("\n");
    observer?.printed?.(region, source);
    const { leave, fail, handlerAt, refuseCall, refuseFrame, turnsAtOnce } = exits;
    const own = { leave, fail, handlerAt, refuseCall, refuseFrame, turnsAtOnce };
    const given = { vm, meter: vm.meter, caller, stack: caller.stack, ...own };
    const names = [...SUPPORT_NAMES, ...Object.keys(given), ...out.constants.values()];
    const code = find(factorySource(source, names))?.(
      ...SUPPORT,
      ...Object.values(given),
      ...out.constants.keys(),
    );
    if (code) prime(code, source);
    return code;
  }
}
