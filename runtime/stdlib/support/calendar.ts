/** Midnight UTC. A day past the month's end runs on into the next. */
export function utcDate(year: number, month: number, day: number): Date {
  const date = new Date(0);
  // `Date.UTC` would take the years 0 to 99 for 1900 to 1999.
  date.setUTCFullYear(year, month - 1, day);
  return date;
}

export function isCalendarDate(year: number, month: number, day: number): boolean {
  const date = utcDate(year, month, day);
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
}
