import { HELP_FLAG, type Command, type Flag } from "./flags.js";
import { paint } from "./terminal.js";

type Row = readonly [term: string, meaning: string];

function rowOf({ name, short, value, optional, help = "" }: Flag): Row {
  const argument = !value ? "" : optional ? `[=${value}]` : ` ${value}`;
  return [`${short ? `-${short}, ` : ""}--${name}${argument}`, help];
}

export function formatHelp(
  usage: readonly string[],
  description: string,
  sections: [string, readonly Row[]][],
): string {
  const width = Math.max(...sections.flatMap(([, rows]) => rows.map(([term]) => term.length)));
  return [
    `${paint("bold", "Usage:")} ${usage.map((form) => `scruff ${form}`).join("\n       ")}`,
    description,
    ...sections.map(([heading, rows]) =>
      [
        paint("bold", `${heading}:`),
        ...rows.map(([term, meaning]) => `  ${term.padEnd(width)}  ${meaning}`),
      ].join("\n"),
    ),
  ].join("\n\n");
}

export function helpFor({ usage, description, flags }: Command): string {
  const groups = { ...flags, Options: [...(flags.Options ?? []), HELP_FLAG] };
  const sections = Object.entries(groups).map(([heading, group]): [string, Row[]] => [
    heading,
    group.filter(({ help }) => help).map(rowOf),
  ]);
  return formatHelp(usage, description, sections);
}
