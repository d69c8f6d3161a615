/*
 * When a deletion cannot change what an order-dependent propagator sees.
 *
 * Gecode keeps a queue for each cost, and runs a propagator only while all cheaper queues are empty. So one that has
 * its queue to itself starts each turn from the fixpoint of the cheaper ones, in whatever order those ran.
 */
import { type Constraint, isArray, isRef, type Model, type Operand, scope } from "../../../model/model.js";
import { Partition } from "../../../model/partition.js";
import type { Assessment, Turns } from "../../solver.js";

/** Gecode's queues, from the cheapest. `fast` is all those up to a linear cost with a low factor. */
type Queue = "fast" | "linear" | "quadratic";

const FAST: readonly RegExp[] = [
  /^int_(eq|ne|le|lt|negate|abs|times|min|max|div|mod)(_reif|_imp)?$/,
  /^(bool_.*|bool2int|array_bool_(and|or|xor)(_imp)?|set_in(_reif|_imp)?)$/,
  /^(array_(int|bool)_(element|lq|lt)|(in|de)creasing_(int|bool)|count|at_(least|most)_int|precede)$/,
];
const FAST_BELOW_DOMAIN = /^(int_(lin_\w+|plus|minus)|array_int_m(in|ax)imum)$/;
const LINEAR = /^(array_var_(int|bool)_element|regular)$/;

const asksForDomain = ({ annotation }: Constraint): boolean => annotation?.startsWith("domain") ?? false;
const lengthOf = ({ args }: Constraint): number => args.find(isArray)?.length ?? 0;

/** The dearest queue that a monotonic propagator is ever in, if it is one of the first two. */
function cheapQueue(constraint: Constraint): Queue | undefined {
  const { predicate } = constraint;
  if (FAST_BELOW_DOMAIN.test(predicate)) return asksForDomain(constraint) ? undefined : "fast";
  if (FAST.some((names) => names.test(predicate))) return "fast";
  return LINEAR.test(predicate) ? "linear" : undefined;
}

/** The queue of a propagator that never leaves it. With fewer variables these cost less, and `:: domain` has stages. */
function constantQueue(constraint: Constraint): Queue | undefined {
  if (constraint.predicate === "inverse_offsets" && lengthOf(constraint) > 1) return "quadratic";
  const isPlainCircuit = constraint.predicate === "circuit" && !asksForDomain(constraint);
  return isPlainCircuit && lengthOf(constraint) > 3 ? "linear" : undefined;
}

/** Two of the `rivals` that are connected through the `others`, and so can wait in one queue for each other. */
function haveRivals({ constraints }: Model, rivals: readonly number[], others: readonly number[]): boolean {
  const connected = new Partition();
  for (const index of [...rivals, ...others]) {
    const variables = scope(constraints[index]);
    for (const v of variables) connected.join(variables[0], v);
  }
  return new Set(rivals.map((index) => connected.find(scope(constraints[index])[0] ?? 0))).size < rivals.length;
}

/**
 * `bin_packing_load` keeps no state. It prunes as the sums of `subsumed.ts` do, and only at their fixpoint goes on to
 * the tests that are not monotonic. With up to three open items it moves to a cheaper queue, but then those tests are
 * monotonic: on two items they are exact, and its lower bound fails only where the others do.
 */
function packingTurns({ constraints }: Model, others: readonly number[]): Turns {
  const rival = others.find((index) => !cheapQueue(constraints[index]));
  return rival === undefined ? { waiting: [] } : { rival };
}

/** `circuit` moves on the node from which it searches at each turn, so it must also get the same number of turns. */
function circuitTurns(model: Model, group: readonly number[]): Turns {
  const inQueue = (queue: Queue): number[] => group.filter((i) => constantQueue(model.constraints[i]) === queue);
  const [circuits, inverses] = [inQueue("linear"), inQueue("quadratic")];
  const waiting = [...circuits, ...inverses];
  const fast = group.filter((index) => !waiting.includes(index));
  const rival =
    fast.find((index) => cheapQueue(model.constraints[index]) !== "fast") ??
    (haveRivals(model, circuits, fast) ? circuits[1] : inverses[1]);
  return rival === undefined ? { waiting } : { rival };
}

/** `group` is some connected constraints, of which at least one depends on the order of events. */
export function turnsIn(model: Model, group: readonly number[], known: readonly Assessment[]): Turns {
  const { constraints } = model;
  const [first, ...more] = group.filter((index) => known[index].orderDependent);
  // Gecode puts further propagators between a global and a variable that repeats in it, or a bin with a negative index.
  const isPlain = (index: number): boolean => {
    const operands = constraints[index].args.flat().filter(isRef);
    const { floor, ceiling } = known[index].strength;
    return floor.length > 0 && ceiling !== "none" && scope(constraints[index]).length === operands.length;
  };
  const { predicate, args } = constraints[first];
  if (predicate === "bin_packing_load" && isPlain(first) && Number(args[3]) >= 0) {
    const others = group.filter((index) => index !== first);
    return more.length > 0 ? { rival: more[0] } : packingTurns(model, others);
  }
  const odd = [first, ...more].find((index) => constantQueue(constraints[index]) !== "linear");
  const turns = odd === undefined ? circuitTurns(model, group) : { rival: odd };
  const rival = "waiting" in turns ? turns.waiting.find((index) => !isPlain(index)) : undefined;
  return rival === undefined ? turns : { rival };
}

/** An annotation that no FlatZinc can have. Nothing is claimed of a constraint with it. */
export const SILENCED = "waiting for its turn";

/** What posting a `circuit` or an `inverse` takes from its variables, before any propagator runs. */
function postedBy({ predicate, args }: Constraint): Constraint[] {
  const within = (xs: readonly Operand[], first: number): Constraint[] =>
    xs.filter(isRef).flatMap((x) => [
      { predicate: "int_le", args: [first, x] },
      { predicate: "int_le", args: [x, first + xs.length - 1] },
    ]);
  const [xs, ys] = args.filter(isArray);
  if (predicate !== "circuit") return [...within(xs, Number(args[1])), ...within(ys, Number(args[3]))];
  const loops = xs.flatMap((x, i) => (isRef(x) ? [{ predicate: "int_ne", args: [x, Number(args[0]) + i] }] : []));
  return [...within(xs, Number(args[0])), ...loops];
}

/** The model as it propagates between the turns of the `waiting` constraints, with a name for all that those see. */
export function betweenTurns(model: Model, waiting: readonly number[]): Model {
  const variables = [...model.variables];
  const constraints = [...model.constraints];
  for (const [turn, index] of waiting.entries()) {
    for (const [place, v] of scope(constraints[index]).entries()) {
      if (variables[v].names.length === 0) variables[v] = { ...variables[v], names: [`(waiting ${turn}.${place})`] };
    }
    constraints[index] = { ...constraints[index], annotation: SILENCED };
  }
  return { ...model, variables, constraints: constraints.concat(waiting.flatMap((i) => postedBy(constraints[i]))) };
}
