// What cannot be copied to the other thread is lent by number, until that thread's stand-in for it is collected.

/** This side's values that the other side has numbers for. */
export class Lent {
  private readonly loans = new Map<number, { value: unknown; kind: string; count: number }>();
  /** One value may be lent as two kinds: a function, say, as itself and as opaque data. */
  private readonly ids = new Map<string, Map<unknown, number>>();
  private lastId = 0;

  lend(kind: string, value: unknown): number {
    const ids = this.ids.get(kind) ?? new Map<unknown, number>();
    const id = ids.get(value) ?? ++this.lastId;
    this.ids.set(kind, ids.set(value, id));
    this.loans.set(id, { value, kind, count: (this.loans.get(id)?.count ?? 0) + 1 });
    return id;
  }

  get(id: number): unknown {
    return this.loans.get(id)?.value;
  }

  /** Counting keeps a value that was sent again while its release was on the way. */
  release(id: number, count: number): void {
    const loan = this.loans.get(id);
    if (!loan || (loan.count -= count) > 0) return;
    this.loans.delete(id);
    this.ids.get(loan.kind)?.delete(loan.value);
  }
}

interface Borrowing {
  readonly id: number;
  readonly standIn: WeakRef<object>;
  count: number;
}

/** The stand-ins for the other side's values. */
export class Borrowed {
  private readonly borrowings = new Map<number, Borrowing>();
  private readonly ids = new WeakMap<object, number>();
  private readonly registry: FinalizationRegistry<Borrowing>;

  constructor(release: (id: number, count: number) => void) {
    this.registry = new FinalizationRegistry((borrowing) => {
      if (this.borrowings.get(borrowing.id) === borrowing) this.borrowings.delete(borrowing.id);
      release(borrowing.id, borrowing.count);
    });
  }

  borrow(id: number, makeStandIn: () => object): object {
    const known = this.borrowings.get(id);
    let standIn = known?.standIn.deref();
    if (known && standIn) {
      known.count++;
      return standIn;
    }
    standIn = makeStandIn();
    const borrowing = { id, standIn: new WeakRef(standIn), count: 1 };
    this.borrowings.set(id, borrowing);
    this.ids.set(standIn, id);
    this.registry.register(standIn, borrowing);
    return standIn;
  }

  idOf(standIn: object): number | undefined {
    return this.ids.get(standIn);
  }
}
