/** The text of the library that the package `minizinc` embeds. The compiler's worker hands out no file of it. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { append } from "../../model/partition.js";

const { resolve } = createRequire(import.meta.url);
const BLOCK_BYTES = 2048;

/** One block of LZ4: runs of literal bytes, each followed by a copy of earlier output. */
function inflate(block: Uint8Array): Uint8Array {
  const out = new Uint8Array(BLOCK_BYTES);
  let at = 0;
  let done = 0;
  const length = (nibble: number): number => {
    let total = nibble;
    if (nibble === 15) for (let more = 255; more === 255; total += more) more = block[at++];
    return total;
  };
  while (at < block.length) {
    const token = block[at++];
    for (let left = length(token >> 4); left > 0; left--) out[done++] = block[at++];
    if (at >= block.length) break;
    const back = block[at++] | (block[at++] << 8);
    for (let left = length(token & 15) + 4; left > 0; left--, done++) out[done] = out[done - back];
  }
  return out.subarray(0, done);
}

let files: ReadonlyMap<string, string> | undefined;

/** Each MiniZinc file, by a path such as `std/inverse.mzn`. The worker's source lists the blocks and the files. */
export function embeddedLibrary(): ReadonlyMap<string, string> {
  if (files) return files;
  const script = readFileSync(resolve("minizinc/minizinc-worker.js"), "utf8");
  const data = readFileSync(resolve("minizinc/minizinc.data"));
  const [offsets, sizes, compressed] = ["offsets", "sizes", "successes"].map((name) =>
    (new RegExp(`${name}:\\[([^\\]]+)\\]`).exec(script)?.[1] ?? "").split(",").map(Number),
  );
  const blocks = offsets.map((offset, i) => data.subarray(offset, offset + sizes[i]));
  const whole = Buffer.concat(blocks.map((block, i) => (compressed[i] ? inflate(block) : block)));
  const listed = script.matchAll(/filename:"\/usr\/share\/minizinc\/([^"]+\.mzn)",start:([\de]+),end:([\de]+)/g);
  files = new Map(Array.from(listed, ([, path, start, end]) => [path, whole.toString("utf8", +start, +end)]));
  return files;
}

const INCLUDE = /^include "([^"]+)"/gm;
/** The library is formatted by a tool: an item starts a line, and the name of a function follows its result type. */
const DEFINITION =
  /^(?:(?:predicate|test|annotation) |function [^;]*?: (?=[\w']\S*\()|[a-z][^:;(\n]*: )'?([^\s'(;:]+)/gm;

/** For a model with these includes: each name that the library defines, and the texts of the files that do. */
export function libraryDefinitions(includes: readonly string[]): Map<string, string[]> {
  const library = embeddedLibrary();
  const definitions = new Map<string, string[]>();
  const reached = new Set(["stdlib.mzn", "solver_redefinitions.mzn", ...includes]);
  for (const file of reached) {
    for (const folder of ["std", "gecode_presolver"]) {
      const text = library.get(`${folder}/${file}`) ?? "";
      for (const [, path] of text.matchAll(INCLUDE)) reached.add(path);
      for (const name of new Set(Array.from(text.matchAll(DEFINITION), (match) => match[1])))
        append(definitions, name, text);
    }
  }
  return definitions;
}
