import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';
import { hashNumbers } from './hash';

/** Anything that keeps a generator's state as plain data. Each draw replaces `random`. */
export interface RandomSource {
  random: number[];
}

/** Hashes the seed, because the generator's first draws from small seeds are nearly equal. */
export function seedRandom(seed: number): number[] {
  return [0, 1, 2, 3].map((word) => hashNumbers([seed, word]) | (word === 0 ? 1 : 0));
}

/** `count` draws from 0 up to 1. */
export function uniforms(source: RandomSource, count: number): number[] {
  const generator = xoroshiro128plusFromState(source.random);
  const draws: number[] = [];
  for (let i = 0; i < count; i++) draws.push(uniformFloat64(generator));
  source.random = generator.getState().slice();
  return draws;
}

export function uniform(source: RandomSource): number {
  return uniforms(source, 1)[0];
}

/** Nearly normal draws, each the sum of four uniform ones: exact methods need a logarithm. */
export function normals(source: RandomSource, count: number): number[] {
  const generator = xoroshiro128plusFromState(source.random);
  const scale = Math.sqrt(3) / 0x100000000;
  const draws: number[] = [];
  for (let i = 0; i < count; i++) {
    const sum = generator.next() + generator.next() + generator.next() + generator.next();
    draws.push((sum + 0.5) * scale);
  }
  source.random = generator.getState().slice();
  return draws;
}

/** The numbers 0 to `count` − 1 in random order. */
export function permutation(source: RandomSource, count: number): number[] {
  const keys = uniforms(source, count);
  return keys.map((_, index) => index).sort((a, b) => keys[a] - keys[b] || a - b);
}
