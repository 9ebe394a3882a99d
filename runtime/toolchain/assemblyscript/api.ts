import type * as AS from "assemblyscript";

type Flag = "Export" | "Static" | "Private" | "Protected" | "Get" | "Set" | "Constructor" | "Abstract";

/** The compiler's module. Its typings declare the enums as `const`, but they exist at run time. */
export type Compiler = Omit<typeof AS, "CommonFlags" | "ParameterKind"> & {
  CommonFlags: Record<Flag, number>;
  ParameterKind: Record<"Default" | "Optional" | "Rest", number>;
};

/** A declaration that scripts cannot be given. */
export class BindingError extends Error {
  constructor(
    message: string,
    readonly node: AS.Node,
  ) {
    super(message);
  }
}
