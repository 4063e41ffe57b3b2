const bytes = new DataView(new ArrayBuffer(8));

/** MurmurHash3's finalizer: each input bit flips about half of the output bits. */
function scramble(word: number): number {
  let mixed = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

/** A 53-bit hash of the numbers' exact bits, the same on every engine. */
export function hashNumbers(numbers: readonly number[]): number {
  let high = 0x1b873593;
  let low = 0x2545f491;
  for (let i = 0; i < numbers.length; i++) {
    bytes.setFloat64(0, numbers[i]);
    high = scramble(((high ^ bytes.getInt32(0)) + low) | 0);
    low = scramble(((low ^ bytes.getInt32(4)) + high) | 0);
  }
  return (scramble(high + low) >>> 11) * 0x100000000 + (low >>> 0);
}
