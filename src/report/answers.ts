import type { Profile } from "../model/strength.js";
import type { ComparisonOnReleases } from "../prover/compare-releases.js";
import type { Verification } from "../prover/results.js";
import type { Labels } from "./context.js";
import { describeProfile } from "./explain.js";
import { tellWitness } from "./story.js";
import { labelled, type Style } from "./style.js";
import { withPhrase } from "./theorems.js";
import { count, list } from "./words.js";

interface Checked {
  readonly file: string;
  readonly about: readonly string[];
  readonly exported?: { readonly folder: string; readonly conditions: number };
}

export function formatVerification(result: Verification, { file, about, exported }: Checked, style: Style): string {
  const wrote = exported
    ? [labelled(style, "dim", "wrote", `${count(exported.conditions, "side condition")} in ${exported.folder}`)]
    : [];
  if (!result.accepted) {
    const step = result.step === undefined ? "" : `step ${result.step}: `;
    return [labelled(style, "red", "rejected", `${file}: ${step}${result.reason}`), ...wrote].join("\n");
  }
  const theorems = Object.entries(result.theorems).map(
    ([name, uses]) => `${withPhrase(name)} ${uses === 1 ? "once" : `${uses.toLocaleString("en-US")} times`}`,
  );
  const by = theorems.length > 0 ? `, by ${list(theorems)}` : "";
  return [
    labelled(style, "green", "accepted", `${file}: ${count(result.steps, "step")}${by}`),
    ...result.proved.map((claim) => labelled(style, "bold", "proved", claim)),
    ...result.assumed.map((claim) => labelled(style, "yellow", "assumed", claim)),
    about.length > 0
      ? labelled(style, "bold", "about", list(about))
      : labelled(
          style,
          "dim",
          "note",
          "add the model and its data to the command to check that the certificate is about them",
        ),
    ...wrote,
  ].join("\n");
}

interface Compared {
  readonly names: readonly [string, string];
  readonly profile: Profile;
  readonly labels: Labels;
  readonly unshared: readonly string[];
  readonly certificate?: { readonly file: string; readonly written: boolean };
}

export function formatComparison(comparison: ComparisonOnReleases, setting: Compared, style: Style): string {
  const { names, labels, certificate } = setting;
  const [a, b] = names;
  const where = describeProfile(setting);
  const dominates = (strong: string, weak: string): string =>
    labelled(
      style,
      "blue",
      "stronger",
      `${strong} propagates at least as much as ${weak} from every domain, and more from some, ${where}`,
    );
  const headline = {
    equivalent: labelled(
      style,
      "green",
      "equivalent",
      `${a} and ${b} reach the same fixpoint from every domain, ${where}`,
    ),
    "first-stronger": dominates(a, b),
    "second-stronger": dominates(b, a),
    incomparable: labelled(
      style,
      "blue",
      "incomparable",
      `each of ${a} and ${b} prunes what the other does not, ${where}`,
    ),
    unknown: labelled(style, "yellow", "unknown", comparison.reason ?? "neither a proof nor a witness was found"),
  }[comparison.relation];
  const witnesses = [comparison.firstPrunesMore, comparison.secondPrunesMore].flatMap((witness, i) =>
    witness
      ? [labelled(style, "bold", "witness", tellWitness(witness, labels, { stronger: names[i], weaker: names[1 - i] }))]
      : [],
  );
  const lines = [headline, ...witnesses];
  const briefly = {
    equivalent: "they are equivalent",
    "first-stronger": `${a} is stronger`,
    "second-stronger": `${b} is stronger`,
    incomparable: "they are incomparable",
    unknown: "it is unknown",
  };
  const releases = comparison.releases?.map(({ release, relation }) => `on ${release} ${briefly[relation]}`);
  if (releases) lines.push(labelled(style, "yellow", "note", releases.join("; ")));
  if (setting.unshared.length > 0 && comparison.relation !== "unknown") {
    lines.push(
      labelled(
        style,
        "yellow",
        "note",
        `this is about the variables that both declare, so not ${list(setting.unshared, 6)}`,
      ),
    );
  }
  if (certificate?.written) lines.push(labelled(style, "dim", "wrote", certificate.file));
  else if (certificate)
    lines.push(labelled(style, "dim", "note", `there is no proof, so ${certificate.file} was not written`));
  return lines.join("\n");
}
