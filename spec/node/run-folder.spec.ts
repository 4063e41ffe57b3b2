import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { hostname } from 'node:os';
import { openRunFolder } from '../../src/node';
import { CLI, ROOT, until, workspace } from '../support/cli';
import { errorFrom } from '../support/loop';

afterEach(() => jest.restoreAllMocks());
const claimIn = (folder: string) =>
  `${folder}/${fs.readdirSync(folder).find((name) => name.startsWith('lock-'))}`;

test('a checkpoint that the disk cuts short is an error, and the earlier one stays', async () => {
  const space = workspace();
  const script = `process.on('SIGXFSZ', () => {});
    const store = require('${ROOT}/dist/src/node').openRunFolder('r');
    store.writeCheckpoint('first');
    try { store.writeCheckpoint('x'.repeat(20000)); } catch (error) { console.log(error.message); }
    store.close();`;
  const limited = ['-c', 'ulimit -f 8; exec "$@"', '-', process.execPath, '-e', script];
  expect((await space.launch('bash', limited).done).stdout).toContain('the disk is full');
  expect(space.read('r/checkpoint.json')).toBe('first');
  expect(fs.readdirSync(space.path('r')).sort()).toEqual(['checkpoint.json', 'journal.jsonl']);
});

test.each(['list --json > out.json', 'list > /dev/full', 'report r'])(
  'evop %s does not pass off what a full disk cut short',
  async (command) => {
    const space = workspace();
    if (command === 'report r') await space.evop('run', 'c1_v1', '--max-points', '3', '--out', 'r');
    const limited = ['-c', `ulimit -f 1; exec "$@" ${command}`, '-', process.execPath, CLI];
    expect(await space.launch('bash', limited).done).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('cannot be written'),
    });
  },
);

test('a checkpoint is synced, then renamed, and then its folder is synced', () => {
  const store = openRunFolder(workspace().folder);
  const steps: string[] = [];
  const rename = fs.renameSync;
  jest.spyOn(fs, 'renameSync').mockImplementation((...paths) => {
    steps.push('rename');
    rename(...paths);
  });
  jest
    .spyOn(fs, 'fsyncSync')
    .mockImplementation((file) => steps.push(fs.fstatSync(file).isFile() ? 'file' : 'folder'));
  store.writeCheckpoint('{}');
  store.close();
  expect(steps).toEqual(['file', 'rename', 'folder']);
});

test('a process that has lost its lock writes nothing, and gives the answer that it held', () => {
  const space = workspace();
  const store = openRunFolder(space.folder);
  fs.rmSync(claimIn(space.folder));
  expect(errorFrom(() => store.appendJournal('{"a":1}'))).toMatchObject({
    code: 'locked',
    message: expect.stringContaining('not saved: {"a":1}'),
  });
  expect(errorFrom(() => store.writeCheckpoint('{}')).code).toBe('locked');
  store.close();
  expect([space.read('journal.jsonl'), space.read('checkpoint.json')]).toEqual(['', '']);
});

test('a silent holder that wakes in the middle of a write cannot reach the journal', () => {
  const space = workspace({ 'journal.jsonl': '{"a":1}\n', 'lock-00000000-1-1': '' });
  const sleepers = fs.openSync(space.path('journal.jsonl'), 'a');
  fs.utimesSync(space.path('lock-00000000-1-1'), 0, 0);
  const store = openRunFolder(space.folder);
  fs.writeSync(sleepers, '{"late":1}\n');
  fs.closeSync(sleepers);
  store.appendJournal('{"a":2}');
  store.close();
  expect(space.lines('journal.jsonl')).toEqual(['{"a":1}', '{"a":2}']);
});

test('the claim of a dead process of release 1.0 is no obstacle', () => {
  const machine = createHash('sha256').update(hostname()).digest('hex').slice(0, 8);
  const space = workspace({ [`lock-${machine}-${spawnSync('true').pid}-7`]: '' });
  openRunFolder(space.folder).close();
  expect(fs.readdirSync(space.folder)).toEqual(['journal.jsonl']);
});

const BLOCKING = `module.exports = { variables: [{ min: 0, max: 1 }], objective() {
  require('node:fs').writeFileSync('began', '1');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60000);
} };`;

test('the lock stays fresh while an objective blocks the main thread', async () => {
  const space = workspace({ 'p.cjs': BLOCKING });
  const { child } = space.start('run', 'p.cjs', '--out', 'r');
  await until(() => space.read('began'));
  const claim = claimIn(space.path('r'));
  execFileSync('touch', ['-d', '2001-01-01', claim]);
  await until(() => fs.statSync(claim).mtime.getFullYear() > 2001);
  expect(child.exitCode).toBeNull();
});

const CONTAINER = ['--user', '--map-root-user', '--pid', '--kill-child', '--mount-proc'];
const inContainers = spawnSync('unshare', [...CONTAINER, 'true']).status === 0 ? test : test.skip;

inContainers('two containers with one host name, each pid 1, do not share a folder', async () => {
  const space = workspace({ 'p.cjs': BLOCKING });
  const contained = (...args: string[]) =>
    space.launch('unshare', [...CONTAINER, process.execPath, CLI, ...args]);
  contained('run', 'p.cjs', '--out', 'r');
  await until(() => space.read('began'));
  expect(await contained('resume', 'r').done).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('in use by process 1 on another machine or container'),
  });
});
