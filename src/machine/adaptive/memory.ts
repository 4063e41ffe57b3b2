import { hashNumbers } from '../../numerics/hash';
import { sameVector } from '../../numerics/vector';
import { isStepped } from '../../problem/domain';
import type { Trial } from '../trial';
import type { AdaptiveState, Memory, Outcome } from './search';

const RECENT_POINTS = 32;
const LASTING_POINTS = 1000;
const SEEN_BLOCK = 128;
const SEEN_BLOCKS = 16;
/** With no continuous variable every point can come up again, so far more are kept. */
export const DISCRETE_POINTS = 50_000;

export function isAllDiscrete({ spec, box }: AdaptiveState): boolean {
  return spec.variables.every((variable, i) => isStepped(variable) || box.min[i] === box.max[i]);
}

function lookUp({ keys, outcomes }: Memory, key: number): Outcome | undefined {
  const index = keys.indexOf(key);
  return index < 0 ? undefined : outcomes[index];
}

export function outcomeAt(
  { search, best }: AdaptiveState,
  x: readonly number[],
  key = hashNumbers(x),
): Outcome | undefined {
  if (best !== null && sameVector(best.x, x)) {
    return { verdict: 'feasible', box: best.box, measures: best.measures, f: best.f };
  }
  return lookUp(search.lasting, key) ?? lookUp(search.recent, key);
}

/** The trial, with whatever is already known of its point filled in. */
export function recall(state: AdaptiveState, trial: Trial): Trial {
  if (trial.needs === null) return trial;
  const key = hashNumbers(trial.x);
  const known = outcomeAt(state, trial.x, key);
  if (known !== undefined && isFinal(known)) return { ...trial, ...known, needs: null };
  // A point whose value is forgotten is passed over: with a real variable there are others.
  const short = shortKey(key);
  if (state.search.seen.some((block) => block.includes(short)))
    return { ...trial, needs: null, verdict: 'outside' };
  if (known === undefined) return trial;
  // Bounds that move with the count of calls may no longer admit the point.
  if (trial.needs === 'bounds') return trial;
  return { ...trial, ...known, needs: trial.depth === 'objective' ? 'objective' : null };
}

/** Whether nothing is left to ask at the point. */
export function isFinal({ verdict, f }: Outcome): boolean {
  return verdict !== 'feasible' || f !== null;
}

export function outcomeOf({ verdict, box, measures, f }: Outcome): Outcome {
  return { verdict, box, measures, f };
}

/** Whether a later move could land on exactly this point: it has no freely chosen real value. */
function mayRecur({ spec, box, best }: AdaptiveState, x: readonly number[]): boolean {
  const isBest = best !== null && sameVector(x, best.x);
  for (let i = 0; i < x.length; i++) {
    const isPinned = x[i] === box.min[i] || x[i] === box.max[i] || isStepped(spec.variables[i]);
    if (!isPinned && (isBest || x[i] !== best?.x[i])) return false;
  }
  return true;
}

function stored({ keys, outcomes }: Memory, key: number, outcome: Outcome, most: number): Memory {
  const index = keys.indexOf(key);
  if (index >= 0)
    return { keys, outcomes: isFinal(outcome) ? outcomes.with(index, outcome) : outcomes };
  const first = keys.length < most ? 0 : 1;
  const memory = { keys: keys.slice(first), outcomes: outcomes.slice(first) };
  memory.keys.push(key);
  memory.outcomes.push(outcome);
  return memory;
}

/** 30 bits, which engines keep as small integers and search fast. */
function shortKey(key: number): number {
  return (key % 0x40000000) | 0;
}

function noteSeen({ search }: AdaptiveState, key: number): void {
  const newest = search.seen[search.seen.length - 1];
  search.seen =
    newest.length < SEEN_BLOCK
      ? search.seen.with(-1, newest.concat(shortKey(key)))
      : [...search.seen.slice(1 - SEEN_BLOCKS), [shortKey(key)]];
}

export function remember(state: AdaptiveState, settled: Outcome & { x: number[] }): void {
  if (settled.verdict === 'outside') return;
  const { search } = state;
  const key = hashNumbers(settled.x);
  const outcome = outcomeOf(settled);
  const allDiscrete = isAllDiscrete(state);
  if (mayRecur(state, settled.x) || search.lasting.keys.includes(key)) {
    search.lasting = stored(
      search.lasting,
      key,
      outcome,
      allDiscrete ? DISCRETE_POINTS : LASTING_POINTS,
    );
  } else {
    search.recent = stored(search.recent, key, outcome, RECENT_POINTS + 2 * state.options.batch);
  }
  if (!allDiscrete && (outcome.f !== null || outcome.verdict === 'failed')) noteSeen(state, key);
}
