import { readFileSync } from "node:fs";

/** Linux counts the time of processes in these, whatever its own tick is. */
const TICKS_PER_SECOND = 100;

function ownSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** The processor time of the children that have ended. Only Linux tells it. */
function childSeconds(): number | undefined {
  try {
    const stat = readFileSync("/proc/self/stat", "utf8");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return (Number(fields[13]) + Number(fields[14])) / TICKS_PER_SECOND;
  } catch {
    return undefined;
  }
}

/**
 * Starts timing work that runs in this process or in a child. The reading is processor time, which other programs on
 * the machine hardly change. It is never more than the clock's, so that other threads of ours add little to it.
 */
export function stopwatch(where: "here" | "child"): () => { seconds: number; elapsed: number } {
  const read = where === "here" ? ownSeconds : childSeconds;
  const [began, before] = [performance.now(), read()];
  return () => {
    const elapsed = (performance.now() - began) / 1000;
    const used = (read() ?? Number.NaN) - (before ?? Number.NaN);
    return { seconds: used > 0 ? Math.min(used, elapsed) : elapsed, elapsed };
  };
}
