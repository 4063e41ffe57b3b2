// From a search's aim to a trial, and from a settled trial into the archive.
import { sameVector } from '../../../numerics/algebra/vector';
import { offerAsBest } from '../../answers/absorb';
import type { Machine } from '../../state';
import { nextNeed, propose, type Trial } from '../../trial';
import { entryAt, entryOf, isFinal, withEntry } from '../archive/archive';
import { intoLinear } from '../local/linear';
import type { Aim } from '../searches/search';

/** Fills in whatever the archive knows of the trial's point. */
function recall(state: Machine, trial: Trial): void {
  const known = entryAt(state.archive, trial.x);
  if (known === undefined || known.verdict === 'outside') return;
  const { ids, box, measures, f, parts } = known;
  Object.assign(trial, { ids, box, measures, f, parts });
  if (isFinal(known)) Object.assign(trial, { verdict: known.verdict, needs: null });
  else trial.needs = nextNeed(state, trial, null);
  if (trial.needs === null && trial.verdict === 'feasible') offerAsBest(state, trial);
}

const passOver = (trial: Trial): Trial => Object.assign(trial, { needs: null, verdict: 'outside' });

/** The trial for an aim. One at a point that another trial is asking about is passed over. */
export function trialFor(
  state: Machine,
  pass: number,
  aim: Aim<unknown>,
  others: readonly Trial[],
): Trial {
  const trial = propose(state, aim.x, aim.checkOnly ? 'constraints' : 'objective');
  trial.owner = { pass, note: aim.note };
  if (state.spec.linear) {
    const x = intoLinear(state, trial.x);
    if (x === null) return passOver(trial);
    trial.x = x;
  }
  return aim.again ? trial : spareRepeat(state, trial, others);
}

/** Moving bounds can pull a trial onto a point that is known, or that another trial is at. */
export function sparePulledBack(state: Machine): void {
  for (const trial of state.trials) {
    if (trial.pullbacks === 0 || trial.needs !== 'bounds' || trial.id !== null) continue;
    // One that holds an answer was told at that point, not pulled there.
    if (trial.ids.length > 0) continue;
    // Of two that are pulled onto one point, the earlier asks.
    const place = state.trials.indexOf(trial);
    const others = state.trials.filter(
      ({ id, needs }, index) => index < place || id !== null || needs !== 'bounds',
    );
    trial.wasAsked = false;
    spareRepeat(state, trial, others);
  }
}

function spareRepeat(state: Machine, trial: Trial, others: readonly Trial[]): Trial {
  recall(state, trial);
  const isTwin = ({ x, verdict }: Trial): boolean =>
    verdict !== 'outside' && sameVector(x, trial.x);
  return trial.needs !== null && others.some(isTwin) ? passOver(trial) : trial;
}

const wasPassedOver = ({ verdict, wasAsked }: Trial): boolean => verdict === 'outside' && !wasAsked;

/** Whether the trial is settled, and has no twin whose answer it is waiting for. */
export function isReady({ trials }: Machine, trial: Trial): boolean {
  const isAwaited = ({ needs, owner, x }: Trial): boolean =>
    needs !== null && owner !== null && sameVector(x, trial.x);
  return trial.needs === null && !(wasPassedOver(trial) && trials.some(isAwaited));
}

/** Gives a trial that was passed over the outcome of its twin, once that is filed. */
export function catchUp(state: Machine, trial: Trial): void {
  const known = wasPassedOver(trial) ? entryAt(state.archive, trial.x) : undefined;
  if (known && isFinal(known)) recall(state, trial);
}

/** Keeps what a settled trial found, and says whether any of that was new. */
export function file(state: Machine, trial: Trial, source: string): boolean {
  if ((trial.verdict === 'outside' && trial.ids.length === 0) || !trial.wasAsked)
    return trial.wasAsked;
  state.archive = withEntry(state, state.archive, entryOf(trial, source));
  return true;
}
