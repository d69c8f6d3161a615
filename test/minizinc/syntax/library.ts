import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const { resolve } = createRequire(import.meta.url);

/** One block of LZ4: runs of literal bytes, each followed by a copy of earlier output. */
function inflate(block: Uint8Array): Uint8Array {
  const out: number[] = [];
  let at = 0;
  const length = (nibble: number) => {
    let total = nibble;
    if (nibble === 15) for (let more = 255; more === 255; total += more) more = block[at++];
    return total;
  };
  while (at < block.length) {
    const token = block[at++];
    for (let left = length(token >> 4); left > 0; left--) out.push(block[at++]);
    if (at >= block.length) break;
    const back = block[at++] | (block[at++] << 8);
    for (let left = length(token & 15) + 4; left > 0; left--) out.push(out[out.length - back]);
  }
  return Uint8Array.from(out);
}

/** The text of every MiniZinc file that the package `minizinc` embeds. Its worker's source lists the blocks. */
export function embeddedLibrary(): Map<string, string> {
  const script = readFileSync(resolve("minizinc/minizinc-worker.js"), "utf8");
  const data = readFileSync(resolve("minizinc/minizinc.data"));
  const [offsets, sizes, compressed] = ["offsets", "sizes", "successes"].map((name): number[] =>
    (new RegExp(`${name}:\\[([^\\]]+)\\]`).exec(script)?.[1] ?? "").split(",").map(Number),
  );
  const blocks = offsets.map((offset, i) => data.subarray(offset, offset + sizes[i]));
  const whole = Buffer.concat(blocks.map((block, i) => (compressed[i] ? inflate(block) : block)));
  const listed = script.matchAll(/filename:"\/usr\/share\/minizinc\/([^"]+\.mzn)",start:([\de]+),end:([\de]+)/g);
  return new Map(Array.from(listed, ([, path, start, end]) => [path, whole.toString("utf8", +start, +end)]));
}
