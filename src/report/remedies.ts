import type { Judged, Report, Unknown } from "../prover/verdict.js";
import { isNamed } from "./labels.js";
import { shellWord } from "./words.js";

/** What to try for an item without a verdict. */
export function remedy(item: Judged & Unknown, { profile }: Pick<Report, "profile">): string {
  const alone = `\`--only ${shellWord(isNamed(item) ? item.name : item.name.replace(/^.*\//, ""))}\``;
  switch (item.cause) {
    case "time":
      return `allow more time with \`--time-limit\`, use smaller data, or judge it alone with ${alone}`;
    case "size":
      return "use smaller data, or split it into several constraint items, so that each gets a verdict of its own";
    case "strength":
      return profile === "ideal"
        ? "keep it, or compare runs with and without it"
        : "`--profile ideal` tells whether it is redundant with domain-consistent propagators, and `propcert tune` measures what it buys";
    case "unsupported":
      return "keep it, or state the part that is named above with other constraints, or in an item of its own";
    case "compile":
      return "move what it gives the compiler, such as a variable's bounds, into a declaration";
    case "root-failure":
      return "use data for which the model has solutions";
    case "rejected":
      return "keep it, and report this as a fault in propcert, with the model and its data";
  }
}
