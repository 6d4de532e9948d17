import type { Person } from '../../../events/records/traveller.ts';
import { present } from './text.ts';

const TITLE = /(?:(?:^|[ .])(MRS?|MS|MISS|MSTR|DR|PROF)|(MRS|MSTR))\.?$/;

/**
 * Splits `SURNAME/GIVEN TITLE`. Of the titles that are run on to the given name, only `MRS` and `MSTR` are split off:
 * the others also end real names, such as `AMR` and `WILLIAMS`.
 */
export function airlineName(name: string): Pick<Person, 'name' | 'surname' | 'givenName' | 'title'> {
  const slash = name.indexOf('/');
  if (slash < 0) return { name: present(name) };
  const given = name.slice(slash + 1).trim();
  const title = TITLE.exec(given);
  return {
    name: name.trim(),
    surname: present(name.slice(0, slash)),
    givenName: present(title ? given.slice(0, title.index) : given),
    title: title?.[1] ?? title?.[2],
  };
}
