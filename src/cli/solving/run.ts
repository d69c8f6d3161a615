import { isForeign } from "../../catalogue/foreign/index.js";
import { meaning } from "../../catalogue/index.js";
import type { Budget } from "../../model/budget.js";
import { InputError, OutOfTime } from "../../model/errors.js";
import { substitute } from "../../model/expr.js";
import { type Constraint, FORMULA, type Model, scope } from "../../model/model.js";
import type { Source } from "../../model/source.js";
import { printable } from "../../report/style.js";
import { type CommonOptions, defaultProfile, load, printJson, startBudget } from "../shared.js";
import { outputItemPrinter, type Printer, plainPrinter } from "./printer.js";

export interface SolveOptions extends CommonOptions {
  readonly allSolutions?: boolean;
  readonly numSolutions?: number;
  readonly intermediate?: boolean;
  readonly freeSearch?: boolean;
  readonly randomSeed?: number;
  readonly statistics?: boolean;
  /** In milliseconds. */
  readonly t?: number;
  readonly outputItem?: boolean;
  readonly skipRedundant?: boolean;
  readonly solver: string;
  readonly nodeLimit?: number;
}

/** With the solutions, this is what `--json` prints, whichever solver ran. */
interface Outcome {
  readonly status: keyof typeof LAST_LINE;
  readonly objective?: number;
  readonly statistics: Readonly<Record<string, number | undefined>>;
}

const LAST_LINE = {
  complete: "==========\n",
  satisfied: "",
  unsatisfiable: "=====UNSATISFIABLE=====\n",
  unknown: "=====UNKNOWN=====\n",
} as const;

function write(text: string): void {
  if (text !== "") process.stdout.write(text);
}

/** Whether each solution is printed as it comes, and not only the last. */
function printsEach({ goal }: Model, { allSolutions, numSolutions, intermediate }: SolveOptions): boolean {
  return allSolutions === true || numSolutions !== undefined || (intermediate === true && goal.kind !== "satisfy");
}

async function solveBuiltin(model: Model, options: SolveOptions, printer: Printer, budget: Budget): Promise<Outcome> {
  const { solveModel } = await import("../../engine/solve.js");
  const { formatSolution } = await import("../../engine/solution.js");
  const each = printsEach(model, options);
  let unshown: Parameters<typeof formatSolution>[1] | undefined;
  try {
    const { status, solution, statistics, warnings } = await solveModel(model, {
      all: options.allSolutions,
      solutionLimit: options.numSolutions,
      freeSearch: options.freeSearch,
      seed: options.randomSeed,
      nodeLimit: options.nodeLimit,
      propagation: options.profile === "ideal" ? "domain" : "native",
      budget,
      onSolution: (found) => {
        if (each) printer.add(formatSolution(model.outputs, found));
        else unshown = found;
      },
    });
    for (const warning of warnings) process.stderr.write(`warning: ${printable(warning)}\n`);
    return { status, objective: solution?.objective, statistics: { ...statistics } };
  } finally {
    // The best solution so far is shown even if the search is interrupted.
    if (unshown) printer.add(formatSolution(model.outputs, unshown));
  }
}

/** A predicate that Gecode lacks becomes the formula of its meaning, which is written out in FlatZinc's own. */
function withoutForeignPredicates(model: Model): Model {
  const spellOut = (constraint: Constraint): Constraint => {
    const holds = isForeign(constraint.predicate) ? meaning(constraint, (v) => model.variables[v].domain) : undefined;
    if (holds === undefined) return constraint;
    const places = new Map(scope(constraint).map((v, place) => [v, place]));
    const formula = substitute(holds, (leaf) => ({ ...leaf, v: places.get(leaf.v) as number }));
    return { predicate: FORMULA, args: [Array.from(places.keys(), (v) => ({ v }))], formula, item: constraint.item };
  };
  return { ...model, constraints: model.constraints.map(spellOut) };
}

async function solveElsewhere(model: Model, options: SolveOptions, printer: Printer, budget: Budget): Promise<Outcome> {
  const { runGecode } = await import("../../solvers/gecode/run.js");
  const { solver, nodeLimit } = options;
  const { status, statistics } = await runGecode(withoutForeignPredicates(model), {
    solver,
    all: printsEach(model, options),
    nodeLimit,
    budget,
    onSolution: (text) => printer.add(text && `${text}\n`),
  });
  return { status, statistics };
}

function formatStatistics({ objective, statistics }: Outcome): string {
  const lines = Object.entries({ ...statistics, objective }).flatMap(([name, value]) =>
    value === undefined
      ? []
      : [`%%%mzn-stat: ${name}=${Number.isInteger(value) ? value : value.toFixed(6).replace(/\.?0+$/, "")}\n`],
  );
  return `${lines.join("")}%%%mzn-stat-end\n`;
}

/** Whether the solver is one that MiniZinc knows by name, and not a FlatZinc program or Gecode. */
function isMiniZincs({ solver, minizinc }: SolveOptions): boolean {
  return solver === "chuffed" || (minizinc !== undefined && !/^(builtin$|gecode$|fzn-)|[\\/]/.test(solver));
}

async function loadOneInstance(files: readonly string[], options: SolveOptions, budget: Budget): Promise<Source> {
  const source = await load(files, { ...options, budget });
  if (source.scenarios.some(({ instance }) => instance !== source.scenarios[0].instance)) {
    throw new InputError("the project has several data files; name the one to solve after it");
  }
  return source;
}

async function prepare(
  files: readonly string[],
  options: SolveOptions,
  emit: (text: string) => void,
  budget: Budget,
): Promise<[Model, Printer]> {
  const source = await loadOneInstance(files, options, budget);
  if (options.skipRedundant) {
    const { withoutRedundant } = await import("./skipping.js");
    const [model, saving] = await withoutRedundant(source, options.profile ?? "gecode", options.cache, budget);
    process.stderr.write(`note: ${printable(saving)}\n`);
    return [model, plainPrinter(emit)];
  }
  if (!options.outputItem) return [await source.flatten({}, budget), plainPrinter(emit)];
  const compilations = (await import("../../minizinc/load.js")).compilationsOf(source);
  if (!compilations) throw new InputError("only a MiniZinc model has an output item");
  const { withOutputItem } = await import("../../minizinc/projects/output-item.js");
  const printing = await withOutputItem(compilations, source.otherFiles ?? [], budget);
  return [printing.model, outputItemPrinter(printing, emit)];
}

export async function runSolve(files: string[], given: SolveOptions): Promise<void> {
  const limits = [given.timeLimit, given.t ? given.t / 1000 : undefined].filter((limit) => limit !== undefined);
  const timeLimit = limits.length > 0 ? Math.min(...limits) : undefined;
  const options: SolveOptions = { ...given, timeLimit, profile: given.profile ?? defaultProfile(files) };
  const isBuiltin = options.solver === "builtin";
  if (!isBuiltin && (options.numSolutions !== undefined || options.freeSearch || options.randomSeed !== undefined)) {
    throw new InputError("-n, -f and -r are for the built-in solver");
  }
  if (options.skipRedundant && (options.outputItem || isMiniZincs(options))) {
    throw new InputError("--skip-redundant is for the built-in solver and Gecode, without --output-item");
  }
  const budget = startBudget(options);
  const solutions: string[] = [];
  const emit = (text: string): unknown =>
    options.json ? solutions.push(text.trimEnd()) : write(`${text}----------\n`);
  const run = async (): Promise<Outcome> => {
    if (isMiniZincs(options)) {
      const { solveWithMiniZinc } = await import("./other-solvers.js");
      const read = (): Promise<Source> => loadOneInstance(files, { ...options, minizinc: undefined }, budget);
      const { status, statistics, solutions: printed } = await solveWithMiniZinc(read, options, budget);
      for (const text of printed) emit(text && `${text}\n`);
      return { status, statistics };
    }
    const [model, printer] = await prepare(files, options, emit, budget);
    return (isBuiltin ? solveBuiltin : solveElsewhere)(model, options, printer, budget).finally(printer.finish);
  };
  const outcome = await run().catch((error: unknown): Outcome => {
    if (error instanceof OutOfTime) return { status: "unknown", statistics: {} };
    throw error;
  });
  const { status, ...rest } = outcome;
  if (options.json) printJson({ status, solutions, ...rest });
  else write(LAST_LINE[status] + (options.statistics ? formatStatistics(outcome) : ""));
}
