// The compiler's and the linker's arguments.
import { isCpp } from "../sources.js";
import type { BuildOptions } from "../types.js";
import { type Clang, SCRATCH } from "./clang.js";
import type { Search } from "./includes.js";
import { isForeign } from "./tree.js";

export type FlagSettings = Pick<BuildOptions, "debug" | "defines" | "stackSize" | "flags">;

const STACK_BYTES = 256 * 1024;
/** The first Clang with today's setjmp, and the first that has both forms of exception handling. */
const VERSION_FOR = { exceptions: 19, choiceOfForm: 20 };
/** These are archives, so a module gets only what it calls. */
const EMULATED = ["signal", "mman", "process-clocks", "getpid"];
const LIBRARY_FLAGS = [
  // Warnings about another project's code are of no use to the module's author.
  "-w",
  // These were warnings when many libraries were written.
  ...["implicit-int", "int-conversion", "incompatible-pointer-types"].map((name) => `-Wno-error=${name}`),
  // WASI leaves out this part of standard C.
  "-DL_tmpnam=20",
];

const isForLinker = (flag: string): boolean => /^-(Wl,|[lL])/.test(flag);

/** A name that could pass for an option, or for a file of options, must not. */
export const asOperand = (path: string): string => (/^[-@]/.test(path) ? `./${path}` : path);

export class Flags {
  private readonly given: readonly string[];

  constructor(
    private readonly settings: FlagSettings,
    private readonly clang: Clang,
    private readonly hasLibrary: boolean,
  ) {
    this.given = settings.flags ?? [];
  }

  get hasExceptions(): boolean {
    return this.canUnwind && !this.given.includes("-fno-exceptions");
  }

  /** What decides the meaning of a source, and so is what an editor needs too. */
  forMeaning(source: string, { quoted, before, after, usesCppSdk }: Search): string[] {
    const fits = (standard: string): boolean =>
      standard.includes("++") === isCpp(source) && !(usesCppSdk && /\+\+(98|0.|1.)$/.test(standard));
    return [
      ...(isCpp(source) ? ["-std=c++20"] : []),
      ...quoted.flatMap((folder) => ["-iquote", folder]),
      ...before.flatMap((folder) => ["-I", folder]),
      ...after.flatMap((folder) => ["-idirafter", folder]),
      // Without a configure script's word for it, libraries call read and lseek undeclared.
      ...(this.hasLibrary ? ["-DHAVE_UNISTD_H=1"] : []),
      ...Object.entries(this.settings.defines ?? {}).map(([name, value]) => `-D${name}=${value}`),
      ...this.given.filter((flag) => !isForLinker(flag) && (!flag.startsWith("-std=") || fits(flag))),
    ];
  }

  forSource(source: string, search: Search): string[] {
    return [
      ...this.forCode(source, this.settings.debug),
      ...EMULATED.map((name) => `-D_WASI_EMULATED_${name.toUpperCase().replace("-", "_")}=1`),
      ...(isForeign(source) ? LIBRARY_FLAGS : ["-Wall"]),
      ...this.forMeaning(source, search),
    ];
  }

  /** For a file that the SDK adds, which the module's settings must not reach. */
  forSupport(source: string): string[] {
    return [...this.forCode(source, false), "-w", ...(isCpp(source) ? ["-std=c++20"] : [])];
  }

  forLink(): string[] {
    return [
      // A reactor runs its constructors once, in _initialize, and not around every export.
      "-mexec-model=reactor",
      // With the stack first, an overflow traps instead of running into the data.
      `-Wl,--stack-first,-z,stack-size=${this.settings.stackSize ?? STACK_BYTES},--error-limit=0`,
      // Function names stay, for the stack of a fault.
      ...(this.settings.debug ? [] : ["-Wl,--strip-debug"]),
      ...this.given.filter(isForLinker),
      // The default printf refers to stderr, which would make even snprintf import WASI.
      "-lc-printscan-long-double",
      ...EMULATED.map((name) => `-lwasi-emulated-${name}`),
      ...(this.clang.hasSetjmp ? ["-lsetjmp"] : []),
    ];
  }

  private get canUnwind(): boolean {
    return this.clang.majorVersion >= VERSION_FOR.exceptions;
  }

  private forCode(source: string, debug: boolean | undefined): string[] {
    return [
      ...(debug ? ["-O0", "-gline-tables-only", "-fdebug-compilation-dir=."] : ["-O2"]),
      ...["-msimd128", "-fno-caret-diagnostics", `-ffile-prefix-map=${SCRATCH}/=`],
      // This comes first, so that a copy that was made for an editor is never what is compiled.
      ...["-iquote", `${SCRATCH}/sdk`, "-I", `${SCRATCH}/sdk`],
      ...(this.clang.hasSetjmp ? [] : ["-idirafter", `${SCRATCH}/support`]),
      ...(this.canUnwind ? ["-mllvm", "-wasm-enable-sjlj"] : []),
      // Node 20 runs only the older form.
      ...(this.clang.majorVersion >= VERSION_FOR.choiceOfForm ? ["-mllvm", "-wasm-use-legacy-eh=true"] : []),
      ...(isCpp(source) ? [this.hasExceptions ? "-fwasm-exceptions" : "-fno-exceptions"] : []),
    ];
  }
}
