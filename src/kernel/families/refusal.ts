/** A model or a step that the kernel does not accept. The message says why. */
export class Refusal extends Error {}

export function demand(condition: unknown, reason: string): asserts condition {
  if (!condition) throw new Refusal(reason);
}
