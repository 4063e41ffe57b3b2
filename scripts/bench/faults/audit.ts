// What a run must show for itself, whatever befell it.
import { replay, type Options, type Problem, type Result } from '../../../src';
import { uniform, type RandomSource } from '../../../src/numerics/random';
import { canonicalJson } from '../../../src/record/json';

export interface Variant {
  options: Options;
  /** If the result depends on the order of the answers, it is compared with its own replay alone. */
  dependsOnOrder?: boolean;
}

/** Each seed takes one of these. A new option needs only a line here. */
export const VARIANTS: Variant[] = [
  { options: {} },
  { options: { batch: 4 } },
  { options: { strategy: 'classic' } },
  { options: { batch: 4, schedule: 'rolling' }, dependsOnOrder: true },
];

export interface Verdict {
  seed: number;
  /** The faults that struck, by kind. */
  faults: string[];
  /** Evaluations made again because a fault fell between their end and their record. */
  inFlight: number;
  /** Each promise that the run broke. */
  broken: string[];
}

export function pick<Item>(dice: RandomSource, items: readonly Item[]): Item {
  return items[Math.floor(uniform(dice) * items.length)];
}

/** What is left of `items` once each of `taken` has been taken out of them. */
export function surplus(items: readonly string[], taken: readonly string[]): string[] {
  const left = [...items];
  for (const item of taken) if (left.includes(item)) left.splice(left.indexOf(item), 1);
  return left;
}

/** Checks a journal against the true problem, and the result against the journal and the unbroken run. */
export function audit(
  problem: Problem,
  journal: Iterable<string>,
  found: Result,
  unbroken: Result | null,
): string[] {
  const { exact, mismatch, result } = replay(journal, { problem });
  const differs = (other: Result): boolean =>
    canonicalJson(JSON.parse(JSON.stringify(other))) !==
    canonicalJson(JSON.parse(JSON.stringify(found)));
  return [
    ...(mismatch ? [`false record: ${JSON.stringify(mismatch.recorded)}`] : []),
    ...(!exact || differs(result) ? ['the replay is not exact'] : []),
    ...(unbroken && differs(unbroken) ? ["the result is not the unbroken run's"] : []),
  ];
}
