// Math.exp and Math.log differ between engines in their last bits. These use only exactly
// specified arithmetic, and are good to about six digits: enough to steer a search.

export function exponential(x: number): number {
  const small = x / 4096;
  let power = 1 + small + (small * small) / 2;
  for (let i = 0; i < 12; i++) power *= power;
  return power;
}

export function logarithm(x: number): number {
  let root = x;
  for (let i = 0; i < 16; i++) root = Math.sqrt(root);
  return (131072 * (root - 1)) / (root + 1);
}
