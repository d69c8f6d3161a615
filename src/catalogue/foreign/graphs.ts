/** Constraints on a subgraph, which has a Boolean for each node and each edge of a fixed graph. */
import { and, type Expr, eq, implies, le, ne, not, or, sum } from "../../model/expr.js";
import { type Definition, define } from "../definition.js";
import { afford, affordDepth } from "../terms.js";

type Numbers = readonly number[];

interface Graph {
  readonly from: Numbers;
  readonly to: Numbers;
  readonly nodes: readonly Expr[];
  readonly edges: readonly Expr[];
}

const reversed = (graph: Graph): Graph => ({ ...graph, from: graph.to, to: graph.from });

function bothWays({ from, to, nodes, edges }: Graph): Graph {
  return { from: [...from, ...to], to: [...to, ...from], nodes, edges: [...edges, ...edges] };
}

function isSubgraph({ from, to, nodes, edges }: Graph): Expr {
  return and(edges.flatMap((edge, e) => [le(edge, nodes[from[e] - 1]), le(edge, nodes[to[e] - 1])]));
}

/** That a source is chosen, and that every chosen node can be reached from it. At most one of `sources` holds. */
function spreadsFrom(sources: readonly Expr[], graph: Graph): Expr {
  const { from, to, nodes, edges } = graph;
  afford(3 * nodes.length * (edges.length + nodes.length));
  affordDepth(2 * nodes.length);
  const entering = nodes.map((_, v) => [...to.keys()].filter((e) => to[e] === v + 1));
  let reached = sources;
  for (let round = 1; round < nodes.length; round++) {
    const before = reached;
    reached = before.map((already, v) =>
      or([already, ...entering[v].map((e) => and([edges[e], before[from[e] - 1]]))]),
    );
  }
  const rooted = or(nodes.map((node, v) => and([node, sources[v]])));
  return and([isSubgraph(graph), rooted, ...nodes.map((node, v) => implies(node, reached[v]))]);
}

const at = (root: Expr, { nodes }: Graph): Expr[] => nodes.map((_, v) => eq(root, v + 1));
const dreachable = (graph: Graph, root: Expr): Expr => spreadsFrom(at(root, graph), graph);
const reachable = (graph: Graph, root: Expr): Expr => dreachable(bothWays(graph), root);
const hasTreeSize = ({ nodes, edges }: Graph): Expr => eq(sum([...edges, 1]), sum(nodes));
const dtree = (graph: Graph, root: Expr): Expr => and([dreachable(graph, root), hasTreeSize(graph)]);
const tree = (graph: Graph, root: Expr): Expr => and([reachable(graph, root), hasTreeSize(graph)]);
const dpath = (graph: Graph, start: Expr, end: Expr): Expr => and([dtree(graph, start), dtree(reversed(graph), end)]);
const unrootedTree = (graph: Graph): Expr => and([connected(graph), hasTreeSize(graph)]);

function connected(graph: Graph): Expr {
  const { nodes } = graph;
  afford(nodes.length * nodes.length);
  return spreadsFrom(
    nodes.map((node, v) => and([node, not(or(nodes.slice(0, v)))])),
    bothWays(graph),
  );
}

function dconnected(graph: Graph): Expr {
  const { nodes, edges } = graph;
  afford(3 * nodes.length * nodes.length * (edges.length + nodes.length));
  return or(
    nodes.map((_, root) =>
      spreadsFrom(
        nodes.map((_node, v) => +(v === root)),
        graph,
      ),
    ),
  );
}

/** As in MiniZinc's decomposition, an edge must enter a chosen node, but may leave one that is not chosen. */
function acyclic({ from, to, nodes, edges }: Graph): Expr {
  afford(3 * nodes.length * (edges.length + nodes.length));
  affordDepth(2 * nodes.length);
  const entering = nodes.map((_, v) => [...to.keys()].filter((e) => to[e] === v + 1));
  // After k rounds, this says of each node that a walk of k edges ends there. Only a cycle allows one edge per node.
  let endsWalk: readonly Expr[] = nodes.map(() => 1);
  for (let round = 0; round < nodes.length; round++) {
    const before = endsWalk;
    endsWalk = entering.map((incoming) => or(incoming.map((e) => and([edges[e], before[from[e] - 1]]))));
  }
  return and([...edges.map((edge, e) => le(edge, nodes[to[e] - 1])), not(or(endsWalk))]);
}

/** A tree in which each node has an edge towards each end that it is not. */
function path(graph: Graph, start: Expr, end: Expr): Expr {
  const { to, edges } = bothWays(graph);
  const hasDegree = graph.nodes.map((node, v) =>
    implies(node, eq(sum(edges.filter((_, e) => to[e] === v + 1)), sum([ne(start, v + 1), ne(end, v + 1)]))),
  );
  return and([tree(graph, start), or(at(end, graph).map((here, v) => and([here, graph.nodes[v]]))), ...hasDegree]);
}

/**
 * How a predicate lists its arguments: perhaps the numbers of nodes and edges, then the ends of the edges, perhaps
 * their weights, its `roots`, the nodes (unless it is `spanning`), the edges, and the total weight if it has weights.
 */
interface Form {
  readonly roots?: 1 | 2;
  readonly weighted?: boolean;
  readonly spanning?: boolean;
}

function graphPredicate(
  name: string,
  sized: boolean,
  form: Form,
  holds: (graph: Graph, ...roots: Expr[]) => Expr,
): Definition {
  const { roots = 0, weighted = false, spanning = false } = form;
  const slots = [
    ...(sized
      ? ([
          ["nodeCount", "int"],
          ["edgeCount", "int"],
        ] as const)
      : []),
    ...([
      ["from", "int[]"],
      ["to", "int[]"],
    ] as const),
    ...(weighted ? ([["weights", "int[]"]] as const) : []),
    ...(
      [
        ["start", "var int"],
        ["end", "var int"],
      ] as const
    ).slice(0, roots),
    ...(spanning ? [] : ([["nodes", "var bool[]"]] as const)),
    ["edges", "var bool[]"] as const,
    ...(weighted ? ([["total", "var int"]] as const) : []),
  ];
  type Named = Omit<Graph, "nodes"> &
    Partial<Graph & { nodeCount: number; edgeCount: number; weights: Numbers }> &
    Record<"start" | "end" | "total", Expr>;
  const read = (terms: readonly unknown[]): Named =>
    Object.fromEntries(slots.map(([key], i) => [key, terms[i]])) as unknown as Named;
  return define(
    name,
    slots.map(([, type]) => type),
    (...terms) => {
      const { from, to, edges, nodes, nodeCount = 0, weights, start, end, total } = read(terms);
      afford(nodeCount);
      const shape = holds({ from, to, edges, nodes: nodes ?? Array.from({ length: nodeCount }, () => 1) }, start, end);
      return weights ? and([shape, eq(total, sum(edges, weights))]) : shape;
    },
    {
      problem: (...terms) => {
        const {
          from,
          to,
          edges,
          nodes,
          nodeCount = nodes?.length ?? 0,
          edgeCount = edges.length,
          weights = from,
        } = read(terms);
        const fits = [from, to, edges, weights].every(({ length }) => length === edgeCount);
        if (!fits || (nodes && nodes.length !== nodeCount))
          return "its arrays must have an element for each node or for each edge";
        return [...from, ...to].every((v) => v >= 1 && v <= nodeCount)
          ? undefined
          : "an edge ends at a node that does not exist";
      },
    },
  );
}

/** MiniZinc has these with the two sizes and, for nodes of an enumerated type, without. */
const IN_BOTH_FORMS: readonly (readonly [string, Form, (graph: Graph, ...roots: Expr[]) => Expr])[] = [
  ["fzn_subgraph", {}, isSubgraph],
  ["fzn_reachable", { roots: 1 }, reachable],
  ["fzn_dreachable", { roots: 1 }, dreachable],
  ["fzn_tree", { roots: 1 }, tree],
  ["fzn_dtree", { roots: 1 }, dtree],
  ["fzn_path", { roots: 2 }, path],
  ["fzn_dpath", { roots: 2 }, dpath],
  ["fzn_bounded_path", { roots: 2, weighted: true }, path],
  ["fzn_bounded_dpath", { roots: 2, weighted: true }, dpath],
];

export const GRAPHS: readonly Definition[] = [
  ...IN_BOTH_FORMS.flatMap(([name, form, holds]) =>
    [true, false].map((sized) => graphPredicate(name, sized, form, holds)),
  ),
  graphPredicate("fzn_dag", false, {}, acyclic),
  graphPredicate("fzn_connected", false, {}, connected),
  graphPredicate("fzn_dconnected", false, {}, dconnected),
  graphPredicate("fzn_steiner", true, { weighted: true }, unrootedTree),
  graphPredicate("fzn_dsteiner", true, { roots: 1, weighted: true }, dtree),
  graphPredicate("fzn_wst", true, { weighted: true, spanning: true }, unrootedTree),
  graphPredicate("fzn_dwst", true, { roots: 1, weighted: true, spanning: true }, dtree),
];
