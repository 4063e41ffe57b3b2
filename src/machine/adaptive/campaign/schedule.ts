// The campaign: which pass is due when, where it starts, and what its search must be good at.
import type { Plan, Skill } from '../searches/search';
import { aimAtFront, guessAtFront, hasFront, isAimDue, isGuessDue } from './starts/fronts';
import { atNeighbour, atUntried, isListDue, isNeighbourDue } from './starts/lattice';
import { atStart, atUnchecked, firstSkill, isFirstDue } from './starts/openings';
import { atBest, nextPolish } from './starts/polish';
import { farAway, hasTurn, hopAway, overTheBox, restartSkill } from './starts/restarts';
import { isSurrogateDue, surrogateTurn } from './starts/surrogate-turns';
import type { AdaptiveState, Kind, Role } from './state';

type Of<Value> = (state: AdaptiveState) => Value;

interface Row {
  role: Role;
  isDue: Of<boolean>;
  /** It may find that there is nowhere to start. */
  start: Of<Plan | null>;
  skill: Skill | Of<Skill>;
}

const row = (role: Role, isDue: Row['isDue'], start: Row['start'], skill: Row['skill']): Row => ({
  role,
  isDue,
  start,
  skill,
});

const mayCheck: Of<boolean> = ({ search }) => search.checksLeft > 0;
const isPolishDue: Of<boolean> = (state) => nextPolish(state) !== undefined;
const polishSkill: Of<Skill> = (state) => nextPolish(state)?.skill ?? 'rippled';
const isSurveyDue: Of<boolean> = (state) => hasFront(state) || hasTurn(state, 'survey');
const isHopDue: Of<boolean> = (state) => hasTurn(state, 'hop');

/** The first row that is due, and has somewhere to start, gives the next pass. */
// prettier-ignore
const SCHEDULE: Record<Kind, Row> = {
  //              role       when            where          skill
  check:     row('aside',   mayCheck,       atUnchecked,   'sampling'),
  surrogate: row('aside',   isSurrogateDue, surrogateTurn, 'global'),
  first:     row('leading', isFirstDue,     atStart,       firstSkill),
  polish:    row('leading', isPolishDue,    atBest,        polishSkill),
  list:      row('aside',   isListDue,      atUntried,     'sampling'),
  guess:     row('aside',   isGuessDue,     guessAtFront,  'sampling'),
  aim:       row('aside',   isAimDue,       aimAtFront,    'rippled'),
  neighbour: row('aside',   isNeighbourDue, atNeighbour,   'rippled'),
  survey:    row('aside',   isSurveyDue,    overTheBox,    'sampling'),
  hop:       row('restart', isHopDue,       hopAway,       restartSkill('hop')),
  far:       row('restart', () => true,     farAway,       restartSkill('far')),
};

export interface Choice {
  kind: Kind;
  role: Role;
  skill: Skill;
  plan: Plan;
}

export function choosePass(state: AdaptiveState): Choice {
  for (const kind of Object.keys(SCHEDULE) as Kind[]) {
    const { role, isDue, start, skill: needed } = SCHEDULE[kind];
    if (!isDue(state)) continue;
    const skill = typeof needed === 'string' ? needed : needed(state);
    const plan = start(state);
    if (plan !== null) return { kind, role, skill, plan };
  }
  throw new Error('A far pass can always start.');
}
