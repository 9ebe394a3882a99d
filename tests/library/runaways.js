const DOUBLED = "a := [1]\nfor i in range(60) { a = [a, a] }\n";
const LONG = 'text := repeat("ab", 50000)\n';
const WIDE = "row := range(100000)\nrows := map(row, func(n) { return row })\n";
const LAUGHS = `yaml := "a0: &a0 [1]"
for i in range(1, 60) { yaml = yaml + format("\\na%d: &a%d [*a%d, *a%d]", i, i, i - 1, i - 1) }\n`;

/** Short scripts that ask one builtin for a result of gigabytes or more. */
export const HUGE_RESULTS = {
  repeat: 'repeat("ab", 1e12)',
  range: "range(1e12)",
  "range of large ints": "range(0, 9223372036854775807, 3)",
  pad_left: 'pad_left("", 1e12, " ")',
  pad_right: 'pad_right("", 1e12, " ")',
  "format with a width": 'format("%999999999999d", 1)',
  random_id: "random_id(1000000000000)",
  join: `${LONG}join(range(100000), text)`,
  replace: `${LONG}replace(text, "a", text)`,
  regex_replace: `${LONG}regex_replace(text, "a", text)`,
  format: `${LONG}for i in range(30) { text = format("%s%s", text, text) }`,
  concat: "a := [1]\nloop { a = concat(a, a) }",
  flatten: `${WIDE}flatten(rows)`,
  windows: "windows(range(200000), 100000)",
  to_csv: `${LONG}to_csv(map(range(100000), func(n) { return {"a": text} }))`,
};

/** The same, with results that grow by small steps. */
export const ENDLESS_RESULTS = {
  print: `${DOUBLED}print(a)`,
  debug: `${DOUBLED}debug(a)`,
  to_string: `${DOUBLED}to_string(Queue(a))`,
  to_json: `${DOUBLED}to_json(a)`,
  to_json_pretty: `${DOUBLED}to_json_pretty(a)`,
  to_yaml: `${DOUBLED}to_yaml(a)`,
  to_toml: `${DOUBLED}to_toml({"a": a})`,
  jwt_encode: `${DOUBLED}jwt_encode({"a": a}, "key")`,
  "YAML aliases": `${LAUGHS}to_json(parse_yaml(yaml))`,
  stack_push: "s := Stack()\nloop { s = stack_push(s, 1) }",
  queue_enqueue: "q := Queue()\nloop { q = queue_enqueue(q, 1) }",
  set_add: "s := Set()\nloop { s = set_add(s, len(s)) }",
};

/** Text of two megabytes that becomes many times as much data. */
export const SWELLING_INPUTS = {
  split: 'split(repeat(",", 2000000), ",")',
  parse_json: 'parse_json("[" + repeat("[],", 700000) + "1]")',
  parse_csv: 'parse_csv(repeat("1\\n", 1000000))',
  parse_yaml: 'parse_yaml(repeat("- 1\\n", 500000))',
  parse_toml: 'parse_toml(repeat("[[a]]\\n", 350000))',
};

/** One call that works for long in little memory. */
export const LONG_WORK = {
  sort: `${LONG}sort(map(range(200000), func(n) { return text }))`,
  sort_by: `${DOUBLED}sort_by([a, a], func(key) { return key })`,
  unique: `${DOUBLED}unique([a, [a[0], a[1]]])`,
  contains: `${DOUBLED}contains([a], a)`,
  assert_equal: `${DOUBLED}assert_equal(a, a)`,
  Set: `${DOUBLED}Set([a, [a[0], a[1]]])`,
  index_of: 'index_of(repeat("a", 4000000), repeat("a", 500000) + "b" + repeat("a", 500000))',
  regex_match: 'regex_match(repeat("ab", 2000000), "(?:[ab]?){900}a[ab]{900}\\\\d")',
  "a regex that RE2 cannot run": 'regex_match(repeat("ab", 2000000), "(?:[ab]?){2000}a[ab]{2000}\\\\d")',
  regex_find_all: 'regex_find_all(repeat("A", 300000), ".*[^A-Z]|[A-Z]")',
  json_schema_validate: 's := {}\nfor i in range(60) { s = {"allOf": [s, s]} }\njson_schema_validate(1, s)',
  vec_top_k: `${WIDE}vec_top_k(row, rows, 1)`,
  verify_password: 'verify_password("a", "$2b$16$" + repeat("a", 53))',
  rsa_generate_keypair: "loop { rsa_generate_keypair(4096) }",
};
