// "Words and notation": joining atoms by links, following links, and reading an atom through a port.
import { holds, makeHold, negate } from "./domains.js";
import { Refusal } from "./refusal.js";

export class Links {
  /** From an atom, as text, to the list of all that are joined to it. Joined atoms share one list. */
  #classes = new Map();

  constructor(links) {
    for (const [a, b] of links) {
      this.#connect(a, b);
      this.#connect(negate(a), negate(b));
    }
  }

  #connect(a, b) {
    const [first, second] = [a, b].map((atom) => {
      if (!this.#classes.has(String(atom))) this.#classes.set(String(atom), [atom]);
      return this.#classes.get(String(atom));
    });
    if (first === second) return;
    for (const atom of second) {
      first.push(atom);
      this.#classes.set(String(atom), first);
    }
  }

  joinedTo(atom) {
    return this.#classes.get(String(atom)) ?? [atom];
  }

  join(a, b) {
    return this.joinedTo(a).some((atom) => String(atom) === String(b));
  }

  mention(variable) {
    return [...this.#classes.values()].some((atoms) => atoms.some((atom) => atom[0] === variable));
  }

  /** Narrows `domains`. Returns false if one becomes empty. */
  follow(domains) {
    const waiting = new Set(this.#classes.values());
    for (let before = -1; before !== waiting.size; ) {
      before = waiting.size;
      for (const atoms of waiting) {
        if (!atoms.some((atom) => holds(atom, domains))) continue;
        if (!atoms.every((atom) => makeHold(atom, domains))) return false;
        waiting.delete(atoms);
      }
    }
    return true;
  }
}

export const isAtom = (port) => Array.isArray(port);
export const variableOf = (port) => (isAtom(port) ? port[0] : port);

export function readThrough([, relation, value], port, guard) {
  if (!isAtom(port)) return [port, relation, value];
  if (["=1", "!=0", ">=1"].includes(relation + value)) return port;
  if (["=0", "!=1", "<=0"].includes(relation + value)) return negate(port);
  throw new Refusal(guard);
}
