import { traitsOf } from "../../catalogue/index.js";
import { checkImplication } from "../../kernel/implication.js";
import { LemmaLayout } from "../../kernel/layout.js";
import type { DomainOf } from "../../kernel/network.js";
import { type Piece, piecesOf } from "../../kernel/piece.js";
import type { Implication } from "../../kernel/proof.js";
import { Rejected } from "../../kernel/rejection.js";
import { type Atom, isSetAtom } from "../../model/atom.js";
import { BOOLEAN, isBoolean } from "../../model/domain.js";
import { and, type Expr } from "../../model/expr.js";
import * as R from "../../model/ranges.js";
import { reaches } from "../../model/strength.js";
import { type Cluster, type Part, type Port, portKey, variableOf } from "../normal/cluster.js";
import { definitionsOf } from "../rules/definitions.js";
import { Draft, type PartOf } from "./draft.js";
import { unsignedKey } from "./premise-index.js";
import type { Task } from "./task.js";
import { Trial } from "./trials.js";

const WIDEST_DERIVED = 2000;
/** How many variables, links and pieces of a lemma are laid out in a unit of the budget's work. */
const VARIABLES_PER_WORK = 50;

/** An outer variable of a piece, as equivalences from atoms on its port to atoms on the other side of a channel. */
type Derivation = readonly [variable: number, links: readonly (readonly [Atom<Port>, Atom<Port>])[]];

/** How the premises can see an atom of the model: on its variable, on a port that is that atom, or not at all. */
function seenBy(ports: ReadonlyMap<string, Port>, atom: Atom<string>): Atom<Port> | undefined {
  const port = ports.get(unsignedKey(atom));
  if (port !== undefined) return [port, port[1] === atom[1] ? "=" : "!=", 1];
  return ports.has(portKey(atom[0])) ? atom : undefined;
}

/** Reads each outer variable that the premises lack through the channels, where that is possible. */
function derivations({ available, ports: goalPorts }: Task, piece: Piece, by: readonly PartOf[]): Derivation[] {
  const ports = new Map(by.flatMap(([cluster]) => cluster.ports).map((port) => [unsignedKey(port), port]));
  const isWide = (atom: Atom<string>): boolean =>
    !isSetAtom(atom) && !isBoolean(available.domains.get(atom[0]) ?? BOOLEAN);
  const flags = piece.leaves.slice(0, piece.outer).map((leaf): [Atom<Port>, Atom<string>] | undefined => {
    const port = goalPorts[leaf.v];
    if (typeof port !== "string") return [[port, "=", 1], port];
    const atom: Atom<string> | undefined = leaf.op === "member" ? [port, "in", leaf.element] : undefined;
    return atom && [atom, atom];
  });
  const popularity = new Map<string, number>();
  for (const flag of flags) {
    for (const [name] of flag ? available.links.classOf(flag[1]) : [])
      popularity.set(name, (popularity.get(name) ?? 0) + 1);
  }
  return flags.flatMap((flag, v): Derivation[] => {
    const port = goalPorts[piece.leaves[v].v];
    if (String(ports.get(unsignedKey(port))) === String(port)) return [];
    if (flag) {
      const options = available.links
        .classOf(flag[1])
        .toSorted((a, b) => (popularity.get(b[0]) ?? 0) - (popularity.get(a[0]) ?? 0));
      const source = options.map((atom) => seenBy(ports, atom)).find(Boolean) ?? options.find(isWide);
      return source && String(source) !== String(flag[0]) ? [[v, [[flag[0], source]]]] : [];
    }
    const values = piece.values[v];
    if (typeof port !== "string" || R.size(values) > WIDEST_DERIVED || R.equal(values, BOOLEAN.values)) return [];
    const links = R.toValues(values).flatMap((value): [Atom<Port>, Atom<Port>][] => {
      const own: Atom<string> = [port, "=", value];
      const source = available.links
        .classOf(own)
        .map((atom) => seenBy(ports, atom))
        .find(Boolean);
      return source ? [[own, source]] : [];
    });
    return links.length === R.size(values) ? [[v, links]] : [];
  });
}

function writer(task: Task, i: number, by: readonly PartOf[], relaxed: boolean): (draft: Draft) => Implication {
  const derived = derivations(task, task.pieces[i], by);
  const definitions = definitionsOf(task.pieces[i]);
  return (draft) => ({
    kind: "implication",
    by: by.map((part) => draft.part(part)),
    derived: derived.map(([v, links]) => {
      const atoms = links.map(([own, source]) => {
        draft.link([own, source]);
        return draft.atom([{ port: source[0] }, source[1], source[2]]);
      });
      return [v, atoms];
    }),
    definitions,
    relaxed,
  });
}

/** Takes any premises for a tree, to find out which of them matter. */
class AnyShape extends LemmaLayout {
  override conjunction(by: readonly number[], _: DomainOf): Expr {
    return and(by.map((index) => this.meaning(this.premise(index))));
  }
}

/** Which of the pieces the parts imply, by the side conditions that the kernel would build. */
async function implied(
  task: Task,
  writers: ReadonlyMap<number, (draft: Draft) => Implication>,
  Kind: typeof LemmaLayout = LemmaLayout,
): Promise<number[]> {
  const lemma = new Draft(task.available.domains, task.goal).finish((draft) =>
    [...writers.values()].map((write) => write(draft)),
  );
  const numbers = [...writers.keys()];
  const { trials, budget } = task.tools;
  budget.spend((lemma.variables.length + lemma.links.length + task.pieces.length) / VARIABLES_PER_WORK);
  const tried = numbers.map(() => new Trial(budget));
  try {
    const layout = new Kind(lemma, budget);
    const pieces = piecesOf(layout);
    for (const [at, i] of numbers.entries()) checkImplication(layout, pieces[i], lemma.proof[at], tried[at]);
  } catch (error) {
    if (error instanceof Rejected) return [];
    throw error;
  }
  const proved: number[] = [];
  for (const [at, i] of numbers.entries())
    if (await trials.succeeds(tried[at], budget, Kind === AnyShape)) proved.push(i);
  return proved;
}

/** Whether it says that the cells of its one array differ, and has no other argument. */
export function isPlainAllDifferent(part: Part): boolean {
  return part.args.length === 1 && traitsOf(part).allDifferent === true;
}

/** Plans those of the pieces that the parts imply. Unless `crossing`, only where no channel is needed for that. */
export async function planByImplication(
  task: Task,
  by: readonly PartOf[],
  crossing: boolean,
  pieces: readonly number[] = task.open,
): Promise<void> {
  const counts = by.some(([{ shape }, part]) => isPlainAllDifferent(shape.parts[part]));
  let left = pieces.filter(
    (i) => crossing || derivations(task, task.pieces[i], by).every(([, links]) => links.every(isOwn)),
  );
  for (const relaxed of counts ? [true, false] : [false]) {
    if (left.length === 0) return;
    const writers = new Map(left.map((i) => [i, writer(task, i, by, relaxed)]));
    const done = new Set(await implied(task, writers));
    for (const [i, write] of writers) if (done.has(i)) task.plans[i] = { write, cites: by };
    left = left.filter((i) => !done.has(i));
  }
}

/** Whether the two sides are one atom of the model, once as a port and once on its variable. */
function isOwn([[a], [b]]: Derivation[1][number]): boolean {
  return variableOf(a) === variableOf(b);
}

/** The parts of a cluster that an implication can use. */
export function strongParts(cluster: Cluster): PartOf[] {
  return cluster.shape.parts.flatMap((part, i): PartOf[] => (reaches(part, "domain") ? [[cluster, i]] : []));
}

/** Plans each open piece that a tree among the candidates implies. The earlier candidates are preferred. */
export async function planByTree(task: Task, candidates: readonly PartOf[]): Promise<void> {
  for (const i of task.open) {
    const suffices = async (by: readonly PartOf[]): Promise<boolean> =>
      (await implied(task, new Map([[i, writer(task, i, by, false)]]), AnyShape)).length > 0;
    const kept: PartOf[] = [];
    let rest = candidates;
    if (!(await suffices(rest))) return;
    while (rest.length > 0 && !(await suffices(kept))) {
      // The shortest prefix that suffices ends in a part that is needed.
      let [short, enough] = [0, rest.length];
      while (enough - short > 1) {
        const middle = (short + enough) >> 1;
        if (await suffices([...kept, ...rest.slice(0, middle)])) enough = middle;
        else short = middle;
      }
      kept.push(rest[enough - 1]);
      rest = rest.slice(0, enough - 1);
    }
    await planByImplication(task, kept, true, [i]);
    if (!task.plans[i]) return;
  }
}
