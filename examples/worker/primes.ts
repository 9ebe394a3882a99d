function isPrime(n: i64): bool {
  for (let divisor: i64 = 2; divisor * divisor <= n; divisor++) if (n % divisor == 0) return false;
  return true;
}

/** The number of primes below the limit. */
export function count(limit: i64): i64 {
  let found: i64 = 0;
  for (let n: i64 = 2; n < limit; n++) if (isPrime(n)) found++;
  return found;
}
