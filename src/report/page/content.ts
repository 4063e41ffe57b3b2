// The report's sections, in their order.
import { ASIDE } from '../../study';
import { counted } from '../../text/format';
import { bestDesign, nearestMiss } from '../sections/design';
import { front } from '../sections/front';
import { gains } from '../sections/gains';
import { headline } from '../sections/headline';
import { failures, limits } from '../sections/limits';
import { model } from '../sections/model';
import { openTrials, rivals } from '../sections/others';
import { paths, progress } from '../sections/progress';
import { trials } from '../sections/trials';
import { variables } from '../sections/variables';
import { note } from './parts';
import { viewOf, type RunSummary } from './view';
import type { Canvas } from '../canvas';
import { markup, type Part } from './html';

export function reportContent(run: RunSummary, canvas: Canvas): Part {
  const view = viewOf(run, canvas);
  const { result, digest, rows, isFeasible } = view;
  const restarts = counted(result.restarts.at(-1)?.restart ?? 0, 'restart');
  const about = note([
    `Optimized by evop: ${result.strategy} strategy, seed ${result.seed}, ${restarts}. `,
    rows.length < ASIDE.reduce((left, each) => left - digest.counts[each], digest.counts.points) &&
      'The dots are a sample of the points. ',
    rows.length > 0 && markup`<span class="if-scripted">Point at a dot to see its values.</span>`,
  ]);
  const outcome = [
    front(view),
    bestDesign(view),
    gains(view),
    rivals(view),
    !isFeasible && nearestMiss(view),
    openTrials(view),
    model(view),
  ];
  const course = rows.length > 0 && [
    isFeasible
      ? [progress(view), variables(view), paths(view), limits(view)]
      : [progress(view), limits(view), variables(view), paths(view)],
    failures(view),
    trials(view),
  ];
  return [about, headline(view), outcome, course];
}
