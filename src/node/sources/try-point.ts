// Tries a point where a run would compute it.
import { tryAllDigits } from '../checking/all-digits';
import { tryPoint, type Answer, type Checked } from '../checking/trial';
import type { Asking } from '../programs/solver';
import { localEvaluator, type HostFlags } from './evaluators';
import { modelOf } from './model';
import type { ProblemSource } from './source';

/** `onRun` hears only of the programs that run at this very point. */
export async function checkPoint(
  source: ProblemSource,
  x: number[],
  flags: HostFlags,
  { signal, onRun }: Asking,
): Promise<Checked> {
  const { measured: byHand, solver } = modelOf(source);
  const evaluator = localEvaluator(source, flags);
  const answer: Answer = (request, asking) =>
    source.kind !== 'file' && byHand.length > 0 && request.kind !== 'bounds'
      ? solver.answer(request, asking)
      : evaluator.evaluate(request, asking);
  try {
    await evaluator.ready;
    const checked = await tryPoint(source.spec, x, byHand, answer, { signal, onRun });
    if (source.kind !== 'file') return checked;
    const tryAt = (point: number[]): Promise<Checked> =>
      tryPoint(source.spec, point, byHand, answer, { signal });
    return { ...checked, digits: await tryAllDigits(source, checked, tryAt) };
  } finally {
    await evaluator.close();
  }
}
