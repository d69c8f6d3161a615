import { expect, test } from "vitest";
import { InputError, Unfinished } from "../../../src/model/errors.js";
import { seededRandom } from "../../../src/model/random.js";
import { PROOFS, simulateClaim, verified } from "../../kernel/fixtures.js";
import { runs } from "../models.js";
import { oldText } from "./fixtures.js";

const random = seededRandom(3);
const below = (count: number) => Math.floor(random() * count);
const pick = (list) => list[below(list.length)];
const drop = (list) => list?.splice(below(list.length), 1);
const argumentsOf = (c, kind) => c.lemmas.flatMap(({ proof }) => proof.arguments ?? []).filter((a) => a.kind === kind);

/** Moves one of the numbers in a value by one. */
function nudge(value) {
  const places = [];
  const visit = (holder) => {
    for (const [key, field] of Object.entries(holder ?? {})) {
      if (typeof field === "number") places.push([holder, key]);
      else if (typeof field === "object") visit(field);
    }
  };
  visit(value);
  const [holder, key] = pick(places) ?? [];
  if (holder) holder[key] += pick([-1, 1]);
}

const CORRUPTIONS = {
  "a dropped rule": (c) => {
    const set = below(c.ruleSets.length);
    const rule = below(c.ruleSets[set]?.rules.length);
    c.ruleSets[set]?.rules.splice(rule, 1);
    for (const argument of argumentsOf(c, "rules")) if (argument.set === set) argument.chains.splice(rule, 1);
  },
  "a dropped support": (c) => drop(pick(c.ruleSets)?.evidence.supports),
  "a dropped premise": (c) => drop(pick(c.lemmas)?.premises),
  "a premise dropped from both models": (c) => {
    const [gone] = drop(c.after.constraints);
    const at = c.before.constraints.findIndex((other) => JSON.stringify(other) === JSON.stringify(gone));
    c.before.constraints.splice(at, 1);
  },
  "a dropped link": (c) => drop(pick(c.lemmas)?.links),
  "a dropped inference": (c) => drop(pick(pick(argumentsOf(c, "rules"))?.chains ?? [])),
  "a dropped step": (c) => drop(c.steps),
  "one more constraint removed": (c) => drop(c.after.constraints),
  "a changed constant in a lemma": (c) => nudge(pick([c.lemmas, c.ruleSets, c.shapes, c.steps])),
  "a changed constant in a model": (c) => nudge(pick([c.before, c.after]).constraints),
  "a constant changed wherever it stands": (c) => {
    const parts = [...c.before.constraints, ...c.after.constraints, ...c.shapes.flatMap((shape) => shape.parts)];
    const { predicate, args } = pick(c.shapes.flatMap((shape) => shape.parts)) ?? {};
    const [at, by] = [args?.findLastIndex((arg) => typeof arg === "number"), pick([-1, 1])];
    const old = args?.[at];
    for (const part of parts) if (part.predicate === predicate && at >= 0 && part.args[at] === old) part.args[at] += by;
  },
  "a changed domain": (c) => nudge(pick(pick([c.before, c.after]).variables).domain),
  "a domain widened in both models": (c) => {
    const { id } = pick(c.before.variables);
    for (const { domain } of [...c.before.variables, ...c.after.variables].filter((v) => v.id === id)) {
      if (domain.type === "int") domain.values.at(-1)[1]++;
    }
  },
  "a constraint that excuses itself": (c) => {
    const lemma = pick(c.lemmas.filter(({ goal }) => goal.length === 1));
    const image = c.shapes[lemma?.goal[0].shape]?.parts.map((_, i) => i);
    if (lemma) Object.assign(lemma, { premises: lemma.goal, proof: { kind: "same", chain: [], image } });
  },
  "rules passed off as an implication": (c) => {
    const lemma = pick(c.lemmas.filter(({ proof }) => proof.arguments?.[0]?.kind === "rules"));
    const by = lemma?.premises.flatMap(({ shape }) => c.shapes[shape].parts).map((_, i) => i);
    lemma?.proof.arguments.fill({ kind: "implication", by, derived: [], definitions: [], relaxed: false });
  },
  "a relaxation where none holds": (c) => {
    for (const argument of argumentsOf(c, "implication")) argument.relaxed = !argument.relaxed;
  },
  "a weakened profile": (c) => {
    c.profile = c.profile === "ideal" ? "gecode" : "ideal";
    for (const constraint of [...c.before.constraints, ...c.after.constraints]) constraint.annotation = undefined;
  },
  "an overstated strength": (c) => {
    const part = pick(c.shapes.flatMap((shape) => shape.parts)) ?? {};
    part.ceiling = pick(["boundsZ", "boundsR"]);
  },
  "the models swapped": (c) => Object.assign(c, { before: c.after, after: c.before }),
};

test("a corrupted certificate of version 1 is rejected, or else the simulator confirms what it then claims", async () => {
  const texts = PROOFS.map((name) => oldText(name.replace(".json", ""))).filter(({ length }) => length < 23_000);
  const confirmed = new Set<string>();
  const rejected = new Map<string, number>();
  for (let tried = 0; tried < runs(100); ) {
    const text = pick(texts);
    const certificate = JSON.parse(text);
    const [kind, corrupt] = pick(Object.entries(CORRUPTIONS));
    corrupt(certificate);
    if (JSON.stringify(certificate) === JSON.stringify(JSON.parse(text))) continue;
    tried++;
    let accepted = false;
    try {
      ({ accepted } = await verified(certificate));
    } catch (error) {
      if (!(error instanceof InputError || error instanceof Unfinished)) throw error;
    }
    const { profile, claim, before, after } = certificate;
    const statement = JSON.stringify([profile, claim, before, after]);
    if (!accepted) rejected.set(kind, (rejected.get(kind) ?? 0) + 1);
    else if (confirmed.size < confirmed.add(statement).size)
      expect(await simulateClaim(certificate), kind).toBe("same");
  }
  expect(rejected.size).toBeGreaterThan(Object.keys(CORRUPTIONS).length - 4);
}, 600_000);
