let seed = 29;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
const WORDS = "the a note plan build server user reads writes every file quickly R&D x<y draft list".split(
  " ",
);
const TAGS = { "*": "strong", _: "em", "`": "code" };
const word = () => WORDS[roll(WORDS.length)];
const capitalize = (text) => text[0].toUpperCase() + text.slice(1).toLowerCase();
function phrase() {
  const kind = roll(16);
  if (kind === 0) return `*${word()} _${word()}_*`;
  if (kind === 1) return `_${word()} ${word()}_`;
  if (kind === 2) return `\`${word()}()\``;
  if (kind === 3) return `[${word()}](/page/${roll(100)})`;
  return word();
}
const sentence = (count) => Array.from({ length: count }, phrase).join(" ");
function randomLine() {
  const kind = roll(10);
  if (kind === 0) return "#".repeat(1 + roll(3)) + " " + sentence(3);
  if (kind < 4) return "- " + sentence(5);
  if (kind < 6) return "";
  return capitalize(word()) + " " + sentence(10) + ".";
}
const escape = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
function inline(text) {
  let html = "";
  let i = 0;
  while (i < text.length) {
    const char = text[i];
    if (char in TAGS) {
      const end = text.indexOf(char, i + 1);
      html += `<${TAGS[char]}>${inline(text.slice(i + 1, end))}</${TAGS[char]}>`;
      i = end + 1;
    } else if (char === "[") {
      const middle = text.indexOf("](", i);
      const end = text.indexOf(")", i);
      html += `<a href='${text.slice(middle + 2, end)}'>${text.slice(i + 1, middle)}</a>`;
      i = end + 1;
    } else {
      html += char;
      i++;
    }
  }
  return html;
}
function blockOf(line) {
  if (line === "" || line.startsWith("#")) return null;
  return line.startsWith("- ") ? "ul" : "p";
}
function render(note) {
  const out = [];
  let open = null;
  for (const line of escape(note).split("\n")) {
    const block = blockOf(line);
    if (block !== open) {
      if (open) out.push(`</${open}>`);
      if (block) out.push(`<${block}>`);
      open = block;
    }
    if (block === "ul") out.push(`<li>${inline(line.slice(2))}</li>`);
    else if (block === "p") out.push(inline(line));
    else if (line !== "") {
      const level = line.indexOf(" ");
      out.push(`<h${level}>${inline(line.slice(level + 1))}</h${level}>`);
    }
  }
  if (open) out.push(`</${open}>`);
  return out.join("\n");
}
let read = 0;
let written = 0;
let links = 0;
for (let n = 0; n < 600; n++) {
  const note = Array.from({ length: 40 }, randomLine).join("\n");
  const html = render(note);
  read += note.length;
  written += html.length;
  links += html.split("<a ").length - 1;
}
console.log(`${read} ${written} ${links}`);
