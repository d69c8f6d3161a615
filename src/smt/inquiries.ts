/** Questions to Z3 about all data. They guide the search, and `analyze` also has `decideAlone` check what it finds. */
import { type Limits, Unfinished } from "../model/limits.js";
import { type Answer, checkWith, inTurn, UNAVAILABLE } from "./solver.js";

/**
 * Decides a script and then puts a question, `(get-unsat-core)` or `(get-value ...)`. The reply is empty if the answer
 * gives none. No proof rests on it.
 */
export async function inquire(
  script: string,
  question: string,
  budget: Limits,
  effort: number,
): Promise<{ answer: Answer; reply: string }> {
  const text = await inTurn(`(push)\n${script}\n${checkWith(effort)}${question}(pop)\n`, budget);
  const [first, ...rest] = text.replace(UNAVAILABLE, "").split("\n");
  const isSound = (first === "sat" || first === "unsat") && !rest.some((line) => line.startsWith("(error"));
  return isSound ? { answer: first, reply: rest.join(" ") } : { answer: "unknown", reply: "" };
}

/** These suit small linear scripts with many functions. Options are global, so each is set back to its default. */
const LINEAR_OPTIONS = "(set-option :smt.arith.solver 2)(set-option :smt.relevancy 0)";
const DEFAULT_OPTIONS = "(set-option :smt.arith.solver 6)(set-option :smt.relevancy 2)";

export interface Outcome {
  readonly answer: Answer;
  /** If it is unsatisfiable: the names of assertions that are so together with the unnamed ones. */
  readonly core: readonly string[];
  /** The work that it took, in Z3's own units. */
  readonly effort: number;
}

/** Decides a script of linear arithmetic with functions. The outcome does not depend on what Z3 was asked before. */
export async function decideAlone(script: string, budget: Limits, effort: number): Promise<Outcome> {
  const options = `(set-option :produce-unsat-cores true)${LINEAR_OPTIONS}`;
  const commands = `${options}(push)\n${script}\n${checkWith(effort)}(get-info :rlimit)(get-unsat-core)${DEFAULT_OPTIONS}`;
  const text = (await inTurn(commands, budget, true)).replace(UNAVAILABLE, "");
  const [, answer, count, core = ""] =
    /^(sat|unsat|unknown)\s+\(:rlimit (\d+)\)\s*(?:\(([\w\s]*)\))?$/.exec(text) ?? [];
  if (!answer) throw new Unfinished(`Z3 reported: ${text}`);
  return { answer: answer as Answer, core: core.match(/\w+/g) ?? [], effort: Number(count) };
}
