// Changes the code of a module's functions, and can tell afterwards where each instruction came from.
import { Refusal } from "../errors.js";
import { countBelow } from "../../values/sorting.js";
import { Reader } from "./reader.js";
import { openSection, Section, type Sections } from "./sections.js";
import { unsigned, Writer } from "./writer.js";

const MAX_CODE_BYTES = 256 * 1024 * 1024;
/** No limit counts their memory. Code past the last of them has no known origin. */
const MAX_ORIGINS = 2 ** 22;

/** Puts bytes in the place of a range of one function. Ranges come in order, and may be empty. */
export type Replace = (start: number, end: number, bytes: ArrayLike<number>) => void;

/** Pairs of offsets in the code section, after an edit and before it, wherever their distance changes. */
export class Origins {
  private readonly after: number[] = [];
  private readonly before: number[] = [];

  add(after: number, before: number): void {
    if (this.after.length === MAX_ORIGINS) return;
    this.after.push(after);
    this.before.push(before);
  }

  /** Any byte of a replacement leads to what it replaced. */
  find(offset: number): number {
    const { after, before } = this;
    const low = Math.max(0, countBelow(after, offset + 1) - 1);
    if (low === MAX_ORIGINS - 1) return NaN;
    const last = Math.max(before[low], (before[low + 1] ?? Infinity) - 1);
    return Math.min(before[low] + offset - after[low], last);
  }
}

export function functionBodies(sections: Sections): Uint8Array[] {
  const code = openSection(sections, Section.CODE);
  return code.list(() => code.sized());
}

/** Declares more locals after a function's own, whose code starts at `codeStart`. Each group is a count and a type. */
export function addLocals(
  body: Uint8Array,
  codeStart: number,
  groups: readonly number[][],
  replace: Replace,
): void {
  const reader = new Reader(body);
  const count = reader.number();
  replace(0, reader.offset, unsigned(count + groups.length));
  replace(codeStart, codeStart, groups.flat());
}

/** `edit` is called for each function that the module defines, numbered from zero. */
export function editCode(
  sections: Sections,
  origins: Origins | undefined,
  edit: (body: Uint8Array, index: number, replace: Replace) => void,
): void {
  const sectionStart = sections.get(Section.CODE)?.byteOffset ?? 0;
  const bodies = functionBodies(sections);
  const code = new Writer().bytes(unsigned(bodies.length));
  const edited = new Writer();
  bodies.forEach((body, index) => {
    const shifts = [0, 0];
    let copied = 0;
    edited.clear();
    edit(body, index, (start, end, bytes) => {
      edited.bytes(body.subarray(copied, start)).bytes(bytes);
      copied = end;
      if (origins) shifts.push(edited.length - bytes.length, start, edited.length, end);
    });
    code.sized(edited.bytes(body.subarray(copied)).written);
    if (code.length > MAX_CODE_BYTES) throw new Refusal("its code is too large to rewrite");
    const [after, before] = [code.length - edited.length, body.byteOffset - sectionStart];
    for (let i = 0; i < shifts.length; i += 2) origins?.add(after + shifts[i], before + shifts[i + 1]);
  });
  sections.set(Section.CODE, code.written);
}
