// Each strategy's own memory, as this revision of it stores it.
import * as z from 'zod/mini';
import type { AdaptiveSearch } from '../machine/adaptive/search';
import type { ClassicSearch } from '../machine/classic/search';
import { box, count, numbers, outcomeShape, trial } from './state-schema';

const number = z.number();
const rows = z.array(numbers);
const classicVertex = z.object({ point: numbers, f: number });

export const classicSchema: z.ZodMiniType<ClassicSearch> = z.object({
  draft: z.nullable(
    z.object({
      anchor: numbers,
      box: z.nullable(box),
      evaluated: z.array(classicVertex),
      accepted: z.array(trial),
      misses: count,
    }),
  ),
  drawn: z.boolean(),
  worst: count,
  reflection: z.nullable(classicVertex),
  halvings: count,
  contractions: count,
  movesSinceDraw: count,
  oldcc: z.nullable(numbers),
  testedAt: count,
  testedValue: z.nullable(number),
  agreements: count,
  valueScale: z.nullable(number),
});

const vertex = z.object({ x: numbers, f: number });
const probe = z.object({ x: numbers, margins: numbers, f: z.nullable(number) });
const outcome = z.object(outcomeShape);
const memory = z.object({ keys: numbers, outcomes: z.array(outcome) });

export const adaptiveSchema: z.ZodMiniType<AdaptiveSearch> = z.object({
  kind: z.enum([
    'first',
    'polish',
    'rough',
    'neighbour',
    'leap',
    'slide',
    'hop',
    'far',
    'trend',
    'wide',
  ]),
  ending: z.nullable(
    z.enum(['converged', 'rough', 'unfinished', 'outclassed', 'returned', 'stranded']),
  ),
  origin: numbers,
  toBeat: z.nullable(vertex),
  axes: numbers,
  units: numbers,
  shape: z.object({ metric: rows, factor: rows }),
  centre: probe,
  probes: z.array(probe),
  radius: number,
  resolution: number,
  firstRadius: number,
  mayShrink: z.boolean(),
  valueUnit: number,
  model: z.nullable(z.object({ value: number, gradient: numbers, curvature: rows })),
  modelCentre: z.nullable(probe),
  leanedAt: count,
  damping: number,
  watched: numbers,
  limitCurvatures: z.array(z.nullable(rows)),
  repairs: z.array(
    z.nullable(z.object({ normals: rows, previous: z.nullable(probe), tries: count })),
  ),
  forecasts: z.array(z.object({ change: number, length: number })),
  errors: z.array(z.object({ error: number, rise: number })),
  nudges: count,
  retired: z.array(vertex),
  sinceWholeFit: count,
  attempts: count,
  levels: z.array(z.object({ value: number, error: number })),
  milestone: z.object({ value: number, trials: count }),
  trialCount: count,
  setbacks: count,
  seekSteps: count,
  drift: z.nullable(
    z.object({
      mean: numbers,
      shapePath: numbers,
      sizePath: numbers,
      reflections: rows,
      generation: count,
      history: numbers,
      hasGuess: z.boolean(),
    }),
  ),
  recent: memory,
  lasting: memory,
  seen: rows,
  hitBounds: numbers,
  survey: z.array(z.object({ x: numbers, f: number, outcome, used: z.boolean() })),
  surveyed: count,
  valueSpread: number,
  hopLength: number,
  neighboursTried: count,
  spent: z.object({ slide: count, hop: count, far: count, trend: count, wide: count }),
  wideDraws: count,
  slides: count,
  atlas: z.array(vertex),
  owed: z.nullable(z.object({ kind: z.enum(['polish', 'rough', 'leap']), radius: number })),
  gainedAt: z.object({ restart: count, calls: count }),
  idlePasses: count,
  barrenPoints: count,
  cursor: count,
});
