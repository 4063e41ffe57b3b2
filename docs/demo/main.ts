// `step` never changes a state, so stepping back is only a matter of keeping them.
import { answer, init, result, step, type EvopState, type Strategy } from '../../src';
import { drawLandscape } from './landscape';
import { problems, type PlaneProblem } from './problems';
import { drawScene } from './scene';

const STEP_MILLISECONDS = 160;

const element = <Kind extends HTMLElement>(selector: string): Kind =>
  document.querySelector(selector) as Kind;
const [problemMenu, strategyMenu] = ['#problem', '#strategy'].map(element<HTMLSelectElement>);
const [play, back, forward] = ['#play', '#back', '#forward'].map(element<HTMLButtonElement>);
const slider = element<HTMLInputElement>('#position');
const canvas = element<HTMLCanvasElement>('canvas');

let problem: PlaneProblem;
let landscape: OffscreenCanvas;
let states: EvopState[] = [];
let shown = 0;
let isPlaying = true;

function describe(state: EvopState): string {
  const { f, values, counters, status } = result(state);
  const at = Object.entries(values ?? {}).map(([name, value]) => `${name} = ${value.toFixed(4)}`);
  const best = f === null ? 'No value yet.' : `Best ${f.toPrecision(7)} at ${at.join(', ')}.`;
  const calls = `${counters.objective} objective and ${counters.constraints} constraint calls`;
  return `Step ${shown}, IJK ${state.ijk}, ${status}: ${calls}.\n${best}`;
}

function show(index: number, keepsPlaying = false): void {
  if (index === states.length) {
    const last = states[index - 1];
    states.push(
      step(
        last,
        last.requests.map((request) => answer(problem, request)),
      ),
    );
  }
  shown = index;
  const isFinished = states[shown].ijk === 9;
  isPlaying = keepsPlaying && !isFinished;
  play.textContent = isPlaying ? 'Pause' : 'Resume';
  play.disabled = forward.disabled = isFinished;
  back.disabled = shown === 0;
  Object.assign(slider, { max: states.length - 1, value: shown });
  element('#status').innerText = describe(states[shown]);
  drawScene(canvas, landscape, problem, states.slice(0, shown + 1));
}

function begin(): void {
  problem = problems[problemMenu.value];
  landscape = drawLandscape(problem, canvas.width, canvas.height);
  states = [init(problem, { strategy: strategyMenu.value as Strategy, maxEvaluations: 400 })];
  show(0, true);
}

problemMenu.append(...Object.keys(problems).map((name) => new Option(name)));
problemMenu.onchange = strategyMenu.onchange = begin;
play.onclick = () => show(shown, !isPlaying);
back.onclick = () => show(shown - 1);
forward.onclick = () => show(shown + 1);
slider.oninput = () => show(slider.valueAsNumber);
begin();
setInterval(() => isPlaying && show(shown + 1, true), STEP_MILLISECONDS);
