import { Dice } from "../../model/dice.js";
import { BOOLEAN, type Domain } from "../../model/domain.js";
import type { Argument, Operand } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import type { Parameter, Scalar } from "../definition.js";

export interface DrawOptions {
  /** Now and then put a constant where a variable may stand. */
  readonly constants?: boolean;
  /** Now and then use a variable again. */
  readonly repeats?: boolean;
}

/** Draws the small arguments of one constraint, and collects the domains of the variables that it makes up. */
export class ArgumentSampler extends Dice {
  readonly domains: Domain[] = [];
  /** The length of an array, unless another is asked for. */
  readonly length: number;

  constructor(
    random: () => number,
    private readonly options: DrawOptions,
  ) {
    super(random);
    this.length = Math.min(3, this.int(1, 5));
  }

  bool(): boolean {
    return this.chance(0.5);
  }

  many<T>(draw: (index: number) => T, length: number = this.length): T[] {
    return Array.from({ length }, (_, index) => draw(index));
  }

  /** Each value of an interval with the given probability. */
  values(low: number, high: number, probability: number = 0.6): number[] {
    return R.toValues(R.interval(low, high)).filter(() => this.chance(probability));
  }

  set(low: number = 0, high: number = 3): Operand {
    return { set: R.fromValues(this.values(low, high)) };
  }

  intVar(low: number = -2, high: number = 3): Operand {
    const values = R.fromValues([this.int(low, high), ...this.values(low, high)]);
    return this.variable({ type: "int", values }, () => this.int(low, high), R.interval(low, high));
  }

  intVars(low: number, high: number, length: number = this.length): Operand[] {
    return this.many(() => this.intVar(low, high), length);
  }

  boolVar(): Operand {
    return this.variable(BOOLEAN, () => this.bool(), BOOLEAN.values);
  }

  setVar(low: number = 0, high: number = 2): Operand {
    const upper = this.values(low, high, 0.8);
    const lower = upper.filter(() => this.chance(0.15));
    const domain: Domain = { type: "set", lower: R.fromValues(lower), upper: R.fromValues(upper) };
    return this.variable(domain, () => this.set(low, high), R.interval(low, high));
  }

  any(parameter: Parameter): Argument {
    const draw: Record<Scalar, () => Operand> = {
      int: () => this.int(-3, 3),
      bool: () => this.bool(),
      set: () => this.set(),
      "var int": () => this.intVar(),
      "var bool": () => this.boolVar(),
      "var set": () => this.setVar(),
    };
    return parameter.endsWith("[]") ? this.many(draw[parameter.slice(0, -2) as Scalar]) : draw[parameter as Scalar]();
  }

  private variable(domain: Domain, constant: () => Operand, limits: R.Ranges): Operand {
    if (this.options.constants && this.chance(0.15)) return constant();
    if (this.options.repeats && this.chance(0.25)) {
      const fits = (old: Domain): boolean =>
        old.type === domain.type &&
        old.type !== "opaque" &&
        R.isSubset(old.type === "set" ? old.upper : old.values, limits);
      const candidates = this.domains.flatMap((old, v) => (fits(old) ? [v] : []));
      if (candidates.length > 0) return { v: this.pick(candidates) };
    }
    return { v: this.domains.push(domain) - 1 };
  }
}
