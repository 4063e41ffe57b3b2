import { oncePerPoint } from '../../host/evaluator';
import { minimizeAsync } from '../../host/minimize-async';
import { tuneSteps, type TuneResult } from '../../host/tuning/tune-steps';
import { EvopError } from '../../problem/errors';
import { checkOptions } from '../../problem/options';
import type { Controls } from '../../problem/types';
import { counted, formatNumber } from '../../text/format';
import { localEvaluator } from '../../node/sources/evaluators';
import { tellingFirstFailure } from '../display/first-failure';
import type { Flags } from '../flags';
import { optionsFrom } from '../runs/options';
import { loadSource } from '../../node/sources/source';
import { EXIT, interruptSignal, print, printJson, table, warn } from '../terminal';
import { modelOf } from '../../node/sources/model';

const TUNED = ['alpha', 'beta', 'gama', 'phi', 'phicpx'] as const;

function formatTuning(
  { runs, controls, f, objectiveCalls, complete }: TuneResult,
  defaults: Controls,
): string {
  const rows = runs.map((run) => [
    String(run.step),
    String(run.seed),
    ...TUNED.map((name) => formatNumber(run.controls[name])),
    run.f === null ? '' : formatNumber(run.f, 9),
    String(run.ier ?? ''),
    String(run.objectiveCalls),
    run.kept ? 'kept' : '',
  ]);
  const others = (Object.keys(controls) as (keyof Controls)[]).filter(
    (name) => controls[name] !== defaults[name],
  );
  const names = [...new Set([...TUNED, ...others])];
  const cutShort = complete
    ? ''
    : ' The budget ran out before step 10: raise --max-evaluations to finish.';
  return [
    table([['Step', 'Seed', ...TUNED, 'Best value', 'ier', 'Calls', ''], ...rows]),
    `Best value ${f === null ? 'none' : formatNumber(f, 9)}, in ${counted(objectiveCalls, 'objective call')}.${cutShort}`,
    `Paste into the options:\n  strategy: 'classic', controls: { ${names.map((name) => `${name}: ${controls[name]}`).join(', ')} }`,
    `or add to evop run:\n  --strategy classic ${names.map((name) => `--control ${name}=${controls[name]}`).join(' ')}`,
  ].join('\n\n');
}

export async function tune(name: string, flags: Flags): Promise<number> {
  const source = await loadSource(name);
  if (modelOf(source).isByHand)
    throw new EvopError(
      'invalid-spec',
      name,
      'cannot be tuned by hand. Give a program or function for every value.',
    );
  const isCostly =
    source.kind === 'file' ||
    (source.options.maxEvaluations ?? source.options.maxPoints) !== undefined;
  if (isCostly && flags.maxEvaluations === undefined) {
    throw new EvopError(
      'invalid-option',
      '--max-evaluations',
      'is required for a problem with external programs or a budget, since tuning makes some forty runs. Give the total you can afford.',
    );
  }
  const { seed, controls = {} } = optionsFrom(flags, source.options);
  checkOptions({ seed, controls }, source.spec.variables.length);
  const local = localEvaluator(source, flags);
  const evaluate = source.kind === 'file' ? oncePerPoint(local.evaluate) : local.evaluate;
  const evaluator = tellingFirstFailure(source.spec, { ...local, evaluate }, warn);
  const signal = interruptSignal();
  try {
    const steps = tuneSteps(source.spec, { seed, controls, maxEvaluations: flags.maxEvaluations });
    let next = steps.next();
    while (!next.done) {
      const { variables, options } = next.value;
      const found = await minimizeAsync(
        { ...source.spec, variables },
        { ...options, evaluator, signal, concurrency: flags.jobs },
      );
      if (signal.aborted) return EXIT.interrupted;
      next = steps.next(found);
    }
    if (next.value.reason !== null) warn(next.value.reason);
    if (flags.json) printJson(next.value);
    else if (next.value.x !== null)
      print(formatTuning(next.value, checkOptions({}, source.spec.variables.length).controls));
    return next.value.x === null ? EXIT.noFeasiblePoint : EXIT.success;
  } finally {
    await evaluator.close();
  }
}
