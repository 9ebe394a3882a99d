// Numbered posts: texts that become post_0.html, post_1.html and so on, in a fixed frame.
import { native, type Builtin } from "../../values/builtin.js";
import { Dict } from "../../values/dict.js";
import { List } from "../../values/list.js";
import { reserve, reserveItems } from "../../values/meter.js";
import { float } from "../../values/numbers.js";
import type { Vm } from "../../values/vm.js";
import { inRange, stringsOf } from "../support/arguments.js";
import { METERED } from "../support/options.js";
import { escapeXml, rewrite } from "../support/rewrite.js";
import { toBytes } from "../support/utf8.js";
import { readText, writeBytes, WRITES } from "../system/file-access.js";
import { concurrency } from "../system/tasks.js";
import { promiseOf } from "../system/waits.js";

function postPath(folder: string, index: number, extension = ".html"): string {
  return `${folder}/post_${index}${extension}`;
}

function renderPost(text: string, index: number): string {
  return `<html><body><h1>Post ${index}</h1><article>${escapeXml(text)}</article></body></html>`;
}

/** Gives the number of bytes written. */
function writePost(vm: Vm, builtin: string, folder: string, text: string, index: number): number {
  const path = postPath(folder, index);
  // Kujo's files spell the apostrophe by number, and its strings by name. Checksums depend on it.
  const bytes = toBytes(rewrite(renderPost(text, index), /&apos;/g, () => "&#39;"));
  writeBytes(vm, builtin, path, bytes, `Failed to write file '${path}' (index ${index})`);
  return bytes.length;
}

function convertFiles(vm: Vm, builtin: string, paths: readonly string[], folder: string): Dict {
  // Durations would be a clock for a script that was given none.
  const now = vm.permissions.has("clock") ? () => performance.now() : () => 0;
  let [checksum, reading, writing] = [0, 0, 0];
  for (const [index, path] of paths.entries()) {
    const started = now();
    const text = readText(vm, builtin, path, undefined, `Failed to read file '${path}' (index ${index})`);
    const read = now();
    checksum += writePost(vm, builtin, folder, text, index);
    reading += read - started;
    writing += now() - read;
  }
  return Dict.of({ checksum, files: paths.length, read_ms: float(reading), render_write_ms: float(writing) });
}

export const posts: readonly Builtin[] = [
  native(
    "ssg_build_output_paths(folder: string, count: int, extension?: string) -> array",
    "The paths `folder/post_0.html`, `folder/post_1.html` and so on.",
    (folder, count, extension) => {
      reserveItems(inRange("ssg_build_output_paths: count", count, 0));
      reserve(count * postPath(folder, count, extension).length);
      return new List(Array.from({ length: count }, (_, index) => postPath(folder, index, extension)));
    },
    METERED,
  ),
  native(
    "ssg_render_pages(texts: array) -> dict",
    "`{pages, checksum}`: each text, escaped, as a numbered HTML page, and the size of them all in bytes.",
    (texts, vm) => {
      let checksum = 0;
      const pages = stringsOf("ssg_render_pages: texts", texts).map((text, index) => {
        const page = renderPost(text, index);
        vm.meter.checkSize((checksum += toBytes(page).length));
        return page;
      });
      return Dict.of({ checksum, pages: new List(pages) });
    },
  ),
  native(
    "ssg_render_and_write_pages(texts: array, folder: string, limit?: int) -> promise",
    "Writes each text's page to its numbered path, replacing any that is there. The promise resolves to `{files, checksum}`.",
    (list, folder, limit, vm) => {
      const name = "ssg_render_and_write_pages";
      const texts = stringsOf(`${name}: texts`, list);
      concurrency(vm, name, limit);
      return promiseOf(() =>
        Dict.of({
          checksum: texts.reduce((sum, text, index) => sum + writePost(vm, name, folder, text, index), 0),
          files: texts.length,
        }),
      );
    },
    WRITES,
  ),
  native(
    "ssg_read_render_and_write_pages(paths: array, folder: string, limit?: int) -> promise",
    "Like `ssg_render_and_write_pages`, for the texts of files, so it also needs `fs-read`. The result adds `read_ms` and `render_write_ms`, which are 0 without `clock`.",
    (list, folder, limit, vm) => {
      const name = "ssg_read_render_and_write_pages";
      const paths = stringsOf(`${name}: paths`, list);
      concurrency(vm, name, limit);
      return promiseOf(() => convertFiles(vm, name, paths, folder));
    },
    WRITES,
  ),
];
