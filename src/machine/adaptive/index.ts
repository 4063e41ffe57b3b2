import type { Moves } from '../moves';
import { proceed } from './campaign/dispatch';
import { campaignSchema, freshCampaign, notesFit, type Campaign } from './campaign/state';
import { SEARCHES } from './searches';

/** A campaign of searches that share one archive. docs/adaptive.md describes them. */
export const adaptive: Moves<Campaign> = {
  revision: 3,
  schema: campaignSchema,
  holdsTogether: notesFit,
  phases: ['start', 'handover', ...Object.keys(SEARCHES)],
  createSearch: freshCampaign,
  copySearch: (search) => ({
    ...search,
    passes: search.passes.map((pass) => ({ ...pass, state: { ...pass.state } })),
  }),
  proceed,
};
