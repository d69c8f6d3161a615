import { type Piece, pieceKey } from "../../kernel/piece.js";
import type { RuleSet } from "../../kernel/proof.js";
import type { Budget } from "../../model/budget.js";
import { Unfinished } from "../../model/errors.js";
import { cached } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { minimalRules } from "./minimal.js";
import { monotoneRules } from "./monotone.js";
import { closedBoxesOf, solutionsOf } from "./supports.js";

const MOST_VALUES = 3000;
const FEW_VARIABLES = 2;

/** Lists the rules of each piece once, up to renaming. */
export class RuleBook {
  private readonly known: Map<string, RuleSet | undefined> = new Map();

  /**
   * The rules of the piece's conjunction, or with `exact` those of its units propagated one by one.
   * Undefined if there are too many.
   */
  rulesOf(piece: Piece, exact: boolean, budget: Budget): RuleSet | undefined {
    return cached(this.known, `${exact}${pieceKey(piece)}`, () => {
      const values = piece.values.slice(0, piece.outer).reduce((total, ranges) => total + R.size(ranges), 0);
      if (values > MOST_VALUES) return undefined;
      const monotone = !exact && piece.outer > FEW_VARIABLES ? monotoneRules(piece) : undefined;
      try {
        return monotone ?? minimalRules(piece, (exact ? closedBoxesOf : solutionsOf)(piece, budget), budget);
      } catch (error) {
        budget.check();
        if (error instanceof Unfinished) return undefined;
        throw error;
      }
    });
  }
}
