// Tables as spreadsheets save them.
import { expect, test } from "vitest";
import { applied } from "./support.js";

const TEA = [{ name: "Tea", count: 1 }];
const parsed = async (text, options = {}) => (await applied("parse_csv(x[0], x[1])", [[text, options]]))[0];

test.for([
  ["semicolons", "name;count\r\nTea;1\r\n"],
  ["tabs", "name\tcount\nTea\t1"],
  ["every field quoted", '"name";"count"\n"Tea";"1"'],
  ["Excel's separator line", "sep=|\r\nname|count\r\nTea|1"],
  ["a space after each separator", 'name, count\n"Tea", "1"'],
  ["spaces around the names", " name ,count \nTea,1"],
  ["empty rows and columns", ",,,\nname,count,,\n,,,\nTea,1,,\n,,,\n"],
  ["a title, with header_row", 'The "list\n\nname;count\nTea;1', { header_row: 3 }],
  ["a separator that is asked for", "name|count\nTea|1", { separator: "|" }],
])("parse_csv reads %s", async ([, text, options]) => {
  expect(await parsed(text, options)).toEqual(TEA);
});

test.for([
  ["a,b,c,d\n01234,+15550100,-007,00.5", {}, [{ a: "01234", b: "+15550100", c: "-007", d: "00.5" }]],
  ["a,b,c,d\n0,-3,0.5,+1.5e3", {}, [{ a: 0, b: -3, c: 0.5, d: 1500 }]],
  ["a,b\n1,2.50", { all_text: true }, [{ a: "1", b: "2.50" }]],
  [
    "a,a\n1,2,3",
    { header_row: 0 },
    [
      ["a", "a"],
      [1, 2, 3],
    ],
  ],
  [",a\n0,x", {}, [{ "": 0, a: "x" }]],
  ["note\na;b\nc", {}, [{ note: "a;b" }, { note: "c" }]],
  ["id,tags;more,x\n1,a;b,2", {}, [{ id: 1, "tags;more": "a;b", x: 2 }]],
  ["name;price, EUR\nTea;1,5", {}, [{ name: "Tea", "price, EUR": 1.5 }]],
  ["a;b;c;d\n1.234,5;1.234;1.2.2024;1\u202f000,5", {}, [{ a: 1234.5, b: 1234, c: "1.2.2024", d: 1000.5 }]],
  ["a;b\n1.5;1.234", {}, [{ a: 1.5, b: 1.234 }]],
  [
    "a\tb\n1,2\t1.234\n1,2,3\t2",
    {},
    [
      { a: "1,2", b: 1.234 },
      { a: "1,2,3", b: 2 },
    ],
  ],
  ["a;b\n1.234;1,234", { decimal: "," }, [{ a: 1234, b: 1.234 }]],
  ['a,b\n1.234,"1,234"', { decimal: "." }, [{ a: 1.234, b: 1234 }]],
])("parse_csv reads %j with %j", async ([text, options, rows]) => {
  expect(await parsed(text, options)).toEqual(rows);
});

test.for([
  ["a,b,a\n1,2,3", "line 1: the header has a repeated name: 'a' is in columns 1 and 3"],
  ["Sales\n\nname,count\nTea,1", "line 1: this looks like a title row, and the header seems to be on line 3"],
  ["Sales\nname;count\nTea;1", "title row, and the header seems to be on line 2"],
  ["Sales, 2024\rname;count;price\rTea;1;2", "title row, and the header seems to be on line 2"],
  ["Sales,\n,\nname,count\nTea,1", "title row, and the header seems to be on line 3"],
  ["Sales;;\nBy;Ann;\nname;count;price\nTea;1;2", "title row, and the header seems to be on line 3"],
  ["a,b,,\n1,2,3,", "line 2: column 3 has a value, but no name in the header"],
  ["a;b\r1;2\r3", "line 3: found record with 1 fields, but the header has 2"],
  ["a,b\nDoe,J,1\nRoe,2", "line 2: found record with 3 fields, but the header has 2"],
  ["a,b;c\n1,2;3", 'line 1: the separator could be "," or ";"'],
  ["a;b\n1;2\n3;1.234", "line 3: 1.234 could have a decimal mark or a thousands separator"],
  ["a\n1\n", "the header should be on line 3, but the last is 2", { header_row: 3 }],
])("parse_csv names what is wrong with %j", async ([text, message, options]) => {
  expect(await parsed(text, options)).toEqual({
    kind: "INVALID_DATA",
    message: expect.stringContaining(message),
  });
});

test.for([
  [{ delimiter: ";" }, "unknown option 'delimiter'; it takes separator, header_row, all_text, decimal"],
  [{ separator: ", " }, "must be one character"],
  [{ decimal: "x" }, `must be "." or ","`],
])("parse_csv refuses the options %j", async ([options, message]) => {
  expect(await parsed("a", options)).toEqual({
    kind: "INVALID_ARGUMENT",
    message: expect.stringContaining(message),
  });
});

test.for([
  ['to_csv(x, ["name", "count", "note"])', TEA, "name,count,note\nTea,1,\n"],
  ['to_csv(x, {"columns": ["name", "count"], "separator": ";"})', TEA, "name;count\nTea;1\n"],
  ['to_csv(x, ["name"])', [], "name\n"],
  ["to_csv(x)", [{ b: 1 }, { a: [1, "x"] }], 'b,a\n1,\n,"[1,""x""]"\n'],
  ["to_csv(x)", [{ a: null, b: "" }], 'a,b\n"",\n'],
])("%s writes %j", async ([expression, rows, text]) => {
  expect(await applied(expression, [rows])).toEqual([text]);
});
