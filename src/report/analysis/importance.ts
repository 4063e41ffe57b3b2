// Which variables matter: a forest of randomized trees learns the order of the points, and a
// variable's share is how much worse it predicts unseen points once that variable is shuffled.
import { scatter } from './sampling';

export interface Example {
  /** Each variable from 0 to 1, or a category's index. */
  place: number[];
  value: number;
}

export interface Importance {
  /** For each variable. They sum to 1. */
  shares: number[];
  /** The share of the variation that the forest predicts at points it has not seen. */
  explained: number;
  /** The points that lay far enough apart to be used. */
  points: number;
}

const TREES = 60;
const MOST_POINTS = 300;
/** A search ends in a heap of near copies, which would make any model look good. */
const LEAST_GAP = 0.04;

type Tree = number | { variable: number; goesLeft: (value: number) => boolean; sides: Tree[] };

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
const meanValue = (examples: readonly Example[]): number =>
  examples.reduce((total, { value }) => total + value, 0) / examples.length;

/** Takes the example farthest from those taken, again and again. */
function spreadOut(examples: readonly Example[]): Example[] {
  const gaps = examples.map(() => Infinity);
  const taken: Example[] = [];
  for (let next = 0; gaps[next] >= LEAST_GAP && taken.length < MOST_POINTS;) {
    const { place } = examples[next];
    taken.push(examples[next]);
    examples.forEach((other, k) => {
      const gap = place.reduce((most, at, i) => Math.max(most, Math.abs(at - other.place[i])), 0);
      gaps[k] = Math.min(gaps[k], gap, 1);
    });
    next = gaps.indexOf(Math.max(...gaps));
  }
  return taken;
}

/** Ranks in place of values, so that one wild value does not decide everything. */
function ranked(examples: readonly Example[]): Example[] {
  const sorted = examples.map(({ value }) => value).sort((a, b) => a - b);
  return examples.map(({ place, value }) => ({
    place,
    value: sorted.indexOf(value) + sorted.lastIndexOf(value),
  }));
}

function grow(examples: Example[], isCategory: readonly boolean[], random: () => number): Tree {
  const mean = meanValue(examples);
  if (examples.length < 3) return mean;
  let best: { variable: number; goesLeft: (value: number) => boolean } | undefined;
  let bestGain = 1e-9;
  for (let tries = 0; tries < 3 * isCategory.length; tries++) {
    const variable = tries % isCategory.length;
    const pick = (): number => examples[Math.floor(random() * examples.length)].place[variable];
    const [one, other] = [pick(), pick()];
    const cut = (one + other) / 2;
    const goesLeft = isCategory[variable]
      ? (value: number): boolean => value === one
      : (value: number): boolean => value <= cut;
    let [count, excess] = [0, 0];
    for (const { place, value } of examples) {
      if (!goesLeft(place[variable])) continue;
      count++;
      excess += value - mean;
    }
    if (count === 0 || count === examples.length) continue;
    const gain = excess ** 2 / (count * (examples.length - count));
    if (gain > bestGain) [best, bestGain] = [{ variable, goesLeft }, gain];
  }
  if (best === undefined) return mean;
  const { variable, goesLeft } = best;
  const side = (isLeft: boolean): Example[] =>
    examples.filter(({ place }) => goesLeft(place[variable]) === isLeft);
  return { ...best, sides: [side(true), side(false)].map((s) => grow(s, isCategory, random)) };
}

function predict(tree: Tree, valueOf: (variable: number) => number): number {
  while (typeof tree !== 'number') tree = tree.sides[tree.goesLeft(valueOf(tree.variable)) ? 0 : 1];
  return tree;
}

/** Null where too few points differ to tell. */
export function importanceOf(
  given: readonly Example[],
  isCategory: readonly boolean[],
): Importance | null {
  const fewest = 8 + 2 * isCategory.length;
  if (fewest > MOST_POINTS) return null;
  const examples = ranked(spreadOut(given));
  if (examples.length < fewest) return null;
  let draws = 0;
  const random = (): number => scatter(draws++);
  const harm = isCategory.map(() => 0);
  const guesses = new Map(examples.map((example) => [example, [] as number[]]));
  for (let t = 0; t < TREES; t++) {
    const unseen = new Set(examples.filter((_, k) => (k + t) % 2 === 0 && random() < 0.6));
    const seen = examples.filter((example) => !unseen.has(example));
    const tree = grow(seen, isCategory, random);
    for (const example of unseen) {
      const { place, value } = example;
      const guess = predict(tree, (i) => place[i]);
      guesses.get(example)?.push(guess);
      const other = examples[Math.floor(random() * examples.length)].place;
      harm.forEach((_, shuffled) => {
        const blind = predict(tree, (i) => (i === shuffled ? other : place)[i]);
        harm[shuffled] += (blind - value) ** 2 - (guess - value) ** 2;
      });
    }
  }
  const mean = meanValue(examples);
  let [missed, variation] = [0, 0];
  for (const [{ value }, made] of guesses) {
    missed += (value - (made.length > 0 ? sum(made) / made.length : mean)) ** 2;
    variation += (value - mean) ** 2;
  }
  if (variation === 0) return null;
  const harms = harm.map((each) => Math.max(0, each));
  return {
    shares: harms.map((each) => each / (sum(harms) || 1)),
    explained: Math.max(0, 1 - missed / variation),
    points: examples.length,
  };
}
