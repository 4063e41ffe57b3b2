import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { preProcessFile } from 'typescript';

const SOURCE = join(__dirname, '../../src');

/** The source files that a file imports, for their types too. */
function importsOf(file: string): string[] {
  const { importedFiles } = preProcessFile(readFileSync(file, 'utf8'), true, true);
  return importedFiles
    .filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => join(dirname(file), fileName))
    .flatMap(
      (path) => [`${path}.ts`, `${path}.tsx`, join(path, 'index.ts')].find(existsSync) ?? [],
    );
}

function cyclesFrom(files: string[], next: (file: string) => string[]): string[][] {
  const cycles: string[][] = [];
  const seen = new Set<string>();
  const visit = (file: string, path: string[]) => {
    if (path.includes(file)) cycles.push(path.slice(path.indexOf(file)));
    if (seen.has(file)) return;
    seen.add(file);
    for (const other of next(file)) visit(other, [...path, file]);
  };
  for (const file of files) visit(file, []);
  return cycles.map((cycle) => cycle.map((file) => relative(SOURCE, file)));
}

const files = readdirSync(SOURCE, { recursive: true, encoding: 'utf8' })
  .filter((name) => /\.tsx?$/.test(name))
  .map((name) => join(SOURCE, name));

test('no import leads back to its own file', () => {
  expect(cyclesFrom(files, importsOf)).toEqual([]);
});

test('one that did would be found', () => {
  const [state, trial] = ['state.ts', 'trial.ts'].map((name) => join(SOURCE, 'machine', name));
  const cycles = cyclesFrom([state], (file) => (file === trial ? [state] : importsOf(file)));
  expect(cycles.flat()).toContain(relative(SOURCE, trial));
});
