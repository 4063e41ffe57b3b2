export { guideProblems } from './guide';
export type { KnownProblem, LiteratureProblem } from './known-problem';
export { literatureProblems } from './literature';
