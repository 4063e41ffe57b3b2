import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { Keeper } from '../../node/programs/keeper';
import type { ProgramRun } from '../../node/programs/program-runner';
import { orElse } from '../../node/text/files';
import { EvopError } from '../../problem/errors';
import { formatCheck } from '../display/check';
import { bestPoint, firstPoint, movedPoint } from '../../node/sources/point-to-try';
import { checkPoint } from '../../node/sources/try-point';
import type { Flags } from '../flags';
import { unusedNotes } from '../runs/advice';
import { holdsRun, readRecord, recordedSource } from '../../node/run-folders/run-record';
import { loadSource, type ProblemSource } from '../../node/sources/source';
import { EXIT, interruptSignal, print, printJson, warn } from '../terminal';
import { readSettings } from '../typed';

function checkOut(out: string, source: ProblemSource): void {
  const refuse = (detail: string): never => {
    throw new EvopError('invalid-option', '--out', detail);
  };
  if (source.kind !== 'file' || source.programs.length === 0)
    refuse('keeps the files of programs, and this problem runs none. Leave it out.');
  if (existsSync(resolve(out)) && !orElse(() => readdirSync(out).length === 0, false))
    refuse(`${out} is already there. Name a new folder.`);
}

export async function check(name: string, flags: Flags & { at?: string[] }): Promise<number> {
  const isRun = orElse(() => holdsRun(name), false);
  const source = await (isRun ? recordedSource(name, readRecord(name)) : loadSource(name));
  const { at, out } = flags;
  if (out !== undefined) checkOut(out, source);
  unusedNotes(source).forEach(warn);
  const signal = interruptSignal();
  let point = await firstPoint(source, signal);
  if (isRun) point = bestPoint(name, source.spec, point.x);
  if (at) point = movedPoint(source.spec, point, readSettings(source.spec, at));

  const keeper = out === undefined ? null : new Keeper(dirname(resolve(out)), warn);
  const runs: ProgramRun[] = [];
  const onRun = (run: ProgramRun): void => {
    runs.push(run);
    keeper?.hold(point.x, run);
  };
  const checked = await checkPoint(source, point.x, flags, { signal, onRun }).catch(
    (error: unknown) => {
      if (!signal.aborted) throw error;
    },
  );
  if (!checked || signal.aborted) return EXIT.interrupted;
  const { x, values, error } = checked;
  if (out !== undefined && source.kind === 'file')
    keeper?.keep(basename(resolve(out)), { x, values, error: error ?? undefined }, source.programs);

  const shown = checked.programs.map((each, i) => ({
    ...each,
    places: runs[i].program.places,
    filledLines: runs[i].filledLines,
  }));
  if (flags.json) printJson(checked);
  else print(formatCheck(source.spec, point.title, checked, shown));
  if (keeper?.kept.size) (flags.json ? warn : print)(`Its files are in ${out}.`);
  return error === null && !checked.digits?.fault ? EXIT.success : EXIT.badInput;
}
