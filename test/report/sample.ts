import type { Report, Witness } from "../../src/prover/verdict.js";
import type { Context } from "../../src/report/context.js";
import type { Measurement } from "../../src/report/measurement.js";

export const MARKUP = `<img src=x onerror="document.title='run'"><script>alert(1)</script>`;

const LINES = [
  `% ${MARKUP} &amp; \x1b[2J`,
  "array[1..3] of var 1..5: x; var set of 1..4: s; var bool: b;",
  'constraint :: "A" x[1] != x[2];',
  'constraint :: "B" forall(i in 1..2)(',
  "  x[i] < x[i + 1]);",
  'constraint :: "channel" b <-> x[1] in s;',
  "constraint redundant_constraint(card(s) = 2);",
  `constraint :: ${JSON.stringify(MARKUP)} f > 0.5;`,
];

export const context: Context = {
  files: new Map([["m.mzn", `${LINES.join("\r\n")}\r\n`]]),
  labels: new Map([["b", new Map(["false", "true"].entries())]]),
};

const at = (name: string, line: number, endLine = line) => ({
  name,
  file: "m.mzn",
  line,
  endLine,
  text: LINES.slice(line - 1, endLine).join("\n"),
});

export const intWitness: Witness = {
  domain: { "x[1]": [[3, 5]] },
  with: { "x[1]": [[3, 4]], "x[2]": [[4, 5]] },
  without: { "x[1]": [[3, 5]], "x[2]": [[1, 5]] },
  initial: { "x[1]": [[1, 5]], "x[2]": [[1, 5]] },
  confirmedBy: "engine",
};

export const setWitness: Witness = {
  domain: { s: { in: [[1, 1]], out: [[2, 3]] } },
  with: {
    s: {
      in: [
        [1, 1],
        [4, 4],
      ],
      out: [[2, 3]],
    },
    b: [[1, 1]],
  },
  without: { s: { in: [[1, 1]], out: [[2, 3]] }, b: [[0, 1]] },
  initial: { s: { in: [], out: [[1, 4]] }, b: [[0, 1]] },
  confirmedBy: "fzn-gecode",
};

export const report: Report = {
  profile: "gecode",
  failsAtRoot: false,
  notes: ["the search uses dom_w_deg"],
  flat: { removed: 120, total: 351 },
  constraints: [
    {
      ...at("A", 3),
      index: 0,
      verdict: "redundant",
      scope: "all-data",
      by: ["Corollary 8"],
      coveredBy: [at("B", 4), at(MARKUP, 8)],
      through: [at("channel", 6)],
      proof: [
        {
          by: ["Corollary 8"],
          count: 3,
          goal: "x[1] != x[2]",
          premises: ["x[1] < x[2]"],
          rules: ["x[1] = 1 -> x[2] != 1"],
          sideConditions: ["(assert (< x1 x2))\n(check-sat)"],
        },
      ],
    },
    {
      ...at("B", 4, 5),
      index: 1,
      verdict: "needed",
      witness: intWitness,
      implied: true,
      advice: { annotate: [at("channel", 6)] },
    },
    { ...at("channel", 6), index: 2, verdict: "needed", witness: { ...intWitness, with: "fails" }, implied: false },
    { ...at("m.mzn:7", 7), index: 3, verdict: "needed", witness: setWitness, implied: false, claimedImplied: true },
    {
      ...at(MARKUP, 8),
      index: 4,
      verdict: "unknown",
      cause: "time",
      reason: "the time limit was reached \x1b]0;title\x07",
    },
  ],
};

const run = { finished: true, solutions: 6, nodes: 875, failures: 432 };
export const measurement: Measurement = {
  solver: "builtin",
  original: { ...run, propagations: 200_000, seconds: 0.2, megabytes: 80 },
  pruned: { ...run, propagations: 50_000, seconds: 0.1, megabytes: 60 },
};
