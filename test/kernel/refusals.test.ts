import { describe, expect, test } from "vitest";
import {
  and,
  booleanChannel,
  ModelBuilder,
  max,
  or,
  pairs,
  permutationChannel,
  range,
  sum,
  toSource,
} from "../../src/builder/index.js";
import type { Argument, Proof } from "../../src/kernel/proof.js";
import { Kernel } from "../../src/kernel/theorem.js";
import type { Atom } from "../../src/model/atom.js";
import { Budget } from "../../src/model/budget.js";
import type { Cluster, Step } from "../../src/prover/normal/cluster.js";
import { surplus } from "../../src/prover/normal/copies.js";
import { normalise } from "../../src/prover/normal/normalise.js";
import { Draft } from "../../src/prover/steps/draft.js";
import { numbered } from "../../src/prover/steps/numbering.js";

/** Lets a test write the steps that remove some items of a model, and has the kernel check them. */
async function bench(model: ModelBuilder, removed: string[], profile: "ideal" | "gecode" = "ideal") {
  const source = toSource(model);
  const budget = Budget.of(100);
  const without = async (names: string[]) => {
    const items = names.map((name) => source.items.findIndex((item) => item.name === name));
    return normalise(await source.flatten({ without: items }, budget), profile);
  };
  const [from, to] = [await without([]), await without(removed)];
  const clusters: Record<string, Cluster[]> = {};
  for (const [index, { name }] of source.items.entries()) {
    const { constraints } = await source.flatten({}, budget);
    clusters[name] = from.clusters.filter(({ origins }) =>
      origins.some((origin) => constraints[origin].item === index),
    );
  }
  const step = (goal: Cluster[], write: (draft: Draft) => Proof, action: Step["action"] = "remove"): Step => {
    const draft = new Draft((action === "widen" ? to : from).domains, { clusters: goal, hidden: new Set() });
    return { action, lemma: draft.finish(write), ports: draft.ports };
  };
  const check = async (...steps: Step[]) => {
    const kernel = new Kernel();
    const [first, second] = await Promise.all(
      [from, to].map((own) => kernel.normalise(own.hypotheses, own.normalisation, budget)),
    );
    return kernel.derive(first, numbered(from, steps, to, "equivalent"), second, budget);
  };
  return { clusters, goal: surplus(from, to), step, check };
}

const partsOf = (draft: Draft, premises: Cluster[]) =>
  premises.flatMap((cluster) => cluster.shape.parts.map((_, part) => draft.part([cluster, part])));

function implication(draft: Draft, premises: Cluster[], derived: [number, Atom[]][] = []): Proof {
  const argument: Argument = {
    kind: "implication",
    by: partsOf(draft, premises),
    derived,
    definitions: [],
    relaxed: false,
  };
  return { kind: "pieces", arguments: [argument] };
}

/** The atom on the other side of a link, which the lemma is made to use. */
function across(draft: Draft, own: Parameters<Draft["link"]>[0][0], [name, relation, value]: Atom<string>): Atom {
  draft.link([own, [name, relation, value]]);
  return draft.atom([{ port: name }, relation, value]);
}

describe("the kernel refuses", () => {
  test("Example 2: a constraint that is implied, yet prunes", async () => {
    const model = new ModelBuilder();
    const [x1, x2] = ["x1", "x2"].map((name) => model.int(name, range(-2, 2)));
    model.constraint("both", [x1.minus(x2).ge(0), x1.plus(x2).ge(0)]);
    model.constraint("implied", x1.ge(0));
    const { clusters, step, check } = await bench(model, ["implied"]);
    const widening = (premises: Cluster[][]) =>
      step(
        [],
        (draft) => ({
          kind: "root",
          chain: premises.map((by) => ({ by: partsOf(draft, by), gives: [[draft.variable("x1"), ">=", 0]] })),
          reaches: [[draft.variable("x1"), { type: "int", values: [[0, 2]] }]],
        }),
        "widen",
      );
    await expect(check(widening([clusters.both]))).rejects.toThrow("tree-cycle");
    await expect(check(widening(clusters.both.map((one) => [one])))).rejects.toThrow("chain-follows");
    await expect(check(widening([]))).rejects.toThrow("root-reaches");
    await expect(check()).rejects.toThrow("match-domain");
  });

  test("Example 11: Theorem 4 over a shared set", async () => {
    const model = new ModelBuilder();
    const S = model.set("S", range(1, 3));
    model.constraint(
      "shared",
      [or([S.eq([1]), S.eq([2, 3])]), or([S.eq([2]), S.eq([1, 3])])].map((either) => and([either])),
    );
    model.constraint("goal", S.card().le(1));
    const { clusters, goal, step, check } = await bench(model, ["goal"]);
    await expect(check(step(goal, (draft) => implication(draft, clusters.shared)))).rejects.toThrow("tree-cycle");
  });

  test("Example 24: Theorem 14 through a restrictive channel", async () => {
    const model = new ModelBuilder();
    const [x, y] = ["x", "y"].map((name) => model.intArray(name, 4, range(1, 4)));
    model.constraint("cX", x(1).plus(x(2)).lt(4));
    model.constraint("cY", y(1).plus(y(2)).lt(4));
    model.constraint("channel", permutationChannel(x, y));
    const { clusters, goal, step, check } = await bench(model, ["cY"]);
    const derived = (draft: Draft) =>
      [1, 2].map((j): [number, Atom[]] => [
        j - 1,
        range(1, 4).map((i) => across(draft, [`y[${j}]`, "=", i], [`x[${i}]`, "=", j])),
      ]);
    await expect(check(step(goal, (draft) => implication(draft, clusters.cX, derived(draft))))).rejects.toThrow(
      "implication-restrictive",
    );
  });

  test("the argument of Example 25, though not the same one for two queens", async () => {
    const attempt = async (n: number, premises: (all: Cluster[]) => Cluster[]) => {
      const model = new ModelBuilder();
      const x = model.intArray("x", n, range(1, n));
      const z = model.boolMatrix("z", n, n);
      model.constraint(
        "QX2.1",
        pairs(range(1, n)).map(([i, j]) => x(i).minus(i).ne(x(j).minus(j))),
      );
      model.constraint("QZ3", sum(range(1, n).map((i) => z(i, i))).le(1));
      model.constraint("channel", booleanChannel(x, z));
      const { clusters, goal, step, check } = await bench(model, ["QZ3"]);
      const derived = (draft: Draft) =>
        goal[0].ports.map((port, v): [number, Atom[]] => [
          v,
          [across(draft, [port, "=", 1], [`x[${v + 1}]`, "=", v + 1])],
        ]);
      return check(step(goal, (draft) => implication(draft, premises(clusters["QX2.1"]), derived(draft))));
    };
    await expect(attempt(5, (all) => all.filter(({ ports }) => ports.includes("x[1]")))).rejects.toThrow(
      "implication-follows",
    );
    await expect(attempt(5, (all) => all)).rejects.toThrow("tree-cycle");
    expect((await attempt(2, (all) => all)).claim).toBe("equivalent");
  });

  test("two steps that excuse each other", async () => {
    const model = new ModelBuilder();
    const [x, y] = ["x", "y"].map((name) => model.int(name, range(1, 3)));
    model.constraint("first", x.lt(y));
    model.constraint("second", x.times(2).lt(y.times(2).minus(1)));
    const { clusters, step, check } = await bench(model, ["first", "second"]);
    const excuse = (goal: Cluster[], by: Cluster[]) => step(goal, (draft) => implication(draft, by));
    await expect(
      check(excuse(clusters.first, clusters.second), excuse(clusters.second, clusters.first)),
    ).rejects.toMatchObject({
      rejection: { step: 2, guard: "step-premise", subject: 1 },
    });
  });

  test("a premise that the profile does not take for domain consistent", async () => {
    const model = new ModelBuilder();
    const [x, y, z] = ["x", "y", "z"].map((name) => model.int(name, range(1, 5)));
    model.constraint("maximum", max([x, y]).eq(z));
    model.constraint("goal", x.le(z));
    const attempt = async (profile: "ideal" | "gecode") => {
      const { clusters, goal, step, check } = await bench(model, ["goal"], profile);
      return check(step(goal, (draft) => implication(draft, clusters.maximum)));
    };
    expect((await attempt("ideal")).claim).toBe("equivalent");
    await expect(attempt("gecode")).rejects.toThrow("tree-floor");
  });
});
