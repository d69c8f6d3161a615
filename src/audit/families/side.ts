import { append } from "../../model/partition.js";

/** A constraint of the families or of the compiled model. */
export interface Check {
  readonly item: number | undefined;
  /** The drawn variables that decide it, in ascending order. */
  readonly roots: readonly number[];
  holds(): boolean;
}

function isWithin(inner: readonly number[], outer: ReadonlySet<number>): boolean {
  return inner.length <= outer.size && inner.every((v) => outer.has(v));
}

/** The constraints of one side, by the variables that decide them. */
export class Side<C extends Check> {
  private readonly byRoot = new Map<number, C[]>();
  private readonly byFirstRoot = new Map<number | undefined, C[]>();
  private readonly keys: ReadonlySet<string>;

  constructor(readonly checks: readonly C[]) {
    for (const check of checks) {
      append(this.byFirstRoot, check.roots[0], check);
      for (const v of check.roots) append(this.byRoot, v, check);
    }
    this.keys = new Set(checks.map(keyOf));
  }

  /** Whether one of them has the item and the variables of this check. */
  hasLike(check: Check): boolean {
    return this.keys.has(keyOf(check));
  }

  /** Those that these variables decide. */
  within(roots: readonly number[]): C[] {
    const outer = new Set(roots);
    return [undefined, ...outer].flatMap((v) =>
      (this.byFirstRoot.get(v) ?? []).filter((c) => isWithin(c.roots, outer)),
    );
  }

  /** Those that mention all of these variables. There are none for no variable. */
  around(roots: readonly number[]): C[] {
    return (this.byRoot.get(roots[0]) ?? []).filter((check) => isWithin(roots, new Set(check.roots)));
  }
}

const keyOf = ({ item, roots }: Check): string => `${item}:${roots}`;
