// A sandbox's worker is one script that imports nothing. It borrows packages and binaries from whoever started it,
// since only there does a bundler know where it has put them.
import { partFailure } from "./parts.js";
import type { Port } from "./threads.js";

/** A package, as its text or its address, or the exports of a module that holds only data. */
export type Part = { readonly code: string } | { readonly data: object };

interface Loan {
  readonly loan: string;
  /** Absent in a request, and null in a refusal. */
  readonly part?: Part | null;
}

/** The port, without the messages about loans. */
function beside(port: Port, onLoan: (loan: Loan) => void): Port {
  return {
    post: port.post,
    listen: (listener) =>
      port.listen((message) =>
        (message as Partial<Loan> | null)?.loan ? onLoan(message as Loan) : listener(message),
      ),
  };
}

export function lending(port: Port, find: (name: string) => Promise<Part>): Port {
  return beside(port, async ({ loan }) => port.post({ loan, part: await find(loan).catch(() => null) }));
}

let lender: { readonly port: Port; open(code: string): unknown } | undefined;
const borrowed = new Map<string, Promise<unknown>>();
const awaited = new Map<string, (part: Loan["part"]) => void>();

/** `open` gives a package's exports from its `code`. */
export function borrowing(port: Port, open: (code: string) => unknown): Port {
  lender = { port, open };
  return beside(port, ({ loan, part }) => awaited.get(loan)?.(part));
}

async function ask(name: string): Promise<unknown> {
  const part = await new Promise<Loan["part"]>((resolve) => {
    awaited.set(name, resolve);
    lender?.port.post({ loan: name } satisfies Loan);
  });
  awaited.delete(name);
  if (!part) throw new Error("The sandbox's host could not load it");
  return "data" in part ? part.data : lender?.open(part.code);
}

/** In a worker's bundle, the build puts this in place of each `import()` of a part. */
export function borrow(name: string): Promise<unknown> {
  const loading =
    borrowed.get(name) ??
    ask(name).catch((thrown: unknown) => {
      borrowed.delete(name);
      throw partFailure(name, thrown);
    });
  borrowed.set(name, loading);
  return loading;
}
