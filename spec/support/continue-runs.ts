// Run as a fresh process: finishes each checkpoint in the given file, and prints the final ones.
import { readFileSync } from 'node:fs';
import { deserialize, serialize } from '../../src';
import { build, type Recipe } from './generated';
import { finish } from './loop';

const cuts: { recipe: Recipe; checkpoint: string }[] = JSON.parse(
  readFileSync(process.argv[2], 'utf8'),
);
console.log(
  JSON.stringify(
    cuts.map(({ recipe, checkpoint }) =>
      serialize(finish(build(recipe).problem, deserialize(checkpoint))),
    ),
  ),
);
