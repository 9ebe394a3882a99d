const PAIRS = /[\ud800-\udbff][\udc00-\udfff]/g;

/** The text of one file, and the name that messages call it by. */
export class Source {
  private lineStarts: number[] | undefined;

  constructor(
    readonly name: string,
    readonly text: string,
  ) {}

  /** Lines and columns count from 1, and columns count characters. */
  locate(offset: number): { line: number; column: number; lineText: string } {
    const starts = (this.lineStarts ??= [
      0,
      ...Array.from(this.text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length),
    ]);
    let low = 0;
    for (let high = starts.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return {
      line: low + 1,
      column: this.text.slice(starts[low], offset).replace(PAIRS, " ").length + 1,
      lineText: this.text.slice(starts[low], starts[low + 1]).replace(/[\r\n]+$/, ""),
    };
  }
}
