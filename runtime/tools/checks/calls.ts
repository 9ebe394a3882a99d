// Calls that do not fit the function's signature.
import type { Expression } from "../../syntax/tree.js";
import type { Value } from "../program/entities.js";
import type { Invocation, Model } from "../program/inference.js";
import { leftmost } from "../text/walk.js";
import { callSitesOf } from "./invocations.js";
import { adviceForType } from "./names.js";
import type { Check, Report } from "./report.js";

/** The types of a signature that take more than `type()` calls by their name. */
const ALSO_TAKES: Record<string, string[] | undefined> = {
  float: ["int"],
  number: ["int", "float"],
  func: ["function"],
};

function fits(model: Model, value: Value, type: string): boolean {
  if (type === "any" || type === value.type || ALSO_TAKES[type]?.includes(value.type)) return true;
  if (!type.endsWith("[]") || value.type !== "array") return false;
  const items = value.literal?.kind === "array" ? value.literal.items : [];
  return items.every((item) => {
    const itemValue = item.kind === "spread" ? undefined : model.valueOf(item);
    return !itemValue || fits(model, itemValue, type.slice(0, -2));
  });
}

function checkTypes(model: Model, { callee, args }: Invocation, report: Report): void {
  for (let i = 0; i < args.length; i++) {
    const arg = args[i];
    const { name, types } = callee.parameters[Math.min(i, callee.parameters.length - 1)];
    if (!types || types.includes("any")) continue;
    const known = model.valueOf(arg);
    // A promise is a matter for the check of `await`.
    if (!known || known.type === "promise" || types.includes(known.type)) continue;
    // The items of a variable's array may have changed since its literal.
    const value = known.literal === arg ? known : { type: known.type };
    if (types.some((type) => fits(model, value, type))) continue;
    const got =
      value.type === "array" && types.some((type) => type.endsWith("[]")) ? "other items" : value.type;
    const message = `${callee.name}: argument '${name}' must be ${types.join(" or ")}, got ${got}`;
    report.warn("argument-type", leftmost(arg).at, message);
  }
}

function checkCall(model: Model, called: Expression, invocation: Invocation, report: Report): void {
  const { callee, args, receivers, entity } = invocation;
  const name = callee.literal?.name === "<lambda>" ? (entity?.name ?? "The function") : callee.name;
  if (callee.category === "Not supported")
    report.warn("unsupported-builtin", called.at, `${name} is not supported in Scruff`);
  if (args.length >= callee.minArguments && args.length <= callee.maxArguments)
    return checkTypes(model, invocation, report);
  const [min, max, given] = [callee.minArguments, callee.maxArguments, args.length].map((count) =>
    Math.max(count - receivers, 0),
  );
  const count = min === max ? `${min}` : max === Infinity ? `at least ${min}` : `${min} to ${max}`;
  const message = `${name} expects ${count} argument${/^(at least )?1$/.test(count) ? "" : "s"}, got ${given}`;
  report.warn("argument-count", called.at, message, entity?.declaration());
}

export const checkCalls: Check = (model, report) => {
  for (const { called, invocation } of callSitesOf(model)) {
    if (invocation) checkCall(model, called, invocation, report);
    // The name of a struct of the file's own is an undefined variable, and is reported as that.
    const entity = invocation ? undefined : model.entityAt(called);
    if (entity?.place && (entity.kind === "struct" || entity.kind === "enum"))
      report.warn(
        "undefined-name",
        called.at,
        `'${entity.name}' is not a function`,
        adviceForType(model, entity.name),
      );
  }
};
