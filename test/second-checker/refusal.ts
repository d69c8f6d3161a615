/** The certificate fails a demand of docs/certificates.md. `guard` is that page's name for the demand. */
export class Refusal extends Error {
  constructor(guard) {
    super(`refused: ${guard}`);
    this.guard = guard;
  }
}

export function demand(condition, guard) {
  if (!condition) throw new Refusal(guard);
}

export const allDistinct = (list) => new Set(list).size === list.length;
export const equal = (a, b) => JSON.stringify(a) === JSON.stringify(b);
export const upTo = (count) => Array.from({ length: count }, (_, i) => i);
