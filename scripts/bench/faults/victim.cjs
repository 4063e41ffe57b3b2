// A process that runs commands of the built command line, each with one fault in its run folder.
// It serves one after another until a fault kills it, which spares most of them Node's start-up.
const fs = require('node:fs');
const { basename, resolve } = require('node:path');

const real = { ...fs };
const paths = new Map();
/** The command under way: `{ folder, fault, counts, hasStruck, isBroken }`. */
let scene = null;

const failure = (code) => Object.assign(new Error(`${code}: injected`), { code });
const note = (line) => real.appendFileSync(resolve(scene.folder, '../events.log'), `${line}\n`);

/** The kind of file that an operation touches, or null if it is outside the run folder. */
function targetOf(file) {
  const path = typeof file === 'number' ? paths.get(file) : resolve(String(file));
  if (!scene || !path?.startsWith(scene.folder)) return null;
  return /^(journal|checkpoint|run\.json|lock)/.exec(basename(path))?.[0] ?? 'folder';
}

function strike(name, args, target) {
  const { kind, share, lasts } = scene.fault;
  scene.hasStruck = true;
  scene.isBroken = lasts;
  note(`struck ${target} ${name}`);
  const [file, bytes, offset, length] = args;
  const part = name === 'writeSync' ? Math.floor(share * length) : 0;
  if (part > 0) real.writeSync(file, bytes, offset, part);
  if (kind === 'kill') {
    if (name !== 'writeSync' && share > 0.5) real[name](...args);
    process.kill(process.pid, 'SIGKILL');
  }
  if (kind === 'short write' && part > 0) return part;
  throw failure(kind === 'short write' ? 'ENOSPC' : 'EIO');
}

const WRITES =
  'openSync writeSync fsyncSync fdatasyncSync ftruncateSync renameSync mkdirSync rmSync';
for (const name of WRITES.split(' ')) {
  fs[name] = (...args) => {
    const target = name === 'openSync' && (args[1] ?? 'r') === 'r' ? null : targetOf(args[0]);
    if (target !== null) {
      const { fault, counts } = scene;
      // A full disk still lets files be cut and removed. A broken one lets nothing.
      if (scene.isBroken && (fault.kind !== 'short write' || name === 'writeSync'))
        throw failure(fault.kind === 'short write' ? 'ENOSPC' : 'EIO');
      const place = `${target} ${name}`;
      counts[place] = (counts[place] ?? 0) + 1;
      if (!scene.hasStruck && place === fault?.place && counts[place] === fault.nth)
        return strike(name, args, target);
    }
    const returned = real[name](...args);
    if (name === 'openSync') paths.set(returned, resolve(String(args[0])));
    return returned;
  };
}

const output = { stdout: '', stderr: '' };
for (const stream of ['stdout', 'stderr'])
  process[stream].write = (text) => Boolean((output[stream] += text));
process.setMaxListeners(0);
const { createProgram } = require('../../../dist/src/cli/command-line');

process.on('message', async ({ cwd, args, fault }) => {
  process.chdir(cwd);
  Object.assign(output, { stdout: '', stderr: '' });
  scene = { folder: resolve('r'), fault, counts: {}, hasStruck: false, isBroken: false };
  const error = await createProgram('0')
    .parseAsync(args, { from: 'user' })
    .then(
      () => null,
      ({ name, code, message }) => ({ name, code, message }),
    );
  const { counts } = scene;
  scene = null;
  // Where a real command would now exit, a lock that the disk would not let go lapses with it.
  const isLocked = real.existsSync('r') && real.readdirSync('r').some((name) => /^lock/.test(name));
  process.send({ ...output, error, counts, isLeaving: isLocked }, () => isLocked && process.exit());
});
