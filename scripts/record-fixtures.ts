// Stores runs as this revision makes them, for every later release to open.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { cooling, exactProblems, recipe } from '../spec/support/exact-problems';
import { all, memoryStore } from '../spec/support/records';
import { answer, openStudy, result, serialize, type AnyProblem, type Options } from '../src';
import { Session } from '../src/host/keeping/session';

/** What happens to a run in its first 40 calls. Returns the problem as it then stands. */
type Life = (session: Session, problem: AnyProblem) => Promise<AnyProblem>;

async function runTo(session: Session, problem: AnyProblem, calls: number): Promise<void> {
  const { state } = session;
  while (state.counters.objective < calls) await session.accept(answer(problem, state.requests[0]));
}

function write(folder: string, files: Record<string, string>): void {
  mkdirSync(folder, { recursive: true });
  for (const [file, text] of Object.entries(files)) writeFileSync(`${folder}/${file}`, `${text}\n`);
  console.log(`Wrote ${folder}`);
}

async function record(
  name: string,
  first: AnyProblem,
  options: Options,
  life?: Life,
): Promise<void> {
  const { store, data } = memoryStore();
  const { lines } = data;
  const begun = await Session.open(
    first,
    { seed: 7, batch: 2, maxEvaluations: 40, ...options },
    { store },
  );
  const { version, revision } = JSON.parse(lines[0]) as Record<string, number>;
  const folder = `spec/fixtures/format-${version}-${options.strategy}-${revision}-${name}`;
  if (existsSync(folder)) return;
  const problem = (await life?.(begun, first)) ?? first;
  await runTo(begun, problem, 40);
  const session = await Session.open(problem, { maxEvaluations: 150 }, { store });
  await runTo(session, problem, 61);
  const [checkpoint, halfway] = [serialize(session.state), result(session.state)];
  await runTo(session, problem, 150);
  write(folder, {
    'checkpoint.json': checkpoint,
    'journal.jsonl': lines.join('\n'),
    'results.json': JSON.stringify({ problem: name, halfway, final: result(session.state) }),
  });
}

/** A study by hand, with a trial of every fate. */
async function recordStudy(): Promise<void> {
  const { store, data } = memoryStore();
  const { problem, formulas, measure } = cooling;
  let study = await openStudy({ problem, formulas, store, noise: true, batch: 2, seed: 7 });
  const { version, revision } = JSON.parse(data.lines[0]) as Record<string, number>;
  const folder = `spec/fixtures/study-${version}-${revision}`;
  if (existsSync(folder)) return;
  const tellSome = async (count: number): Promise<number[]> => {
    const ids = [];
    while (ids.length < count) {
      const [{ id, values }] = await study.ask();
      ids.push(...(await study.tell(id, measure(values))).ids);
    }
    return ids;
  };
  await tellSome(2);
  await (await Session.open(problem, {}, { store })).markStale();
  study = await openStudy({ store });
  const [amended, withdrawn] = await tellSome(8);
  await study.amend(amended, { heat: 61.5 });
  await study.amend(withdrawn, null);
  await study.skip((await study.ask())[0].id);
  await study.fail((await study.ask())[0].id, 'the fan stalled');
  await study.save();
  await tellSome(3);
  write(folder, {
    'checkpoint.json': `${data.checkpoint}`,
    'journal.jsonl': data.lines.join('\n'),
    'trials.json': JSON.stringify(await all(study.trials())),
  });
}

const corrected: Life = async (session, first) => {
  await runTo(session, first, 10);
  const [mistyped, stray] = await session.observe([
    { x: [70, 1, 1], objective: 1.225, constraints: [70] },
    { x: [30, 2, 0], objective: 0 },
  ]);
  await runTo(session, first, 15);
  await session.amend(mistyped, { objective: 12.25 });
  await session.amend(stray, null);
  await runTo(session, first, 20);
  await session.revise(recipe.revised);
  return recipe.revised;
};

async function main(): Promise<void> {
  for (const [name, problem] of Object.entries(exactProblems)) {
    for (const strategy of ['adaptive', 'classic'] as const)
      await record(name, problem, { strategy });
  }
  const known = [
    { x: [45, 2, 0], objective: 33, constraints: [90] },
    { x: [95, 1, 2], objective: 10 },
    { x: [20, 5, 1], error: 'did not dissolve' },
  ];
  await record(
    'recipe',
    recipe.first,
    { strategy: 'adaptive', schedule: 'rolling', known },
    corrected,
  );
  await recordStudy();
}

void main();
