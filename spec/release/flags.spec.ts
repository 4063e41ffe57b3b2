import { createProgram } from '../../src/cli/command-line';

// Scripts depend on these. A line may be added to the snapshot, but none may go.
test('the commands and their flags are as recorded', () => {
  const lines = createProgram('').commands.flatMap((command) => [
    `${command.name()} ${command.usage()}`,
    ...command.options.map(({ flags }) => `${command.name()} ${flags}`),
  ]);
  expect(lines.join('\n')).toMatchSnapshot();
});
