let seed = 59;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
const METHODS = ["GET", "GET", "GET", "post", "Put"];
const AREAS = ["users", "orders", "search", "static", "cart", "admin"];
const STATUSES = [200, 200, 200, 200, 301, 404, 500];
function* logLines(count) {
  for (let i = 0; i < count; i++) {
    if (roll(50) === 0) yield "# rotated";
    else {
      const visitor = `10.0.${roll(8)}.${roll(250)}`;
      const request = `${METHODS[roll(5)]} /${AREAS[roll(6)]}/${roll(1000)}`;
      yield `${visitor} ${request} ${STATUSES[roll(7)]} ${roll(900)}ms`;
    }
  }
}
function parseLine(line) {
  const [visitor, method, path, status, took] = line.split(" ");
  return {
    visitor,
    route: method.toUpperCase() + " " + path.split("/")[1],
    status: Number(status),
    ms: Number(took.replace("ms", "")),
  };
}
function tally(report, entry) {
  let row = report.get(entry.route);
  if (!row) report.set(entry.route, (row = { failures: 0, times: [], visitors: new Set() }));
  if (entry.status >= 400) row.failures++;
  row.times.push(entry.ms);
  row.visitors.add(entry.visitor);
}
const report = new Map();
for (const line of logLines(55000)) if (!line.startsWith("#")) tally(report, parseLine(line));
let checksum = 0;
for (const route of [...report.keys()].sort()) {
  const row = report.get(route);
  const slow = row.times.sort((a, b) => a - b)[Math.floor((row.times.length * 95) / 100)];
  checksum = (checksum * 31 + slow + row.failures + row.visitors.size + route.length) % 1000003;
}
console.log(`${report.size} ${checksum}`);
