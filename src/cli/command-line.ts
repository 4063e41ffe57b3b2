import { Command } from 'commander';
import { BUDGET_FLAGS, collect, HOST_FLAGS, OUTPUT_FLAGS, whole, withFlags } from './flags';
import { reserveStandardOutput } from './terminal';

const PROBLEM =
  'a name from "evop list", a .yaml or .json problem file, or a .ts, .js, .mjs or .cjs module';
const ID = 'the number of the trial, as "evop ask" and the report give it';
const FOLDER = 'the folder that was given to --out';

const EXIT_CODES = `
Exit codes: 0 success, 1 trouble outside the problem (disk, lock, Redis), 2 bad input,
3 no feasible point, 130 interrupted.`;

type Action = (...args: unknown[]) => number | Promise<number>;

/** A command is the function of its name in the file of its name, which is loaded only to run it. */
function actionOf(name: string): Action {
  return (require(`./commands/${name}`) as Record<string, Action>)[name];
}

/** The command line. Each command's exit code goes to `process.exitCode`. */
export function createProgram(version: string): Command {
  const program = new Command('evop')
    .description('Finds the best design when each evaluation is costly and must obey constraints.')
    .version(version)
    .addHelpText('after', EXIT_CODES)
    .exitOverride()
    .hook('preAction', (_, command) => {
      if (command.opts().json) reserveStandardOutput();
    });
  const add = (name: string, description: string): Command =>
    program
      .command(name)
      .description(description)
      // Commander passes the command itself last, which no action takes.
      .action(async (...args: unknown[]) => {
        process.exitCode = await actionOf(name)(...args.slice(0, -1));
      });

  withFlags(
    add('run', 'optimize a problem').argument(
      '<problem>',
      `${PROBLEM}; or a .jsonl study that the lab page saved`,
    ),
    'out',
    'seed',
    'strategy',
    'tolerance',
    'batch',
    'schedule',
    'noise',
    'from',
    ...BUDGET_FLAGS,
    'timeLimit',
    ...HOST_FLAGS,
    'redis',
    ...OUTPUT_FLAGS,
  );
  withFlags(
    add('check', 'run one point, and show the deck, the command and each value read'),
    'timeout',
    'json',
  )
    .argument('<problem>', `${PROBLEM}; or a run's folder, for its best point`)
    .option('--at <name=value>', 'a setting other than the start; repeat for more', collect)
    .option('--out <dir>', "keep the programs' files in this new folder");
  withFlags(
    add('resume', 'go on with a run, under larger budgets if given').argument('<dir>', FOLDER),
    ...BUDGET_FLAGS,
    'timeLimit',
    ...HOST_FLAGS,
    'redis',
    'batch',
    'schedule',
    'acceptChanges',
    'retryFailed',
    ...OUTPUT_FLAGS,
  );
  add('report', 'write report.html in a run folder')
    .argument('<dir>', FOLDER)
    .option(
      '--csv [file]',
      'also export the history (default: history.csv in the folder; - for standard output)',
    );
  withFlags(add('predict', 'print what a run expects at given settings, with errors'), 'json')
    .argument('<dir>', FOLDER)
    .argument('<setting...>', 'each variable as name=value');
  add('watch', 'serve the report of a run to this machine, live')
    .argument('<dir>', FOLDER)
    .option('--port <n>', 'the port to listen on (default: any that is free)', whole(0, 65_535));
  add('page', 'write a page on which a study by hand needs no terminal')
    .argument('<file>', 'the .html file to write')
    .argument('[from]', 'a problem file, a run folder or a saved study to begin with');
  withFlags(add('replay', 'rebuild a run from its journal, with no evaluation'), 'json')
    .argument('<dir>', `${FOLDER}, or a journal file`)
    .option('--until <n>', 'stop after this many answers', whole(0))
    .option('--check', 'evaluate every point again, and report the first answer that differs');
  withFlags(
    add('ask', 'print the next point to try by hand').argument('<dir>', FOLDER),
    'acceptChanges',
    'json',
  ).option('--csv <file>', 'also write the open trials to a sheet (- for standard output)');
  withFlags(add('tell', 'record what was measured at a point'), 'acceptChanges', 'json')
    .argument('<dir>', FOLDER)
    .argument('[id]', ID)
    .argument('[value...]', 'the values in the order asked for, or as name=value')
    .option('--failed [reason]', 'the trial gave no value')
    .option('--at <name=value>', 'a setting that was not as asked; repeat for more', collect)
    .option('--again', 'a further reading of a point that already has one')
    .option('--csv <file>', 'take every trial from a sheet, as "evop ask --csv" wrote it')
    // A value such as -1.5E3 is no flag.
    .allowUnknownOption();
  withFlags(add('skip', 'pass over a trial that cannot be done now'), 'acceptChanges', 'json')
    .argument('<dir>', FOLDER)
    .argument('<id>', ID);
  withFlags(add('amend', 'correct or withdraw a recorded value'), 'acceptChanges', 'json')
    .argument('<dir>', FOLDER)
    .argument('<id>', ID)
    .argument('[value...]', 'all the values in the order asked for, or some as name=value')
    .option('--failed [reason]', 'the trial gave no value after all')
    .option('--withdraw', 'take it back, as if it had not been measured')
    .allowUnknownOption();
  withFlags(add('add', 'add points from elsewhere to a run'), 'acceptChanges', 'json')
    .argument('<dir>', FOLDER)
    .argument('<path...>', 'a CSV file, a workbook, or the folder of another run');
  withFlags(
    add('tune', "choose the classic strategy's controls by the guide's ten steps").argument(
      '<problem>',
      PROBLEM,
    ),
    'maxEvaluations',
    'seed',
    'control',
    ...HOST_FLAGS,
    'json',
  );
  withFlags(
    add('worker', 'evaluate points for runs on other machines').argument('<problem>', PROBLEM),
    'redis',
    ...HOST_FLAGS,
    'lease',
  );
  add('serve', 'offer a study as JSON-RPC on standard input and output');
  withFlags(add('list', 'list the built-in problems'), 'json');
  return program;
}
