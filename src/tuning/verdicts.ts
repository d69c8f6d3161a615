import type { Budget } from "../model/budget.js";
import { instancesAmong, type Source } from "../model/source.js";
import { settleImplied } from "../prover/implied/settle.js";
import type { Report } from "../prover/verdict.js";

/** Adds to a report on what can be deleted whether each item that stays is implied. Tuning needs no certificate of it. */
export async function withImplied(source: Source, report: Report, budget: Budget): Promise<Report> {
  if (report.failsAtRoot) return report;
  const staying = report.constraints.filter(({ verdict }) => verdict !== "redundant").map(({ index }) => index);
  const { findings } = await settleImplied(source, instancesAmong(source.scenarios), staying, budget, {
    ofMarked: "brief",
    certifies: false,
  });
  return { ...report, constraints: report.constraints.map((item) => ({ ...item, ...findings.get(item.index) })) };
}
