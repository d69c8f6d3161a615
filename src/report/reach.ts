/** What is known of a redundant item beyond the data that was given. */
import type { Reach } from "../prover/verdict.js";
import type { Labels, Remark } from "./context.js";
import { tellWitness } from "./story.js";
import { count } from "./words.js";

const MOST_DATA = 160;
const MOST_RULES = 2;
const MOST_STEPS = 5;

/** Data on which it is needed or, failing that, what stood in the way of a proof for all data. */
export function onOtherData({ neededOn, obstacle }: Reach, labels: Labels): Remark[] {
  if (neededOn) {
    const data = neededOn.data.replace(/\s+/g, " ").trim();
    const story = tellWitness(neededOn.witness, labels, { stronger: "it", weaker: "the rest of the model" });
    const shown = data.length > MOST_DATA ? `${data.slice(0, MOST_DATA)}…` : data;
    return [{ kind: "note", text: `it is needed on the data \`${shown}\`: ${story}` }];
  }
  if (!obstacle) return [];
  const clause = obstacle.replace(/^(The|It|Its|A|An|No|This|One|Some)\b(?= [a-z`])/, (word) => word.toLowerCase());
  return [{ kind: "note", text: `not proved for all data: ${clause.replace(/\.$/, "")}` }];
}

/** The start of the proof for all data: each remark is a rule scheme, with the steps that replace it on further lines. */
export function firstRules({ allData }: Reach): Remark[] {
  const rules = allData?.rules ?? [];
  const shown = rules.slice(0, MOST_RULES).map(({ rule, steps }): Remark => {
    // A long chain loses steps through channels, and never the ones that do the work.
    const isShown = (step: string, i: number): boolean =>
      steps.length <= MOST_STEPS || i < 2 || !step.includes(" <-> ");
    const chain = steps.flatMap((step, i) => (isShown(step, i) ? [step] : isShown(steps[i - 1], i - 1) ? ["..."] : []));
    return { kind: "rule", text: [rule, ...chain].join("\n") };
  });
  const more = rules.length - shown.length;
  return more > 0
    ? [...shown, { kind: "note", text: `\`--html\` and \`--json\` show ${count(more, "more rule")}` }]
    : shown;
}
