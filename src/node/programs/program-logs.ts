// The logs of one run of a program: its two streams and its output files, and what they say.
import { quote } from '../../problem/errors';
import type { Program } from '../../problem-files/program-spec';
import type { Sighting } from '../outputs/finder';
import { expectFile } from '../outputs/output-files';
import { LogReader, STANDARD_ERROR, STANDARD_OUTPUT, type Sought } from '../outputs/output-reader';
import { traitsOf, type Shapes } from '../outputs/shapes';
import type { Fault } from './failure-message';

export const STREAMS = [STANDARD_OUTPUT, STANDARD_ERROR];

export class ProgramLogs {
  /** The outputs that could be read, and can be trusted. */
  readonly found = new Map<string, Sighting>();
  private readonly readers: Map<string, LogReader>;
  private readonly files: Map<string, ReturnType<typeof expectFile>>;

  /** Make it before the program runs, in `folder`. */
  constructor(
    private readonly program: Program,
    private readonly sought: readonly Sought[],
    scratch: string,
    folder: string,
  ) {
    const { failIf = [], expect = [] } = program;
    const logs = [...new Set([...STREAMS, ...sought.map(({ file }) => file)])];
    const texts = [...new Set([...failIf, ...expect])];
    const readerOf = (log: string): LogReader =>
      new LogReader(
        sought.filter(({ file }) => file === log),
        texts,
      );
    this.readers = new Map(logs.map((log) => [log, readerOf(log)]));
    this.files = new Map(
      logs.slice(STREAMS.length).map((log) => [log, expectFile(log, scratch, folder)]),
    );
  }

  of(log: string): LogReader {
    return this.readers.get(log) as LogReader;
  }

  /** A fault that no one log shows. */
  faultOf(text: string): Fault {
    return { text, log: [...this.readers.keys()].pop() as string, isMissing: false };
  }

  /** The first that `faultIn` finds in any log. */
  private inAny(faultIn: (reader: LogReader) => string | undefined): Fault | undefined {
    for (const [log, reader] of this.readers) {
      const text = faultIn(reader);
      if (text !== undefined) return { text, log, isMissing: true };
    }
    return undefined;
  }

  private get forbidden(): Fault | undefined {
    return this.inAny((reader) => {
      const text = this.program.failIf?.find((each) => reader.lineWith(each) !== undefined);
      return (
        text && `printed ${quote(text)}, which "failIf" lists: ${reader.lineWith(text)?.trim()}.`
      );
    });
  }

  /** Whether the point is lost already, so that no further command need run. */
  get hasFailed(): boolean {
    return this.forbidden !== undefined;
  }

  /** What shows that none of the program's numbers is a result. */
  private verdict(): Fault | undefined {
    const { forbidden } = this;
    const { expect = [] } = this.program;
    const lacking = expect.find((text) => !this.inAny((reader) => reader.lineWith(text)));
    if (forbidden || lacking === undefined)
      return forbidden ?? (expect.length > 0 ? undefined : this.inAny(({ crash }) => crash));
    const text = `did not print ${quote(lacking)}, which "expect" lists.`;
    return { text, log: STANDARD_OUTPUT, isMissing: true };
  }

  /** Reads the outputs of a program that has ended, and says what is wrong. `ending` is its own fault, if any. */
  async read(ending: string | null, signal: AbortSignal): Promise<Fault[]> {
    const faults: Fault[] = [];
    for (const [log, reader] of this.readers) {
      const unread = await this.files.get(log)?.(reader, signal);
      reader.add();
      if (ending !== null) continue;
      for (const text of unread ? [unread] : reader.read(this.found))
        faults.push({ text, log, isMissing: true });
    }
    if (ending !== null) return [this.faultOf(`${ending}.`), this.forbidden ?? []].flat();
    const verdict = this.verdict();
    if (verdict) this.found.clear();
    return verdict ? [verdict] : faults;
  }

  /** Holds the outputs against those of the run's earlier points, and adds them to those if they agree. */
  compare(shapes: Shapes, labels: ReadonlySet<string>): Fault[] {
    const isWhole = Boolean(this.program.expect?.length);
    const seen = this.sought.map(({ name, file, count }) => {
      const traits = traitsOf(this.found.get(name) as Sighting, this.of(file), labels);
      return { name, file, traits: count ? { ...traits, length: undefined } : traits };
    });
    const faults = seen.flatMap(({ name, file, traits }): Fault[] => {
      const doubt = shapes.doubtOf(name, traits, isWhole);
      if (doubt === undefined) return [];
      const line = quote(this.found.get(name)?.line.trim());
      this.found.delete(name);
      return [
        { text: `gave a suspect ${name} in ${line}: it ${doubt}.`, log: file, isMissing: true },
      ];
    });
    if (faults.length === 0) seen.forEach(({ name, traits }) => shapes.learn(name, traits));
    return faults;
  }
}
