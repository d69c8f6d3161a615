import type { Inference } from "../../kernel/families/proof.js";
import { isIn } from "../../model/families/logic.js";
import type { Term } from "../../model/families/term.js";
import { type Axioms, FamilyScript } from "../../smt/families/script.js";

/*
 * A side condition has the axioms of the cells that it mentions: that a domain is not empty, for one. Z3 may use those of
 * a cell that only an inference outside its core mentions. The proof must then mention the cell in another way.
 */

/** An inference that says nothing, and mentions the cell. */
export const mention = (cell: Term): Inference => ({ rule: "product", left: cell, right: 0 });

export function scriptOf(axioms: Axioms, formulas: readonly Term[]): FamilyScript {
  const script = new FamilyScript(axioms, true);
  for (const formula of formulas) script.assert(formula);
  return script;
}

/** The cells, and the members of sets, whose axioms come with the formulas. */
function cellsIn(axioms: Axioms, formulas: readonly Term[]): Term[] {
  const cells: Term[] = [];
  const of: Axioms["of"] = (cell, element) => {
    cells.push(element === undefined ? cell : isIn(element, cell));
    return axioms.of(cell, element);
  };
  const script = new FamilyScript({ ...axioms, of }, true);
  for (const formula of formulas) script.truth(formula);
  return cells;
}

/** Few cells of `all` whose axioms make the `kept` formulas unsatisfiable. Undefined if all of them do not. */
export async function missingCells(
  axioms: Axioms,
  kept: readonly Term[],
  all: readonly Term[],
  isUnsatisfiable: (script: string) => Promise<boolean>,
): Promise<Term[] | undefined> {
  const suffice = (cells: readonly Term[]): Promise<boolean> => {
    const script = scriptOf(axioms, kept);
    for (const cell of cells) script.integer(cell);
    return isUnsatisfiable(script.lines.join("\n"));
  };
  /** Those of the `candidates` that are needed beside `chosen`, given that all of them suffice. */
  const narrow = async (chosen: readonly Term[], candidates: Term[]): Promise<Term[]> => {
    if (await suffice(chosen)) return [];
    if (candidates.length <= 1) return candidates;
    const [early, late] = [candidates.slice(0, candidates.length >> 1), candidates.slice(candidates.length >> 1)];
    const ofLate = await narrow([...chosen, ...early], late);
    return [...(await narrow([...chosen, ...ofLate], early)), ...ofLate];
  };
  if (await suffice([])) return [];
  const cells = cellsIn(axioms, all);
  return (await suffice(cells)) ? narrow([], cells) : undefined;
}
