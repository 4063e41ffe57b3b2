// From a message to an open study. A message is data: nothing that it names is ever run.
import { setTimeout as sleep } from 'node:timers/promises';
import { holdRunFolder, type RunFolder } from '../node/run-folders/run-folder';
import { requireRun } from '../node/run-folders/run-record';
import { parseProblemFile, type ProblemContent } from '../problem-files/content';
import { EvopError, refuseSpec } from '../problem/errors';
import { optionsSchema } from '../problem/options';
import { isObject, parse } from '../problem/schema';
import { init, KeptStudy, type StudyOptions } from '../study';

export interface Opening extends Pick<StudyOptions, 'acceptChanges' | 'retryFailed'> {
  problem?: object;
  options?: unknown;
  out?: string;
}

/** It is read as a problem file in JSON is, but has no programs. */
export function problemIn(given: object): ProblemContent {
  for (const key of ['programs', 'keep', 'scratch'])
    if (isObject(given) && given[key] !== undefined)
      refuseSpec(key, 'is for "evop run". A served study runs nothing: tell it the results.');
  try {
    // With no formulas at all, a study would keep those that it had.
    return { formulas: {}, ...parseProblemFile(JSON.stringify(given), 'problem.json') };
  } catch (error) {
    // A message has no line to point to.
    throw error instanceof EvopError && error.cause instanceof EvopError ? error.cause : error;
  }
}

/** The server of a client that was just killed may still be saving. */
const LOCK_TRIES = 20;
const LOCK_PAUSE_MILLISECONDS = 100;

async function holdOnceFree(folder: string): Promise<RunFolder> {
  for (let tries = 1; ; tries++) {
    try {
      // A long step of the search would hold up the heartbeat, as a user's code does.
      return holdRunFolder(folder, { mayBlock: true });
    } catch (error) {
      if (tries === LOCK_TRIES || !(error instanceof EvopError) || error.code !== 'locked')
        throw error;
    }
    await sleep(LOCK_PAUSE_MILLISECONDS);
  }
}

export interface Opened {
  study: KeptStudy;
  folder?: RunFolder;
}

export async function open({ problem, options: given, out, ...how }: Opening): Promise<Opened> {
  const content = problem && problemIn(problem);
  const own = parse(optionsSchema, given ?? {}, 'invalid-option', 'options');
  const options = { ...content?.options, ...own };
  // Bad input must be found before the run folder is made.
  if (content) init(content.spec, options);
  else if (out !== undefined) requireRun(out);
  const folder = out === undefined ? undefined : await holdOnceFree(out);
  try {
    const { spec, formulas } = content ?? {};
    const setting = { ...options, ...how, problem: spec, formulas, store: folder };
    return { study: await KeptStudy.open(setting), folder };
  } catch (error) {
    folder?.close();
    throw error;
  }
}
