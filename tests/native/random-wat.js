// Random programs that end, dense in what the rewriter changes: nested branches, calls, exceptions and bulk instructions.

const FUNCTIONS = 4;

/** `pick(n)` gives a number below n. The program starts at `$random0`, which maps an i32 to an i32. */
export function randomWat(pick) {
  const choose = (options) => options[pick(options.length)]();
  const local = () => `$v${pick(3)}`;
  const below = (limit, scope) => `(i32.rem_u ${value(scope)} (i32.const ${limit}))`;
  const inside = (scope, gives) => ({ ...scope, depth: scope.depth + 1, labels: [gives, ...scope.labels] });
  /** A label that is not a loop's and takes what `gives` says, as a relative depth. */
  const label = ({ labels }, gives) => {
    const fitting = labels.flatMap((kind, depth) => (kind === gives ? [depth] : []));
    return fitting[pick(fitting.length)];
  };
  const TURN =
    "(i32.gt_s (global.set $turns (i32.sub (global.get $turns) (i32.const 1))) (global.get $turns) (i32.const 0))";
  const again = (scope) => `(br_if 0 (i32.and ${TURN} (i32.ne ${below(8, scope)} (i32.const 0))))`;
  const callee = (scope) => scope.index + 1 + pick(FUNCTIONS - scope.index);

  function value(outer) {
    const leaves = [
      () => `(i32.const ${pick(2 ** 20) - 99})`,
      () => `(local.get ${local()})`,
      () => "(global.get $turns)",
    ];
    if (outer.depth > 4) return choose(leaves);
    const scope = { ...outer, depth: outer.depth + 1 };
    const [block, loop] = [inside(outer, "i32"), inside(outer, "loop")];
    return choose([
      ...leaves,
      () => `(i32.${["add", "xor", "mul", "rotl"][pick(4)]} ${value(scope)} ${value(scope)})`,
      () => `(i32.load offset=${pick(300)} ${below(60000, scope)})`,
      () => `(block (result i32) ${statements(block)} ${value(block)})`,
      () =>
        `(if (result i32) ${below(2, scope)} (then ${statements(block)} ${value(block)}) (else ${value(block)}))`,
      () => `(loop (result i32) ${statements(loop)} ${again(loop)} ${value(loop)})`,
      () => `(loop (result i32 i32) ${again(loop)} ${value(loop)} ${value(loop)}) (i32.sub)`,
      () =>
        `${value(scope)} (loop (param i32) (result i32) ${statements(loop)} (i32.add ${value(loop)}) ${again(loop)})`,
      () =>
        `(try (result i32) (do ${statements(block)} ${value(block)}) (catch $oops) (catch_all ${value(block)}))`,
      () => `(br_if ${label(scope, "i32")} ${value(scope)} (i32.eqz ${below(6, scope)}))`,
      () => `(call $random${callee(scope)} ${value(scope)})`,
      () => `(call_indirect $calls (type $unary) ${value(scope)} (i32.const ${callee(scope)}))`,
      () => `(i32x4.extract_lane ${pick(4)} (i8x16.shuffle 3 11 16 2 4 12 13 14 15 17 18 0 1 5 6 7
        (v128.load32_lane 1 ${below(60000, scope)} (v128.const i32x4 0x0b030210 3 11 0xfc)) (i32x4.splat ${value(scope)})))`,
      () => `(i32.trunc_sat_f64_s (f64.mul (f64.const 0x1.0b03100cp+1) (f64.convert_i32_s ${value(scope)})))`,
      () =>
        `(select (result i32) ${value(scope)} (i32.wrap_i64 (i64.const -0x0b0b0b0b0b0b)) (ref.is_null (table.get $spare ${below(4, scope)})))`,
      () => `(memory.grow ${below(3, scope)})`,
      () => `(table.grow $spare (ref.func $random0) ${below(9, scope)})`,
    ]);
  }

  function statement(outer) {
    const scope = { ...outer, depth: outer.depth + 1 };
    const set = () => `(local.set ${local()} ${value(scope)})`;
    if (outer.depth > 4) return set();
    const [block, loop] = [inside(outer, "none"), inside(outer, "loop")];
    const sometimes = (code) => `(if (i32.eqz ${below(5, scope)}) (then ${code}))`;
    const targets = (gives) => Array.from({ length: 1 + pick(4) }, () => label(block, gives)).join(" ");
    return choose([
      set,
      () => `(i32.store ${below(60000, scope)} ${value(scope)})`,
      () => `(block ${statements(block)})`,
      () => `(loop ${statements(loop)} ${again(loop)})`,
      () => `(loop ${statements(loop)} (block (br_if 1 ${TURN})))`,
      () => sometimes(`(throw $oops ${value(block)})`),
      () => sometimes("(throw $other)"),
      () => `(try (do ${statements(block)}) (delegate ${pick(outer.labels.length)}))`,
      () =>
        `(try (do ${statements(block)}) (catch_all ${statements(block)} (loop (if (i32.and (local.get $v0) (i32.const 1)) (then (rethrow 2))))))`,
      () => sometimes(`(br ${label(block, "none")})`),
      () => sometimes(`(br_table ${targets("none")} ${below(4, block)})`),
      () => sometimes(`(br_table ${targets("i32")} ${value(block)} ${below(4, block)})`),
      () => sometimes(`(return ${value(block)})`),
      () => sometimes(`(return_call $random${callee(scope)} ${value(block)})`),
      () =>
        sometimes(`(return_call_indirect $calls (type $unary) ${value(block)} (i32.const ${callee(scope)}))`),
      () => `(memory.fill ${below(30000, scope)} ${value(scope)} ${below(35000, scope)})`,
      () => `(memory.copy ${below(30000, scope)} ${below(30000, scope)} ${below(35000, scope)})`,
      () => `(memory.init $text ${below(60000, scope)} (i32.const 0) ${below(6, scope)})`,
      () => `(table.fill $spare (i32.const 1) (ref.func $random1) ${below(3, scope)})`,
      () => `(table.copy $spare $calls (i32.const 0) (i32.const 1) ${below(3, scope)})`,
    ]);
  }

  function statements(scope) {
    return Array.from({ length: pick(3) }, () => statement(scope)).join("\n");
  }

  const functions = Array.from({ length: FUNCTIONS }, (_, index) => {
    const scope = { index, depth: 0, labels: ["i32"] };
    return `(func $random${index} (param $v0 i32) (result i32) (local $v1 i32) (local f64) (local $v2 i32)
      ${statement(scope)} ${statements(scope)} (i32.add ${value(scope)} (i32.xor (local.get $v1) (local.get $v2))))`;
  });
  return `(type $unary (func (param i32) (result i32)))
    (tag $oops (param i32)) (tag $other)
    (global $turns (mut i32) (i32.const 300))
    (table $calls funcref (elem ${Array.from({ length: FUNCTIONS + 1 }, (_, i) => `$random${i}`).join(" ")}))
    (table $spare 4 20 funcref)
    (data $text "scruff")
    ${functions.join("\n")}
    (func $random${FUNCTIONS} (param i32) (result i32) (i32.mul (local.get 0) (i32.const 31)))`;
}
