// Fails if the built package's public types differ from those recorded in spec/release/api/.
// After a change that is meant, and breaks no program: npm run api -- --update
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Extractor, ExtractorConfig, ExtractorLogLevel } from '@microsoft/api-extractor';

const ENTRY_POINTS = {
  evop: 'dist/src/index.d.ts',
  problems: 'dist/problems/index.d.ts',
  node: 'dist/src/node/index.d.ts',
  bullmq: 'dist/src/bullmq/index.d.ts',
};

const updates = process.argv.includes('--update');
const scratch = mkdtempSync(join(tmpdir(), 'evop-api-'));

function isAsRecorded(name: string, entryPoint: string): boolean {
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: resolve(entryPoint),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: { module: 'node16', target: 'es2022', skipLibCheck: true, types: [] },
          files: [entryPoint],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: resolve('spec/release/api'),
        reportTempFolder: scratch,
        // A type that is only reached through another is public all the same.
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: { default: { logLevel: ExtractorLogLevel.None } } },
    },
  });
  return Extractor.invoke(config, { localBuild: updates, printApiReportDiff: true }).succeeded;
}

const changed = Object.entries(ENTRY_POINTS).filter((entry) => !isAsRecorded(...entry));
rmSync(scratch, { recursive: true });
if (changed.length > 0) {
  console.error('The public types have changed. If that is meant: npm run api -- --update');
  process.exitCode = 1;
}
