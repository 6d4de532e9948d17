import type { ReadSettings } from './format.ts';

/** The choices that have one name as a flag, as an option of the library and as a partner's setting. */
export type ReadingChoices = Pick<ReadSettings, 'guide' | 'validate' | 'map' | 'encoding'>;

export const choicesOf = ({ guide, validate, map, encoding }: ReadingChoices): ReadingChoices => ({
  guide,
  validate,
  map,
  encoding,
});
