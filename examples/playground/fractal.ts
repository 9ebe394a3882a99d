// A plain class reaches the script as a dict, and a Uint8Array as bytes.
class Picture {
  constructor(
    public width: i32,
    public height: i32,
    public rgba: Uint8Array,
  ) {}
}

const MAX_STEPS = 300;

/** How long the point takes to leave, with a fraction for smooth colours; or -1 if it stays. */
function escapeTime(x: f64, y: f64, re: f64, im: f64): f64 {
  for (let step = 0; step < MAX_STEPS; step++) {
    const size = x * x + y * y;
    if (size > 256) return step + 3 - Math.log2(Math.log2(size));
    const next = x * x - y * y + re;
    y = 2 * x * y + im;
    x = next;
  }
  return -1;
}

/** Draws the Julia set of re + im·i. */
export function julia(width: u16, height: u16, re: f64, im: f64): Picture {
  const rgba = new Uint8Array(<i32>width * height * 4);
  const scale = 3.2 / width;
  for (let row = 0, at = 0; row < <i32>height; row++) {
    for (let column = 0; column < <i32>width; column++, at += 4) {
      const time = escapeTime((column - <f64>width / 2) * scale, (row - <f64>height / 2) * scale, re, im);
      const angle = Math.sqrt(max(time, 0)) * 0.45;
      for (let channel = 0; channel < 3; channel++) {
        rgba[at + channel] = time < 0 ? 0 : <u8>(127 - 127 * Math.cos(angle + 0.5 * channel - 0.4));
      }
      rgba[at + 3] = 255;
    }
  }
  return new Picture(width, height, rgba);
}
