export { readLines } from './text/files';
export { readProblemFile, type ProblemFile } from './problem-files/problem-file';
export type { Program } from './programs/program-spec';
export { programEvaluator, type ProgramSetup } from './programs/program-evaluator';
export { openRunFolder, type RunFolder } from './run-folders/run-folder';
export { threadEvaluator, type ThreadOptions } from './threads/thread-evaluator';
