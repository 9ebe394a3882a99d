declare module "gifenc" {
  type Palette = number[][];
  type Format = "rgb565" | "rgba4444";
  export function quantize(
    rgba: Uint8Array,
    colors: number,
    options: { format: Format; oneBitAlpha: boolean },
  ): Palette;
  export function applyPalette(rgba: Uint8Array, palette: Palette, format: Format): Uint8Array;
  export function GIFEncoder(): {
    writeFrame(
      indexes: Uint8Array,
      width: number,
      height: number,
      options: { palette: Palette; transparent: boolean; transparentIndex: number },
    ): void;
    finish(): void;
    bytes(): Uint8Array;
  };
}
