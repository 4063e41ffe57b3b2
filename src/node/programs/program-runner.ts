// One program at one point: write its deck, run it, and read its outputs.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { valuesOf } from '../../problem/variables/labels';
import type { CheckedSpec } from '../../problem/spec';
import { asKnown } from '../../problem/spelling';
import type { Label } from '../../problem/types';
import { isInDeck } from '../../problem-files/deck-files';
import { Deck, hasDeck } from '../decks/deck';
import { numbersIn, type Output } from '../../problem/outputs';
import { expectFile } from '../outputs/output-files';
import {
  LogReader,
  soughtOf,
  STANDARD_ERROR,
  STANDARD_OUTPUT,
  type Sought,
} from '../outputs/output-reader';
import { awaitStopSignal } from '../processes/stop-signal';
import { storing } from '../text/durable';
import { failureMessage, type Fault } from './failure-message';
import type { Plan } from '../../formulas/plan';
import { commandFrom, fileLeftBehind } from './program-files';
import { PLACEHOLDER, type Program } from '../../problem-files/program-spec';
import { runProgram } from './run-program';
import { withScratch, type Scratch } from './scratch';

export interface Outcome {
  /** Those that could be read, also if others could not. */
  outputs: Map<string, Output>;
  failure: string | null;
}

/** All about a run that has just ended. Its scratch folder is still there. */
export interface ProgramRun extends Outcome {
  program: Program;
  command: readonly string[];
  decks: ReadonlyMap<string, string>;
  /** The lines of each deck that have a placeholder, counted from 0. */
  filledLines: ReadonlyMap<string, number[]>;
  scratch: Scratch;
  seconds: number;
  /** The ends of standard output and standard error. */
  logs: string[];
}

const STREAMS = [STANDARD_OUTPUT, STANDARD_ERROR];

/** In quotes where a reader of words would split it. */
const asWord = (label: Label): string =>
  /^[^\s,"'/]+$/.test(String(label)) ? String(label) : JSON.stringify(label);

export class ProgramRunner {
  readonly deck: Deck;
  private readonly command: readonly string[];
  private readonly sought: Sought[];
  private readonly mustBeFinite: string[];
  /** The variables that its arguments give in full. */
  private readonly inArguments: Set<number>;
  /** Runs that write one file outside their scratch folders take turns. */
  private readonly takesTurns: boolean;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly program: Program,
    private readonly spec: CheckedSpec,
    private readonly folder: string,
    plan: Plan,
  ) {
    const { outputs, places } = program;
    this.deck = new Deck(program, spec.variables, folder);
    this.command = commandFrom(program, folder);
    this.sought = outputs.map((name) => soughtOf(name, places?.[name] ?? {}, plan.isList(name)));
    this.mustBeFinite = plan.mustBeFinite(program);
    const words = program.command.join(' ').normalize();
    this.inArguments = new Set(
      spec.variables.flatMap(({ name }, i) =>
        words.includes(`{${name.normalize()}}`) || words.includes('{input}') ? [i] : [],
      ),
    );
    this.takesTurns = this.sought.some(
      ({ file }) =>
        !STREAMS.includes(file) &&
        !file.startsWith('{scratch}') &&
        (!hasDeck(program) || /^([/\\]|\.\.|\w:)/.test(file)),
    );
  }

  /** Whether it is plain that it gets this variable. Any program may read them all from standard input. */
  gets(index: number): boolean {
    return (
      this.program.templates === undefined || this.deck.has(index) || this.inArguments.has(index)
    );
  }

  /** The point as this program knows it: each variable in the finest form that it gets. */
  pointAsRun(x: readonly number[]): number[] {
    const finest = new Map<number, number>();
    for (const { index, value } of this.deck.rounded(x)) {
      const error = (each = Infinity): number => Math.abs(each - x[index]);
      const isInFull = this.deck.inFull.has(index) || this.inArguments.has(index);
      if (!isInFull && error(value) < error(finest.get(index))) finest.set(index, value);
    }
    return x.map((value, i) => finest.get(i) ?? value);
  }

  private filledCommand(x: readonly number[], scratch: string): string[] {
    const values = valuesOf(this.spec.variables, x);
    const input = join(
      scratch,
      isInDeck(this.program, 'input.txt') ? 'evop-input.txt' : 'input.txt',
    );
    const labels = this.spec.variables.map(({ name }) => values[name]);
    if (!hasDeck(this.program) || this.command.some((word) => word.includes('{input}')))
      storing(input, () => writeFileSync(input, `${labels.map(asWord).join(' ')}\n`));
    const fillings = new Map(Object.entries<Label>({ input, scratch, ...values }));
    return this.command.map((argument) =>
      argument.replace(PLACEHOLDER, (whole, name: string) =>
        String(fillings.get(asKnown(name, [...fillings.keys()])) ?? whole),
      ),
    );
  }

  private faultOfValues(outputs: ReadonlyMap<string, Output>): string | null {
    for (const name of this.mustBeFinite) {
      const bad = numbersIn(outputs.get(name) as Output).find((each) => !Number.isFinite(each));
      if (bad !== undefined) return `gave ${bad} for ${name}.`;
    }
    return null;
  }

  private async runIn(
    scratch: Scratch,
    x: readonly number[],
    decks: ReadonlyMap<string, string>,
    signal: AbortSignal,
  ): Promise<ProgramRun> {
    const { program, sought } = this;
    await this.deck.write(decks, scratch.path);
    const folder = hasDeck(program) ? scratch.path : this.folder;
    const command = this.filledCommand(x, scratch.path);
    const logs = [...new Set([...STREAMS, ...sought.map(({ file }) => file)])];
    const readers = logs.map((log) => new LogReader(sought.filter(({ file }) => file === log)));
    const files = logs.map(
      (log) => !STREAMS.includes(log) && expectFile(log, scratch.path, folder),
    );
    const began = performance.now();
    const { fault: ending, wasSignalled } = await runProgram({
      command,
      folder,
      scratch,
      input: `${JSON.stringify(valuesOf(this.spec.variables, x))}\n`,
      timeout: program.timeout,
      signal,
      onOutput: (stream, bytes) => readers[stream].add(bytes),
    });
    const seconds = (performance.now() - began) / 1000;

    const outputs = new Map<string, Output>();
    const faults: Fault[] = [];
    for (const [i, reader] of readers.entries()) {
      const unread = files[i] ? await files[i](reader, signal) : null;
      reader.add();
      if (ending !== null) continue;
      for (const text of unread ? [unread] : reader.read(outputs))
        faults.push({ text, log: logs[i], isMissing: true });
    }
    const text = faults.length > 0 ? null : ending ? `${ending}.` : this.faultOfValues(outputs);
    if (text !== null) faults.push({ text, log: logs[logs.length - 1], isMissing: false });
    let failure = null;
    if (faults.length > 0) {
      await awaitStopSignal(began, wasSignalled ? 'signal' : 'other', signal);
      const left = fileLeftBehind(program, this.folder, scratch.path);
      if (left !== undefined)
        faults.push({
          ...faults[0],
          text: `runs in a scratch folder. If it reads ${left}, list that under "inputs".`,
        });
      failure = failureMessage(program, faults, (log) => readers[logs.indexOf(log)].text);
    }
    const ends = STREAMS.map((_, i) => readers[i].text);
    const { filledLines } = this.deck;
    return { program, command, decks, filledLines, scratch, seconds, logs: ends, outputs, failure };
  }

  async run(
    x: readonly number[],
    signal: AbortSignal,
    onRun?: (run: ProgramRun) => void,
  ): Promise<Outcome> {
    const decks = this.deck.fill(x);
    if (typeof decks === 'string') return { outputs: new Map(), failure: decks };
    const begin = (): Promise<Outcome> =>
      withScratch(async (scratch) => {
        const run = await this.runIn(scratch, this.pointAsRun(x), decks, signal);
        onRun?.(run);
        return { outputs: run.outputs, failure: run.failure };
      });
    return this.takesTurns ? (this.turn = this.turn.then(begin, begin)) : begin();
  }
}
