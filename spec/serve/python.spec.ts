import { existsSync } from 'node:fs';
import { needing, ROOT, workspace } from '../support/cli';

needing('python3')('the Python package', () => {
  test('passes its own tests', async () => {
    const python = `${ROOT}/.venv/bin/python`;
    if (!existsSync(python)) throw new Error('There is no .venv. Run: npm run setup:python');
    const args = ['-m', 'pytest', '--quiet', `${ROOT}/src/python`];
    const { code, stdout, stderr } = await workspace().launch(python, args).done;
    if (code !== 0) throw new Error(stdout + stderr);
    expect(stdout).toMatch(/\d+ passed/);
  }, 600_000);
});
