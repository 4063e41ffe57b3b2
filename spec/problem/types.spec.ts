import { join } from 'node:path';
import ts from 'typescript';

test('code for the plain form and for every other form compiles', () => {
  const root = join(__dirname, '../..');
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, root);
  const files = ['plain.ts', 'every-form.ts'].map((name) => join(__dirname, 'usage', name));
  const program = ts.createProgram(files, { ...options, types: [], noEmit: true });
  const faults = files.flatMap((file) =>
    program.getSemanticDiagnostics(program.getSourceFile(file)),
  );
  expect(ts.formatDiagnostics(faults, ts.createCompilerHost(options))).toBe('');
});
