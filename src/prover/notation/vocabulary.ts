import { type Atom, formatAtom } from "../../model/atom.js";
import type { Model } from "../../model/model.js";

/** What the modeller calls the values of a model's variables. */
export class Vocabulary {
  private readonly members: Map<string, ReadonlyMap<number, string>> = new Map();
  private readonly booleans: Set<string> = new Set();

  constructor({ variables }: Model) {
    for (const { names, domain, members } of variables) {
      for (const name of names) {
        if (members) this.members.set(name, members);
        if (domain.type === "bool") this.booleans.add(name);
      }
    }
  }

  /** The value of an optional variable is called by the variable's own name. */
  variable(name: string): string {
    return /^deopt\((.*)\)$/s.exec(name)?.[1] ?? name;
  }

  value(name: string, value: number): string {
    return this.members.get(name)?.get(value) ?? String(value);
  }

  /** `shift[Ann] = Night`, `Late in used`, or for a Boolean `on` and `not on`. */
  atom([name, relation, value]: Atom<string>): string {
    const shown = this.variable(name);
    if (this.booleans.has(name)) {
      const meets = (truth: number): boolean =>
        relation === "="
          ? truth === value
          : relation === "!="
            ? truth !== value
            : relation === "<="
              ? truth <= value
              : truth >= value;
      if (meets(0) !== meets(1)) return meets(1) ? shown : `not ${shown}`;
    }
    if (!this.members.has(name)) return formatAtom([shown, relation, value]);
    const member = this.value(name, value);
    if (relation === "in" || relation === "notin") return `${member} ${relation === "in" ? "in" : "not in"} ${shown}`;
    return `${shown} ${relation} ${member}`;
  }
}
