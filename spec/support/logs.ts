import { soughtOf } from '../../src/node/outputs/output-reader';
import { Shapes } from '../../src/node/outputs/shapes';
import { ProgramLogs } from '../../src/node/programs/program-logs';
import type { OutputPlace } from '../../src/problem-files/output-place';
import type { Program } from '../../src/problem-files/program-spec';

/** Reads the logs of one run's points in turn. Each gives its value, or what is said of its lack. */
export function runReading(
  place: OutputPlace = {},
  name = 'objective',
  more: Partial<Program> = {},
) {
  const shapes = new Shapes();
  const sought = [soughtOf(name, place, name === 'residuals')];
  return async (stdout: string, stderr = '') => {
    const logs = new ProgramLogs({ command: [], outputs: [name], ...more }, sought, '', '');
    logs.of('/dev/stdout').add(Buffer.from(stdout));
    logs.of('/dev/stderr').add(Buffer.from(stderr));
    const [unread] = await logs.read(null, new AbortController().signal);
    const [fault] = unread ? [unread] : logs.compare(shapes, new Set(['steel', 'brass']));
    return fault?.text ?? logs.found.get(name)!.value;
  };
}
