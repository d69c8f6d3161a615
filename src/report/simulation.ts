import type { Profile } from "../model/strength.js";
import type { Difference, Simulation } from "../simulator/index.js";
import type { Labels } from "./context.js";
import { describeProfile } from "./explain.js";
import { tellWitness } from "./story.js";
import { labelled, type Style } from "./style.js";
import { count, list } from "./words.js";

interface Setting {
  /** The items that were left out. */
  readonly names: readonly string[];
  readonly profile: Profile;
  readonly labels: Labels;
}

const METHODS: Readonly<Record<Simulation["method"], string>> = {
  whole: "every sub-domain of the model's variables",
  local: "the sub-domains of each removed constraint's own variables, which is enough by monotonicity",
  sampling: "drawn at random",
};

function tellDifference({ stronger, domain, initial, full, reduced }: Difference, labels: Labels): string {
  const [strong, weak] = stronger === "full" ? [full, reduced] : [reduced, full];
  const cast = { stronger: `the ${stronger} model`, weaker: `the ${stronger === "full" ? "reduced" : "full"} one` };
  return tellWitness(
    { domain, initial, with: strong, without: weak === "fails" ? {} : weak, confirmedBy: "engine" },
    labels,
    cast,
  );
}

export function formatSimulation(result: Simulation, setting: Setting, style: Style): string {
  const subject = `the fixpoints with and without ${list(setting.names, 8)}`;
  const where = describeProfile(setting);
  const seed = result.seed === undefined ? "" : ` with seed ${result.seed}`;
  const visited = labelled(
    style,
    "dim",
    "visited",
    `${count(result.visited, "domain")}: ${METHODS[result.method]}${seed}`,
  );
  const reason = result.reason ?? "";
  switch (result.outcome) {
    case "same":
      return [labelled(style, "green", "same", `${subject} are equal from every domain, ${where}`), visited].join("\n");
    case "differ":
      return [
        labelled(style, "red", "different", `${subject} differ, ${where}`),
        ...(result.difference
          ? [labelled(style, "bold", "smallest", tellDifference(result.difference, setting.labels))]
          : []),
        visited,
      ].join("\n");
    case "too-many":
      return [
        labelled(style, "yellow", "too many", reason),
        labelled(
          style,
          "bold",
          "next",
          "use smaller data, or sample with `--samples 1000 --seed 1`, which is no proof",
        ),
      ].join("\n");
    case "sampled":
    case "unsettled":
      return [labelled(style, "yellow", result.outcome, reason), visited].join("\n");
  }
}
