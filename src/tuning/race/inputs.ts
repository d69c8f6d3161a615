import { CHUFFED } from "../../minizinc/projects/solver-files.js";
import type { Compilations } from "../../minizinc/source/compilations.js";
import { withLineFeeds } from "../../minizinc/syntax/lexer.js";
import type { Scenario } from "../../model/source.js";
import type { SolverChoice } from "../../solvers/choice.js";

const LIBRARY = "library";

/** The files of a plain run of a model text with the user's data, and the arguments that name them. */
export function plainInputs(
  compilations: Compilations,
  model: string,
  scenario: Scenario,
  solver: SolverChoice,
): { files: Record<string, string>; inputs: string[] } {
  const { project } = compilations;
  const files: Record<string, string> = { "model.mzn": withLineFeeds(model) };
  for (const [i, { text, format }] of compilations.dataOf(scenario).entries()) {
    files[`data-${i}.${format}`] = format === "json" ? text.replace(/\r(?!\n)/g, "\n") : withLineFeeds(text);
  }
  const isEmbeddedGecode = solver.isGecode && solver.minizinc === undefined;
  if (isEmbeddedGecode && project.gecodeAnnotations !== "") files["annotations.mzn"] = project.gecodeAnnotations;
  const inputs = Object.keys(files);
  // Our stand-in for chuffed.mzn must not hide the real one.
  const library = Object.entries(project.library).filter(([name]) => name !== CHUFFED || !solver.isChuffed);
  for (const [name, text] of library) files[`${LIBRARY}/${name}`] = text;
  return { files, inputs: library.length > 0 ? [...inputs, "-I", LIBRARY] : inputs };
}
