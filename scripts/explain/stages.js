import { format } from "prettier";
import { routinesIn } from "../../runtime/analysis/plan.js";
import { Session } from "../../runtime/embed/session.js";
import { analyseOwnership } from "../../runtime/analysis/ownership/ownership.js";
import { knownOwnership } from "../../runtime/engine/tiers.js";
import { createHost } from "../../runtime/host/node/platform.js";
import { Script } from "../../runtime/modules/script.js";
import { report } from "../../runtime/syntax/report.js";
import { NO_LIMITS } from "../../runtime/values/meter.js";
import { constantsText, linesText, regionText, routineText, titleOf } from "./texts.js";

/** The script has no grants, and prints to standard error. */
export async function explain(stage, file, content, isWanted) {
  const texts = [];
  let constants;
  const show = (wanted, region, text) => {
    if (stage === wanted && isWanted(region.root.body.routine.name)) texts.push(titleOf(region), text());
  };
  const observer = {
    cut: (region) => show("region", region, () => regionText(region)),
    typed: (region) => show("types", region, () => regionText(region)),
    selected(region, lines, given) {
      constants = given;
      show("select", region, () => `${constantsText(given)}\n${linesText(lines)}`);
    },
    printed: (region, source) =>
      show("js", region, () =>
        format(`${constantsText(constants)}\n${source}`, { parser: "babel", printWidth: 130 }),
      ),
  };
  const session = new Session({
    host: createHost({ write: (_, text) => process.stderr.write(text) }),
    ...{ interpreted: false, observer, grants: {}, limits: NO_LIMITS },
    ...{ modulePath: [], modules: new Map(), moduleOptions: new Map() },
  });
  const script = new Script(file, content);
  const plan = await script.plan({
    globals: new Map(),
    exportsOf: () => [],
    tests: false,
    showsGlobals: true,
  });
  if (stage !== "plan")
    await session.run(script, { path: file }).catch((error) => console.error(report(error)));
  session.dispose();
  for (const routine of stage === "plan" || stage === "ownership" ? routinesIn(plan.top) : []) {
    const ownership = () => knownOwnership(routine) ?? analyseOwnership(routine, () => true);
    if (isWanted(routine.name))
      texts.push(routineText(routine, stage === "ownership" ? ownership() : undefined));
  }
  for (const text of texts) console.log(await text);
}
