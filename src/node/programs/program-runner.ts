// One program at one point: write its deck, run it, and read its outputs.
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Plan } from '../../formulas/plan';
import { numbersIn, type Output } from '../../problem/outputs';
import type { CheckedSpec } from '../../problem/spec';
import { asKnown } from '../../problem/spelling';
import type { Label } from '../../problem/types';
import { labelOf } from '../../problem/variables/labels';
import { inputsOf, inputValuesOf } from '../../problem/variables/inputs';
import { isInDeck } from '../../problem-files/deck-files';
import {
  commandsOf,
  PLACEHOLDER,
  runsInScratch,
  type Program,
} from '../../problem-files/program-spec';
import { Deck } from '../decks/deck';
import type { Sighting } from '../outputs/finder';
import { soughtOf, type Sought } from '../outputs/output-reader';
import { awaitStopSignal } from '../processes/stop-signal';
import { storing } from '../text/durable';
import type { Code, CodeWatch } from './code-watch';
import { failureMessage, type Fault } from './failure-message';
import {
  commandFrom,
  fileLeftBehind,
  filesListedBy,
  filesNamedBy,
  filesRunBy,
} from './program-files';
import { ProgramLogs, STREAMS } from './program-logs';
import type { RunNotes } from './run-notes';
import { runProgram, type Finished } from './run-program';
import { sharedFileOf } from './shared-files';
import { withScratch, type Scratch } from './scratch';

export interface Outcome {
  /** Those that could be read, also if others could not. */
  outputs: Map<string, Output>;
  failure: string | null;
}

/** All about a run that has just ended. Its scratch folder is still there. */
export interface ProgramRun extends Outcome {
  program: Program;
  /** Those that were started, as they were filled in. */
  commands: (readonly string[])[];
  /** Where each output stood. */
  sightings: ReadonlyMap<string, Sighting>;
  decks: ReadonlyMap<string, string>;
  /** The lines of each deck that have a placeholder, counted from 0. */
  filledLines: ReadonlyMap<string, number[]>;
  scratch: Scratch;
  seconds: number;
  /** The ends of standard output and standard error. */
  logs: string[];
}

export interface Running {
  signal: AbortSignal;
  /** Where the scratch folder goes. */
  home: string;
  notes: RunNotes;
  watch?: CodeWatch;
  onRun?(run: ProgramRun): void;
}

/** In quotes where a reader of words would split it. */
const asWord = (label: Label): string =>
  /^[^\s,"'/]+$/.test(String(label)) ? String(label) : JSON.stringify(label);

export class ProgramRunner {
  readonly deck: Deck;
  private known: Code | undefined;
  /** The words of the categories' labels. */
  private readonly labels: Set<string>;
  private readonly sought: Sought[];
  private readonly mustBeFinite: string[];
  /** The variables that its arguments give in full. */
  private readonly inArguments: Set<number>;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly program: Program,
    private readonly spec: CheckedSpec,
    private readonly folder: string,
    plan: Plan,
  ) {
    const { outputs, places } = program;
    this.deck = new Deck(program, spec.variables, folder);
    const inputs = inputsOf(spec.variables);
    const labels = inputs.flatMap((each) => (each.type === 'categorical' ? each.values : []));
    this.labels = new Set(labels.join(' ').match(/[\p{L}_]+/gu));
    this.sought = outputs.map((name) => soughtOf(name, places?.[name] ?? {}, plan.isList(name)));
    this.mustBeFinite = plan.mustBeFinite(program);
    const words = this.fillable.join(' ').normalize();
    this.inArguments = new Set(
      inputs.flatMap(({ name, index }) =>
        words.includes(`{${name.normalize()}}`) || words.includes('{input}') ? [index] : [],
      ),
    );
  }

  private get fillable(): string[] {
    return [...commandsOf(this.program).flat(), ...Object.values(this.program.env ?? {})];
  }

  /** The files that it reads anew for each point. Templates were read once. */
  get code(): Code {
    const { program, folder } = this;
    if (this.known) return this.known;
    const templates = Object.values(program.templates ?? {});
    const named = [...filesNamedBy(program, folder), ...filesListedBy(program, folder)];
    const files = filesRunBy(program, folder).filter((file) => !templates.includes(file));
    const those = (isNamed: boolean): string[] =>
      files.filter((file) => named.includes(file) === isNamed).map((file) => resolve(folder, file));
    return (this.known = { sure: those(true), likely: those(false) });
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

  /** Writes the file for `{input}`, and returns what fills in an argument. */
  private fillerAt(x: readonly number[], scratch: string): (argument: string) => string {
    // A setting that does not apply has its start here, so that the program can still read it.
    const values = Object.fromEntries(
      inputsOf(this.spec.variables).map((each) => [each.name, labelOf(each, x[each.index])]),
    );
    const input = join(
      scratch,
      isInDeck(this.program, 'input.txt') ? 'evop-input.txt' : 'input.txt',
    );
    const labels = this.spec.variables.map(({ name }) => values[name]);
    if (!runsInScratch(this.program) || this.fillable.some((word) => word.includes('{input}')))
      storing(input, () => writeFileSync(input, `${labels.map(asWord).join(' ')}\n`));
    const fillings = new Map(Object.entries<Label>({ input, scratch, ...values }));
    return (argument) =>
      argument.replace(PLACEHOLDER, (whole, name: string) =>
        String(fillings.get(asKnown(name, [...fillings.keys()])) ?? whole),
      );
  }

  private faultsOfValues(logs: ProgramLogs): Fault[] {
    for (const name of this.mustBeFinite) {
      const { value } = logs.found.get(name) as Sighting;
      const bad = numbersIn(value).find((each) => !Number.isFinite(each));
      if (bad !== undefined) return [logs.faultOf(`gave ${bad} for ${name}.`)];
    }
    return [];
  }

  /** Runs the commands in turn, until one fails. */
  private async launch(
    x: readonly number[],
    scratch: Scratch,
    signal: AbortSignal,
  ): Promise<Finished & Pick<ProgramRun, 'commands' | 'seconds'> & { logs: ProgramLogs }> {
    const { program } = this;
    const fill = this.fillerAt(x, scratch.path);
    const folder = runsInScratch(program) ? scratch.path : this.folder;
    const logs = new ProgramLogs(program, this.sought, scratch.path, folder);
    const streams = STREAMS.map((log) => logs.of(log));
    const env = Object.entries(program.env ?? {}).map(([name, value]) => [name, fill(value)]);
    const [given, commands] = [commandsOf(program), [] as string[][]];
    const began = performance.now();
    const seconds = (): number => (performance.now() - began) / 1000;
    for (;;) {
      const command = commandFrom(given[commands.length], this.folder, folder).map(fill);
      const isLast = commands.push(command) === given.length;
      const finished = await runProgram({
        command,
        folder,
        scratch,
        env: Object.fromEntries(env),
        input: `${JSON.stringify(inputValuesOf(this.spec.variables, x))}\n`,
        isLast,
        timeout: program.timeout,
        spent: seconds(),
        signal,
        onOutput: (stream, bytes) => streams[stream].add(bytes),
      });
      if (isLast || finished.fault !== null || logs.hasFailed)
        return { ...finished, commands, seconds: seconds(), logs };
      streams.forEach((stream) => stream.nextCommand());
    }
  }

  private async runIn(
    scratch: Scratch,
    x: readonly number[],
    decks: ReadonlyMap<string, string>,
    { signal, notes, watch }: Running,
  ): Promise<ProgramRun> {
    const { program, deck } = this;
    const began = performance.now();
    const launch = (): ReturnType<ProgramRunner['launch']> =>
      deck.write(decks, scratch.path).then(() => this.launch(x, scratch, signal));
    const { fault, wasSignalled, commands, seconds, logs } = await (watch
      ? watch.around(this.code, launch, (finished) => finished.fault === null)
      : launch());
    if (watch) notes.noteWritten(watch.written);

    let faults = await logs.read(fault, signal);
    if (faults.length === 0) faults = this.faultsOfValues(logs);
    if (faults.length === 0) faults = logs.compare(notes.shapes, this.labels);
    let failure = null;
    if (faults.length > 0) {
      await awaitStopSignal(began, wasSignalled ? 'signal' : 'other', signal);
      const last = commands.length - 1;
      const left =
        runsInScratch(program) && fileLeftBehind(commands[last], this.folder, scratch.path);
      if (left) {
        const text = `runs in a scratch folder. If it reads ${left}, list that under "inputs".`;
        faults.push({ ...faults[0], text });
      }
      failure = failureMessage(
        commandsOf(program)[last],
        program,
        faults,
        (log) => logs.of(log).text,
      );
    }
    return {
      program,
      commands,
      decks,
      scratch,
      seconds,
      failure,
      filledLines: deck.filledLines,
      logs: STREAMS.map((log) => logs.of(log).text),
      sightings: logs.found,
      outputs: new Map([...logs.found].map(([name, { value }]) => [name, value])),
    };
  }

  async run(x: readonly number[], running: Running): Promise<Outcome> {
    const decks = this.deck.fill(x);
    if (typeof decks === 'string') return { outputs: new Map(), failure: decks };
    const begin = (): Promise<Outcome> =>
      withScratch(running.home, async (scratch) => {
        const run = await this.runIn(scratch, this.pointAsRun(x), decks, running);
        running.onRun?.(run);
        return { outputs: run.outputs, failure: run.failure };
      });
    return sharedFileOf(this.program) ? (this.turn = this.turn.then(begin, begin)) : begin();
  }
}
