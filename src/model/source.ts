import type { Budget } from "./budget.js";
import type { FamilySource } from "./families/source.js";
import type { Model } from "./model.js";
import type { Profile } from "./strength.js";

/** A constraint as the modeller wrote it: the unit that gets a verdict. */
export interface Item {
  /** Its `:: "name"` or the name given to the builder, else `file:line`. Two items may share a name. */
  readonly name: string;
  readonly file?: string;
  readonly line?: number;
  /** Only if another item starts on the same line. */
  readonly column?: number;
  readonly endLine?: number;
  /** Its source text. */
  readonly text?: string;
  /** The modeller wrapped it in `redundant_constraint(…)` or `implied_constraint(…)`. */
  readonly claimedImplied?: boolean;
  /** The comment `% propcert: keep` asks that it never be removed. */
  readonly kept?: boolean;
  /** It adds to what the model prints, as `output_to_section` does, and is kept for that reason. */
  readonly prints?: boolean;
}

/** A wrapper whose contents one of MiniZinc's switches leaves out. `implied_constraint` counts as the first. */
export type Mark = "redundant_constraint" | "symmetry_breaking_constraint";

/** One way in which the user may compile a source. A deletion must hold in each. `{}` is the plainest. */
export interface Scenario {
  /** The data file, if there are several instances. */
  readonly instance?: string;
  /** The wrappers that MiniZinc is told to ignore. */
  readonly ignoring?: readonly Mark[];
  /** The solver library, if it is not the compiler's own. */
  readonly library?: string;
}

/** A change to a source, by the indices of its items. */
export interface Edit {
  readonly without?: readonly number[];
  /** Items to annotate `:: domain_propagation`. */
  readonly strengthen?: readonly number[];
  /** By default the source's first. */
  readonly scenario?: Scenario;
  /** The compiler's output may come from the budget's memory. That is never for a model that a theorem is about. */
  readonly mayRecall?: boolean;
  /** With `mayRecall`: no proof is expected to follow, so the compiler may be given less of its library. */
  readonly forWitness?: boolean;
}

/** A model as the user brought it, which can be flattened with any of its items left out. */
export interface Source {
  readonly items: readonly Item[];
  /**
   * True if a compiler makes the flat model, so that leaving an item out can change the rest of it.
   * Otherwise every variant has the same variables, and the constraints of the items that stay.
   */
  readonly compiled: boolean;
  /** The text of the user's model files, by the names that the items give. */
  readonly files: ReadonlyMap<string, string>;
  /** Every other file that was read: data, projects and parameter files. No output may take its place. */
  readonly otherFiles?: readonly string[];
  /** Where the user's own run is known to differ from the one that is analysed. */
  readonly notes?: readonly string[];
  /** The model before it meets its data, if it has such a form. */
  readonly families?: FamilySource;
  /** The installed MiniZinc that compiles it, if that is not the embedded one, and the profile of its solver. */
  readonly minizinc?: string;
  readonly installedProfile?: Profile;
  /** It is FlatZinc for another solver than Gecode, so a pruned file must keep its own predicates. */
  readonly forOtherSolver?: boolean;
  /** Whether other data could make another model of it. */
  readonly takesData: boolean;
  /** Why no deletion from it can be relied on, if there is a reason. */
  readonly unrepeatable?: string;
  /** Every instance with every setting of the switches that the model uses. There is at least one. */
  readonly scenarios: readonly Scenario[];
  /** Equal for sources that differ only in comments and layout. Absent if each compile may give another model. */
  readonly contentKey?: () => string;
  /** Throws `InputError` if the edited model is not valid. Calls may overlap, and then use several cores. */
  flatten(edit: Edit, budget: Budget): Promise<Model>;
}

/** The source of a model that is flat already. A constraint with no `item` serves the items that use what it defines. */
export function flatSource(
  model: Model,
  items: readonly Item[],
  files: ReadonlyMap<string, string> = new Map(),
): Source {
  return {
    items,
    compiled: false,
    files,
    takesData: false,
    scenarios: [{}],
    flatten: async ({ without = [], strengthen = [] }) => {
      if (without.length + strengthen.length === 0) return model;
      const gone = new Set<number | undefined>(without);
      const strong = new Set<number | undefined>(strengthen);
      const constraints = model.constraints
        .filter((constraint) => !gone.has(constraint.item))
        .map((constraint) => (strong.has(constraint.item) ? { ...constraint, annotation: "domain" } : constraint));
      return { ...model, constraints };
    },
  };
}

/** A scenario in words, such as "on big.dzn, with redundant_constraint ignored". Empty for the plainest. */
export function describeScenario({ instance, ignoring = [], library }: Scenario): string {
  const ignored = ignoring.length > 0 && `with ${ignoring.join(" and ")} ignored`;
  return [instance && `on ${instance}`, ignored, library && `with the library ${library}`].filter(Boolean).join(", ");
}

/** Equal for equal scenarios. */
export function scenarioKey({ instance, ignoring = [], library }: Scenario): string {
  return JSON.stringify([instance, ignoring.toSorted(), library]);
}

/** One scenario for each instance, with the switches and the library of the first. */
export function instancesAmong(scenarios: readonly Scenario[]): Scenario[] {
  const setting = (scenario: Scenario): string => scenarioKey({ ...scenario, instance: undefined });
  return scenarios.filter((scenario) => setting(scenario) === setting(scenarios[0]));
}
