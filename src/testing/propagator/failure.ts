import fc from "fast-check";

/** In the order in which they are tested. A failure names the first that does not hold. */
export const PROPERTIES = [
  "returns",
  "contracting",
  "correct",
  "checking",
  "idempotent",
  "consistency",
  "rules",
  "strongerThan",
  "weakerThan",
  "equivalentTo",
  "monotonic",
] as const;

export type Property = (typeof PROPERTIES)[number];

const HEADLINES: Record<Property, string> = {
  returns: "it throws, or returns something other than domains",
  contracting: "it adds to a domain",
  correct: "it loses a solution",
  checking: "it accepts an assignment that is no solution",
  idempotent: "a second call prunes more",
  consistency: "it stops short of the consistency claimed",
  rules: "it does not implement a rule",
  strongerThan: "it prunes less than the other",
  weakerThan: "it prunes more than the other",
  equivalentTo: "it prunes differently from the other",
  monotonic: "it prunes less when it knows at least as much",
};

export interface Counterexample {
  readonly property: Property;
  readonly domains: Readonly<Record<string, unknown>>;
  /** `domains` in words. */
  readonly given: string;
  readonly dive: readonly string[];
  readonly expected: string;
  readonly actual: string;
  readonly cause?: unknown;
}

/** A property that a propagator lacks, with the smallest input found that shows it. */
export class PropagatorFailure extends Error {
  override readonly name: string = "PropagatorFailure";
  readonly property: Property;
  /** The input, in the shape that the propagator takes. */
  readonly domains: Readonly<Record<string, unknown>>;
  /** For a stateful propagator: the steps of search from `domains` to the fault. */
  readonly dive: readonly string[];
  readonly expected: string;
  readonly actual: string;
  /** The option `seed` that finds this failure again. */
  readonly seed: number;
  /** For a family: the parameters of the member that failed. */
  readonly parameters: unknown;

  constructor(found: Counterexample, seed: number, member?: { readonly parameters: unknown }) {
    const rows = [
      ...(member ? [["parameters", fc.stringify(member.parameters)]] : []),
      ["domains", found.given],
      ...found.dive.map((step, i) => [i === 0 ? "dive" : "", step]),
      ["expected", found.expected],
      ["actual", found.actual],
      ["replay", `{ seed: ${seed} }`],
    ];
    const lines = rows.map(([label, text]) => `  ${label.padEnd(12)}${text}`);
    const headline = `The propagator fails "${found.property}": ${HEADLINES[found.property]}`;
    super([headline, ...lines].join("\n"), found.cause === undefined ? undefined : { cause: found.cause });
    this.property = found.property;
    this.domains = found.domains;
    this.dive = found.dive;
    this.expected = found.expected;
    this.actual = found.actual;
    this.seed = seed;
    this.parameters = member?.parameters;
  }
}
