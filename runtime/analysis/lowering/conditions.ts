import type { Expression } from "../../syntax/tree.js";
import { Op } from "../plan.js";
import { Label } from "./builder.js";
import type { Context } from "./context.js";

/** Jumps to the label if the condition's truth is `when`, and otherwise goes on. `&&` and `||` make no value. */
export function jumpOn(context: Context, condition: Expression, when: boolean, label: Label): void {
  const { builder } = context;
  if (condition.kind !== "binary" || (condition.operator !== "&&" && condition.operator !== "||")) {
    builder.jump(when ? Op.JumpIf : Op.JumpUnless, [context.expression(condition)], label, condition.at);
    return;
  }
  // A chain of any length is walked without recursion.
  const earlier: Expression[] = [];
  let first: Expression = condition.left;
  for (; first.kind === "binary" && first.operator === condition.operator; first = first.left)
    earlier.push(first.right);
  const deciding = condition.operator === "||";
  const decided = deciding === when ? label : new Label();
  for (const operand of [first, ...earlier.reverse()]) jumpOn(context, operand, deciding, decided);
  jumpOn(context, condition.right, when, label);
  if (decided !== label) builder.place(decided);
}
