import { killAtRandom } from './kill-trial';

void killAtRandom(100).then(({ kills, runs, differing, repeats, mostRepeats }) => {
  console.log(`${kills} kills over ${runs} runs; ${differing} ended with another result.`);
  console.log(`${repeats} evaluations were repeated, at most ${mostRepeats} for one kill.`);
  if (differing > 0 || mostRepeats > 1) process.exitCode = 1;
});
