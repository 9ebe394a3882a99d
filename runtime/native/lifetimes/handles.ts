import { share } from "../../values/container.js";
import type { Value, Visit } from "../../values/value.js";
import type { Account } from "../account.js";
import { Fault } from "../errors.js";
import type { Loan } from "./loan.js";

/** What the host spends on a handle that a module keeps. */
const HANDLE_BYTES = 128;
const MAX_HANDLES = 2 ** 22;

class Handle implements Loan {
  lent = true;
  retains = 0;

  constructor(
    private readonly table: Map<number, Handle>,
    readonly id: number,
    readonly value: Value,
  ) {}

  endLoan(): void {
    this.lent = false;
    if (this.retains === 0) this.table.delete(this.id);
  }
}

/** The host's values that one instance may name. Numbers count up, so a stale one names nothing. */
export class Handles {
  private readonly table = new Map<number, Handle>();
  private lastId = 0;

  constructor(
    private readonly loans: Loan[],
    private readonly account: Account,
  ) {}

  /** The handle lasts as long as the current arguments, unless it is retained. */
  lend(value: Value): number {
    if (this.table.size >= MAX_HANDLES) throw new Fault(`holds more than ${MAX_HANDLES} handles`);
    do this.lastId = (this.lastId % 2 ** 30) + 1;
    while (this.table.has(this.lastId));
    const handle = new Handle(this.table, this.lastId, share(value));
    this.table.set(handle.id, handle);
    this.loans.push(handle);
    return handle.id;
  }

  value(id: number): Value {
    return this.find(id).value;
  }

  retain(id: number): void {
    if (this.find(id).retains++ === 0) this.account.claim(HANDLE_BYTES);
  }

  release(id: number): void {
    const handle = this.find(id);
    if (handle.retains === 0 || --handle.retains > 0) return;
    this.account.release(HANDLE_BYTES);
    if (!handle.lent) this.table.delete(id);
  }

  trace(visit: Visit): void {
    for (const { value } of this.table.values()) visit(value);
  }

  clear(): void {
    this.table.clear();
  }

  private find(id: number): Handle {
    const handle = this.table.get(id);
    if (!handle)
      throw new Fault(`used the invalid handle ${id}: it was never given it, or did not retain it`);
    return handle;
  }
}
