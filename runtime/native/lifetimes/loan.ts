import type { Value } from "../../values/value.js";

/** Something that a module has borrowed for as long as its current arguments. */
export interface Loan {
  readonly value: Value;
  endLoan(): void;
}

/** Loans nest as calls do, so they are a stack, and this ends all but the oldest few. */
export function endLoans(loans: Loan[], keep: number): void {
  while (loans.length > keep) (loans.pop() as Loan).endLoan();
}
