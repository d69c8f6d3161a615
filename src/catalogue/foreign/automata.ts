import { and, type Expr, eq, ite, le, or, sum, within } from "../../model/expr.js";
import * as R from "../../model/ranges.js";
import { type Definition, define, unequalLengths } from "../definition.js";
import { afford, affordDepth, element, indexing, shift } from "../terms.js";

type Numbers = readonly number[];

interface Automaton {
  readonly symbols: number;
  readonly next: Numbers;
  readonly start: number;
  readonly accepting: R.Ranges;
}

/** That a deterministic automaton accepts the word, and the place in its table of each step. State 0 is dead. */
function run(word: readonly Expr[], { symbols, next, start, accepting }: Automaton): { accepts: Expr; steps: Expr[] } {
  afford(2 * word.length * next.length);
  const states: Expr[] = [start];
  const steps = word.map((symbol, i) => {
    const step = sum([states[i], symbol, -symbols], [symbols, 1, 1]);
    states.push(element(step, next));
    return step;
  });
  const alive = states.map((state) => le(1, state));
  return { accepts: and([...indexing(word, 1, symbols), ...alive, within(states[word.length], accepting)]), steps };
}

function withCost(word: readonly Expr[], automaton: Automaton, costs: Numbers, total: Expr): Expr {
  const { accepts, steps } = run(word, automaton);
  return and([accepts, eq(total, sum(steps.map((step) => element(step, costs))))]);
}

function tableProblem(
  states: number,
  symbols: number,
  start: number,
  entries: readonly (number | R.Ranges)[],
): string | undefined {
  if (states < 1 || symbols < 1 || entries.length !== states * symbols) {
    return "its table must have an entry for each state and symbol";
  }
  const exists = (entry: number | R.Ranges): boolean =>
    typeof entry === "number" ? entry >= 0 && entry <= states : R.isSubset(entry, [[0, states]]);
  return start >= 1 && start <= states && entries.every(exists) ? undefined : "it names a state that does not exist";
}

/** A decision diagram. Node 1 is its root, node 0 its end, and a node of level i tests the i-th variable. */
interface Diagram {
  readonly levels: Numbers;
  readonly from: Numbers;
  readonly labels: readonly R.Ranges[];
  readonly to: Numbers;
}

/**
 * For each edge, whether the values lead from the root along it. Undefined unless the diagram is layered, has a
 * value on each edge and, where it must be, is deterministic: solvers differ on any other.
 */
function edgesTaken(
  xs: readonly Expr[],
  { levels, from, labels, to }: Diagram,
  deterministic: boolean,
): Expr[] | undefined {
  affordDepth(2 * xs.length);
  const levelOf = (node: number): number | undefined => (node === 0 ? xs.length + 1 : levels[node - 1]);
  const isLayered = (tail: number, e: number): boolean =>
    tail >= 1 && levels[tail - 1] >= 1 && levels[tail - 1] <= xs.length && levelOf(to[e]) === levels[tail - 1] + 1;
  if (levels[0] !== 1 || !from.every(isLayered) || labels.some(({ length }) => length === 0)) return undefined;
  const used = new Map<number, R.Ranges>();
  const arriving: Expr[][] = Array.from({ length: levels.length + 1 }, (_, node) => (node === 1 ? [1] : []));
  const reached = new Map<number, Expr>();
  const taken: Expr[] = from.map(() => 0);
  for (const e of [...from.keys()].sort((a, b) => levels[from[a] - 1] - levels[from[b] - 1])) {
    const tail = from[e];
    if (deterministic && R.intersect(used.get(tail) ?? [], labels[e]).length > 0) return undefined;
    used.set(tail, R.union(used.get(tail) ?? [], labels[e]));
    if (!reached.has(tail)) reached.set(tail, or(arriving[tail]));
    taken[e] = and([reached.get(tail) as Expr, within(xs[levels[tail - 1] - 1], labels[e])]);
    arriving[to[e]].push(taken[e]);
  }
  return taken;
}

function diagramProblem(
  nodes: number,
  levels: Numbers,
  edges: number,
  ...lists: (readonly unknown[])[]
): string | undefined {
  const fits = levels.length === nodes && lists.every(({ length }) => length === edges);
  return fits ? undefined : "its arrays must have an element for each node or for each edge";
}

export const AUTOMATA: readonly Definition[] = [
  define(
    "fzn_regular_set",
    ["var int[]", "int", "set", "int[]", "int", "set"],
    (xs, _states, alphabet, next, start, accepting) => {
      if (alphabet.length !== 1) return undefined;
      const word = xs.map((x) => shift(x, 1 - R.min(alphabet)));
      return run(word, { symbols: R.size(alphabet), next, start, accepting }).accepts;
    },
    { problem: (_, states, alphabet, next, start) => tableProblem(states, R.size(alphabet), start, next) },
  ),
  define(
    "fzn_cost_regular",
    ["var int[]", "int", "int", "int[]", "int", "set", "int[]", "var int"],
    (xs, _states, symbols, next, start, accepting, costs, total) =>
      withCost(xs, { symbols, next, start, accepting }, costs, total),
    {
      problem: (_, states, symbols, next, start, _accepting, costs) =>
        tableProblem(states, symbols, start, next) ?? unequalLengths(next, costs),
    },
  ),
  define(
    "fzn_regular_nfa",
    ["var int[]", "int", "int", "set[]", "int", "set"],
    (xs, states, symbols, next, start, accepting) => {
      afford(xs.length * next.length * states);
      affordDepth(2 * xs.length);
      let possible = Array.from({ length: states }, (_, q): Expr => +(q + 1 === start));
      for (const x of xs) {
        const before = possible;
        const moves = next.map((_, k) => and([before[Math.floor(k / symbols)], eq(x, (k % symbols) + 1)]));
        possible = before.map((_, q) => or(moves.filter((_move, k) => R.contains(next[k], q + 1))));
      }
      return or(possible.filter((_, q) => R.contains(accepting, q + 1)));
    },
    { problem: (_, states, symbols, next, start) => tableProblem(states, symbols, start, next) },
  ),
  ...["fzn_mdd", "fzn_mdd_nondet"].map((name) =>
    define(
      name,
      ["var int[]", "int", "int[]", "int", "int[]", "set[]", "int[]"],
      (xs, _nodes, levels, _edges, from, labels, to) => {
        const taken = edgesTaken(xs, { levels, from, labels, to }, name === "fzn_mdd");
        return taken && or(taken.filter((_, e) => to[e] === 0));
      },
      {
        problem: (_, nodes, levels, edges, from, labels, to) => diagramProblem(nodes, levels, edges, from, labels, to),
      },
    ),
  ),
  define(
    "fzn_cost_mdd",
    ["var int[]", "int", "int[]", "int", "int[]", "set[]", "int[]", "int[]", "var int"],
    (xs, _nodes, levels, _edges, from, labels, costs, to, total) => {
      const taken = edgesTaken(xs, { levels, from, labels, to }, true);
      // MiniZinc's decomposition fails outright if a node has no edge into it or none out of it.
      const [tails, heads] = [new Set(from), new Set([1, ...to])];
      if (!taken || levels.some((_, i) => !tails.has(i + 1) || !heads.has(i + 1))) return undefined;
      return and([or(taken.filter((_, e) => to[e] === 0)), eq(total, sum(taken.map((is, e) => ite(is, costs[e], 0))))]);
    },
    {
      problem: (_, nodes, levels, edges, from, labels, costs, to) =>
        diagramProblem(nodes, levels, edges, from, labels, costs, to),
    },
  ),
];
