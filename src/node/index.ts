export { readLines } from './files';
export { readProblemFile, type ProblemFile } from './problem-file';
export type { Program } from './program';
export { programEvaluator, type ProgramSetup } from './program-evaluator';
export { openRunFolder, type RunFolder } from './run-folder';
export { threadEvaluator, type ThreadOptions } from './thread-evaluator';
