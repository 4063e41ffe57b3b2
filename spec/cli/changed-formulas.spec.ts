import { inProcess } from '../support/commands';

const plain = (price: number, force: number) => `
variables: [{ name: x, min: 1, max: 10 }]
objective: { name: cost, formula: '${price} * x' }
constraints: [{ name: load, formula: '${force} / x', max: 5 }]`;

const simulated = (cost: string, force: number, max = 5, outputs = 'weight, heat') => `
variables: [{ name: x, min: 1, max: 10, start: 1 }]
objective: { name: cost, formula: '${cost}' }
constraints: [{ name: load, formula: '${force} / x', max: ${max} }, { name: heat, max: 9 }]
programs: [{ command: [echo, ${outputs.replace(/\w+/g, "'{x}'")}], outputs: [${outputs}] }]`;

async function edited(was: string, now: string) {
  const space = inProcess({ 'p.yaml': was });
  await space.evop('run p.yaml --max-evaluations 8 --out run-1');
  space.write('history.csv', (await space.evop('report run-1 --csv -')).stdout);
  space.write('p.yaml', now);
  return space;
}

const WAYS = [
  'run p.yaml --from run-1 --max-evaluations 0 --out run-2',
  'run p.yaml --from history.csv --max-evaluations 0 --out run-2',
  'resume run-1 --accept-changes',
];

describe.each(WAYS)('%s', (command) => {
  const folder = command.startsWith('run') ? 'run-2' : 'run-1';

  test.each([
    ['variables', plain(3, 10), plain(30, 20)],
    ['outputs', simulated('3 * weight', 10), simulated('30 * weight', 20)],
  ])('computes changed formulas again from the %s', async (_, was, now) => {
    const { evop } = await edited(was, now);
    const { stdout, stderr } = await evop(`${command} --json`);
    const { x, f, constraints, counters } = JSON.parse(stdout);
    expect(stderr).toMatch(/Computed (cost, load|load, cost) again/);
    expect(x[0]).toBeGreaterThanOrEqual(4);
    expect([f, constraints[0].value, counters.failures]).toEqual([30 * x[0], 20 / x[0], 0]);
    expect(await evop(`replay ${folder} --check`)).toMatchObject({ stderr: '' });
  });

  test('drops a value whose output was not recorded', async () => {
    const { evop } = await edited(
      simulated('3 * weight', 10),
      simulated('30 * size', 10, 5, 'size, heat'),
    );
    const { stdout, stderr } = await evop(`${command} --json`);
    expect(stderr).toMatch(/Dropped cost at/);
    expect(JSON.parse(stdout).f).toBeNull();
  });
});

test('a point that a changed formula no longer rules out is not taken for feasible', async () => {
  const { json } = await edited(simulated('3 * weight', 10), simulated('3 * weight', 1));
  const { x, constraints, counters } = await json('resume run-1 --accept-changes');
  expect([constraints[0].value, constraints[1].value]).toEqual([1 / x[0], x[0]]);
  expect(counters.failures).toBe(0);
});

test('replay --check notices a changed formula at known points', async () => {
  const { evop, write } = await edited(plain(3, 10), plain(3, 10));
  await evop(WAYS[0]);
  write('p.yaml', plain(30, 10));
  expect((await evop('replay run-2 --check')).stderr).toMatch(/formulas have changed/);
});

test.each([2, 50])('replay --check finds no difference under a limit of %d', async (max) => {
  const { evop } = await edited(simulated('weight', 10), simulated('weight', 10, max));
  await evop('resume run-1 --accept-changes');
  expect((await evop('replay run-1 --check')).stdout).toMatch(/same answers today/);
});
