// How long `scruff lsp` takes to answer in a file of 5,000 lines, over its pipes. Each answer follows an edit.
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Editor } from "../tools/lsp-client.js";
import { median, medianMs } from "./timing.js";

const LINES = 5000;
const RUNS = 15;
const FILE = "main.ruff";

const section = (n) => `
# An order of kind ${n}.
struct Order${n} {
    id: int
    items: array
    func total(self, rate) { return sum(map(self.items, func(item) { return item["price"] * rate })) }
}

func process${n}(rows, options) {
    mut kept := []
    for row in rows {
        let name := trim(to_string(get(row, "name", "")))
        if regex_match(name, "^[a-z]+${n}$") && text.distance(name, options.name) < 3 {
            kept = push(kept, {"name": name, "price": scaled(row["price"], ${n})})
        } else {
            eprint("skipped \${name} of \${len(rows)}")
        }
    }
    return Order${n} { id: ${n}, items: kept }.total(1.5)
}`;

export async function measure() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "scruff-")));
  writeFileSync(join(folder, "prices.ruff"), "export func scaled(price, by) { return price * by }\n");
  let source = "import text\nfrom prices import scaled\nprint(scaled(1, 2), text.distance)\n";
  for (let n = 0; source.split("\n").length < LINES; n++) source += `${section(n)}\n`;

  const editor = new Editor(folder);
  await editor.start();
  const row = (measure, value, target = "100 ms") => ({ measure, value, unit: "ms", target });
  const opened = performance.now();
  await editor.open(FILE, source);
  const rows = [row("The first diagnostics, from cold", performance.now() - opened, "")];

  let edits = 0;
  const edit = (start = "x := ") =>
    editor.type(FILE, 3, 0, `${start}${edits++}`.padEnd(20), edits > 1 ? 20 : 0);
  rows.push(row("Diagnostics", await medianMs(RUNS, edit)));
  rows.push(row("Diagnostics, with a syntax error", await medianMs(RUNS, () => edit("x := f("))));
  const questions = [
    ["Completion of a name", "completion", 8],
    ["Completion of a member", "completion", 25],
    ["Hover", "hover", 8],
    ["Signature help", "signatureHelp", 16],
    ["Definition", "definition", 8],
    ["References", "references", 8, { context: { includeDeclaration: true } }],
    ["Rename", "rename", 8, { newName: "multiplied" }],
    ["Formatting", "formatting", 0, { options: { tabSize: 4, insertSpaces: true } }],
  ];
  for (const [measure, question, character, more] of questions) {
    const times = [];
    for (let run = 0; run < RUNS; run++) {
      const start = performance.now();
      const diagnostics = edit();
      const answer = await editor.ask(question, FILE, 2, character, more);
      times.push(performance.now() - start);
      if (!answer || answer.length === 0) throw new Error(`No answer for ${measure}`);
      await diagnostics;
    }
    rows.push(row(measure, median(times)));
  }
  await editor.stop();
  rmSync(folder, { recursive: true });
  return rows;
}
