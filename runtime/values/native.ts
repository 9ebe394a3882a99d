import { parseSignature, type Signature } from "../../wasm-abi/signature.js";
import type { Capability } from "../host/permissions.js";
import { Callable } from "./callable.js";

/** What is said about a native function, wherever its body lives. */
export interface NativeDescription {
  readonly name: string;
  /** Such as `(n: int) -> int`. Without one, the function takes whatever it is given. */
  readonly signature?: string;
  readonly doc?: string;
  readonly capability?: Capability;
}

/** A builtin, a host function or a module's function: to a script they are one kind of thing. */
export abstract class NativeFunction extends Callable {
  readonly signatureText: string;
  readonly doc: string;
  readonly capability: Capability | undefined;
  private parsed: Signature | undefined = undefined;

  constructor({ name, signature = "(...args: any) -> any", doc = "", capability }: NativeDescription) {
    super(name);
    this.signatureText = signature;
    this.doc = doc;
    this.capability = capability;
  }

  /** Parsed on first use, since a program names few of the hundreds of builtins. */
  get signature(): Signature {
    return (this.parsed ??= parseSignature(this.signatureText));
  }
}
