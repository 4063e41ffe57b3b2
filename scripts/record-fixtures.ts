// Stores a run of each strategy, as this revision makes it, for every later release to open.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { exactProblems } from '../spec/support/exact-problems';
import {
  answer,
  extend,
  init,
  journalAnswer,
  journalExtension,
  journalStart,
  result,
  serialize,
  step,
  type Problem,
  type Strategy,
} from '../src';

function record(name: string, problem: Problem, strategy: Strategy): void {
  let state = init(problem, { strategy, seed: 7, batch: 2, maxEvaluations: 40 });
  const lines = journalStart(state);
  const { version, revision } = JSON.parse(lines[0]) as Record<string, number>;
  const folder = `spec/fixtures/format-${version}-${strategy}-${revision}-${name}`;
  if (existsSync(folder)) return;
  const files: Record<string, string> = {};
  const runTo = (calls: number): void => {
    while (state.counters.objective < calls) {
      const evaluation = answer(problem, state.requests[0]);
      lines.push(journalAnswer(state, evaluation));
      state = step(state, [evaluation]);
    }
  };
  runTo(40);
  const extension = { maxEvaluations: 150 };
  lines.push(journalExtension(extension));
  state = extend(state, extension);
  runTo(61);
  files['checkpoint.json'] = serialize(state);
  const halfway = result(state);
  runTo(150);
  files['journal.jsonl'] = lines.join('\n');
  files['results.json'] = JSON.stringify({ problem: name, halfway, final: result(state) });
  mkdirSync(folder, { recursive: true });
  for (const [file, text] of Object.entries(files)) writeFileSync(`${folder}/${file}`, `${text}\n`);
  console.log(`Wrote ${folder}`);
}

for (const [name, problem] of Object.entries(exactProblems)) {
  for (const strategy of ['adaptive', 'classic'] as const) record(name, problem, strategy);
}
