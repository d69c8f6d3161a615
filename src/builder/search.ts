import type { Annotation } from "../model/model.js";
import { unexpected } from "./misuse.js";

const VARIABLE_CHOICES = ["input_order", "first_fail", "anti_first_fail", "smallest", "largest"] as const;
const VALUE_CHOICES = [
  "indomain_min",
  "indomain_max",
  "indomain_median",
  "indomain_split",
  "indomain_reverse_split",
] as const;

/** FlatZinc's names for the ways to choose the next variable, and the value to branch on. */
export type VariableChoice = (typeof VARIABLE_CHOICES)[number];
export type ValueChoice = (typeof VALUE_CHOICES)[number];

export function searchAnnotation(
  type: string,
  variables: readonly number[],
  pick: VariableChoice,
  branch: ValueChoice,
): Annotation {
  const values = type === "set" ? VALUE_CHOICES.slice(0, 2) : VALUE_CHOICES;
  if (!VARIABLE_CHOICES.includes(pick)) throw unexpected(`one of ${VARIABLE_CHOICES.join(", ")}`, pick);
  if (!values.includes(branch)) throw unexpected(`one of ${values.join(", ")}`, branch);
  const choices = [pick, branch, "complete"].map((name) => ({ name, args: [] }));
  return { name: `${type}_search`, args: [variables.map((v) => ({ v })), ...choices] };
}
