/** MiniZinc's globals on graphs. A Boolean for each node and for each edge picks a subgraph of a fixed graph. */
import type { ArgumentSampler } from "../../../catalogue/samples/index.js";
import type { Argument, Operand } from "../../../model/model.js";
import { pairsOf } from "../../../model/partition.js";
import type { Form } from "../form.js";
import { allWithin, defineGlobal, sameLength, total } from "./definition.js";
import type { Written } from "./write.js";

/** Nodes count from 1. */
type Graph = [from: number[], to: number[], nodes: number[], edges: number[]];
type Edge = readonly [from: number, to: number];

/** The chosen nodes and edges. Undefined if an edge is chosen without both of its ends. */
function subgraphOf([from, to, nodes, edges]: Graph): { nodes: number[]; edges: Edge[] } | undefined {
  const chosen = from.map((tail, e): Edge => [tail, to[e]]).filter((_, e) => edges[e]);
  if (!chosen.flat().every((node) => nodes[node - 1])) return undefined;
  return { nodes: nodes.flatMap((isChosen, i) => (isChosen ? [i + 1] : [])), edges: chosen };
}

function reached(starts: readonly number[], edges: readonly Edge[], directed: boolean): Set<number> {
  const seen = new Set(starts);
  for (const node of seen) {
    for (const [tail, head] of edges) {
      if (tail === node) seen.add(head);
      if (head === node && !directed) seen.add(tail);
    }
  }
  return seen;
}

function isReachable(graph: Graph, root: number, directed: boolean): boolean {
  const part = subgraphOf(graph);
  return part?.nodes.includes(root) === true && reached([root], part.edges, directed).size === part.nodes.length;
}

function isTree(graph: Graph, root: number, directed: boolean): boolean {
  return total(graph[3]) === total(graph[2]) - 1 && isReachable(graph, root, directed);
}

/** A tree from the source is a path to the sink if no other node has just one edge. */
function isPath(graph: Graph, source: number, sink: number, directed: boolean): boolean {
  const part = subgraphOf(graph);
  if (!part?.nodes.includes(sink) || !isTree(graph, source, directed)) return false;
  const ends = [...part.edges.flat(), source, sink];
  return part.nodes.every((node) => ends.filter((end) => end === node).length === 2);
}

function fromSomeRoot(graph: Graph, holds: (root: number) => boolean): boolean {
  return graph[2].some((_, i) => holds(i + 1));
}

/** The library leaves open what a loop or a second edge between two nodes means, so there are none. */
function isSimple([from, to, nodes, edges]: Graph, directed: boolean): boolean {
  const keys = from.map((tail, e) => `${directed || tail < to[e] ? [tail, to[e]] : [to[e], tail]}`);
  const fits = sameLength(from, to, edges) && allWithin([...from, ...to], 1, nodes.length);
  return fits && new Set(keys).size === keys.length && from.every((tail, e) => tail !== to[e]);
}

interface Sample {
  /** The four arguments of a `Graph`. */
  readonly graph: Argument[];
  node(): Operand;
  /** A weight for each edge, and a variable for their sum. */
  weights(): Argument[];
}

function sampleGraph(sampler: ArgumentSampler, directed: boolean, allNodes: boolean = false): Sample {
  const size = sampler.int(3, 4);
  const pairs = pairsOf(sampler.many((i) => i + 1, size));
  const turned = pairs.map(([a, b]) => [b, a]);
  const possible = directed ? [...pairs, ...turned] : pairs.map((pair, i) => (sampler.bool() ? pair : turned[i]));
  const edges = sampler.some(possible, sampler.int(size - 1, size + 1));
  const nodes = sampler.many(() => (allNodes || sampler.chance(0.25) ? true : sampler.boolVar()), size);
  return {
    graph: [edges.map(([tail]) => tail), edges.map(([, head]) => head), nodes, edges.map(() => sampler.boolVar())],
    node: () => (sampler.bool() ? sampler.int(1, size) : sampler.intVar(1, size)),
    weights: () => [edges.map(() => sampler.int(0, 2)), sampler.intVar(0, 4)],
  };
}

/** The library's older signature, which every version has: the numbers of nodes and edges come first. */
function sized(name: string, [from, to, nodes, edges]: Written[], middle: Written[], ...last: Written[]): string {
  return `${name}(${[nodes.length, edges.length, from, to, ...middle, nodes, edges, ...last].join(", ")})`;
}

function graphGlobals(directed: boolean): Form[] {
  const d = directed ? "d" : "";
  const isValid = (from: number[], to: number[], nodes: number[], edges: number[]): boolean =>
    isSimple([from, to, nodes, edges], directed);
  const isValidWeighted = (...[from, to, nodes, edges, weights]: [...Graph, number[], ...number[]]): boolean =>
    isValid(from, to, nodes, edges) && sameLength(edges, weights) && allWithin(weights, 0);
  const sample =
    (more: (drawn: Sample) => Argument[]) =>
    (sampler: ArgumentSampler): Argument[] => {
      const drawn = sampleGraph(sampler, directed);
      return [...drawn.graph, ...more(drawn)];
    };
  const rooted = (name: string, holds: typeof isTree): Form =>
    defineGlobal<[...Graph, number]>(`${d}${name}`, {
      include: name,
      isValid,
      sample: sample(({ node }) => [node()]),
      holds: (from, to, nodes, edges, root) => holds([from, to, nodes, edges], root, directed),
      write: (...args) => sized(`${d}${name}`, args, [args[4]]),
    });
  return [
    rooted("reachable", isReachable),
    rooted("tree", isTree),
    defineGlobal<Graph>(`${d}connected`, {
      include: "connected",
      isValid,
      sample: sample(() => []),
      holds: (...graph) => fromSomeRoot(graph, (root) => isReachable(graph, root, directed)),
    }),
    defineGlobal<[...Graph, number, number]>(`${d}path`, {
      include: "path",
      isValid,
      sample: sample(({ node }) => [node(), node()]),
      holds: (from, to, nodes, edges, source, sink) => isPath([from, to, nodes, edges], source, sink, directed),
      write: (...args) => sized(`${d}path`, args, args.slice(4)),
    }),
    defineGlobal<[...Graph, number[], number, number, number]>(`bounded_${d}path`, {
      include: "bounded_path",
      isValid: isValidWeighted,
      sample: sample(({ node, weights }) => [...weights(), node(), node()]),
      holds: (from, to, nodes, edges, weights, cost, source, sink) =>
        cost === total(edges, weights) && isPath([from, to, nodes, edges], source, sink, directed),
      write: (...args) => sized(`bounded_${d}path`, args, [args[4], args[6], args[7]], args[5]),
    }),
    defineGlobal<[...Graph, number[], number, ...number[]]>(`${d}steiner`, {
      include: "steiner",
      isValid: isValidWeighted,
      sample: sample(({ node, weights }) => [...weights(), ...(directed ? [node()] : [])]),
      holds(from, to, nodes, edges, weights, cost, given) {
        const graph: Graph = [from, to, nodes, edges];
        const isRoot = (root: number): boolean => (!directed || root === given) && isTree(graph, root, directed);
        return cost === total(edges, weights) && fromSomeRoot(graph, isRoot);
      },
      write: (...args) => sized(`${d}steiner`, args, [args[4], ...args.slice(6)], args[5]),
    }),
  ];
}

export const GRAPH_GLOBALS: readonly Form[] = [
  ...graphGlobals(false),
  ...graphGlobals(true),
  // The library's text and its decomposition differ on an edge whose end is not chosen, so every node is.
  defineGlobal<Graph>("dag", {
    isValid: (...graph) => isSimple(graph, true) && allWithin(graph[2], 1),
    sample: (sampler) => sampleGraph(sampler, true, true).graph,
    holds(...graph) {
      const edges = subgraphOf(graph)?.edges ?? [];
      return edges.every(([tail, head]) => !reached([head], edges, true).has(tail));
    },
  }),
];
