type Numbers = Int32Array | Float64Array | Uint8Array;

/** `array` if it has room for `length` entries, otherwise a larger copy. */
export function grown<T extends Numbers>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}

export function countBits(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The position of the lowest set bit of a word that is not 0. */
export function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

export function highestBit(word: number): number {
  return 31 - Math.clz32(word);
}

/** The least member from `value` on, of which there is one, of the bitset whose word 0 is at `origin`. */
export function firstBitFrom(bits: Int32Array, origin: number, value: number): number {
  let k = value >> 5;
  let word = bits[origin + k] & (-1 << value);
  while (word === 0) word = bits[origin + ++k];
  return (k << 5) + 31 - Math.clz32(word & -word);
}

/** The greatest member up to `value`, likewise. */
export function lastBitUpTo(bits: Int32Array, origin: number, value: number): number {
  let k = value >> 5;
  let word = bits[origin + k] & ~(-2 << value);
  while (word === 0) word = bits[origin + --k];
  return (k << 5) + 31 - Math.clz32(word);
}
