/** Looks for an odd number among the even ones. */
export function forever(): i64 {
  let n: i64 = 0;
  while (n % 2 == 0) n += 2;
  return n;
}
