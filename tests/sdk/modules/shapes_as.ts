// Classes and enums, for assemblyscript.test.js.
export enum Color {
  Red,
  Green,
  Blue,
}

export const enum Style {
  Bold = 1,
  Italic = 1 << 2,
}

let drops = 0;

@object
export abstract class Shape {
  private tags: string[] = [];

  abstract area(): f64;

  tag(...tags: string[]): string {
    this.tags = this.tags.concat(tags);
    return this.tags.join("+");
  }

  drop(): void {
    drops++;
  }
}

@object
export class Circle extends Shape {
  constructor(private size: i32 = 42) {
    super();
  }

  /** A circle of radius 1. */
  static unit(): Circle {
    return new Circle(1);
  }

  static widest(first: Circle, ...others: Circle[]): Circle {
    for (let i = 0; i < others.length; i++) if (others[i].size > first.size) first = others[i];
    return first;
  }

  get radius(): i32 {
    return this.size;
  }

  set radius(value: i32) {
    this.size = value;
  }

  area(): f64 {
    return 3 * this.size * this.size;
  }
}

export class Ring extends Circle {
  area(): f64 {
    return super.area() - 3;
  }

  hole(): i32 {
    return 1;
  }
}

class Dot extends Circle {
  tag(...tags: string[]): string {
    return `a dot takes none of ${tags.length}`;
  }
}

export class Units {
  static inches(centimetres: f64): f64 {
    return centimetres / 2.5;
  }
}

export function diameter(circle: Circle): i32 {
  return 2 * circle.radius;
}

export function same(shape: Shape | null): Shape | null {
  return shape;
}

export function dot(): Shape {
  return new Dot(0);
}

export function total(shapes: Shape[]): f64 {
  return shapes.reduce<f64>((sum, shape) => sum + shape.area(), 0);
}

export function drop_count(): i32 {
  return drops;
}

class Pen {
  color: Color = Color.Red;
  styles: Map<string, Style[]> | null = null;
}

class WidePen extends Pen {
  width: i32 = 3;
}

export function pens(): Pen[] {
  return [new Pen(), new WidePen()];
}

export function paint(color: Color, pen: Pen | null = null, ...more: Color[]): Color {
  return more.length > 0 ? more[0] : pen ? pen.color : color;
}

export function pen_from(f: Func): Pen {
  return f.call().to<Pen>();
}

function share(amount: i32, heads: i32): i32 {
  // A function of this length is never inlined, so it has a frame of its own in every build. A shorter one
  // has a frame only in a debug build.
  return amount / heads;
}

export function per_head(heads: i32): i32 {
  return share(100, heads) + 1;
}

export function refuse(n: i32): void {
  if (n > 0) {
    drops += n;
    throw new Error("refused");
  }
}

export function peek(address: usize): i32 {
  return load<i32>(address);
}
