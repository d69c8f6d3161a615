import { existsSync, readFileSync } from "node:fs";

/** The most memory that this process has held. On Linux `maxRSS` will not do: it starts at the size of the parent. */
export function peakMegabytes(): number {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  return Number(/^VmHWM:\s*(\d+)/m.exec(status)?.[1] ?? process.resourceUsage().maxRSS) / 1024;
}
