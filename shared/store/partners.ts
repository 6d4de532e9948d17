import type { PartnerSettings } from '../../events/partner.ts';
import type { Table } from '../aws/table.ts';
import { passwordKey } from './passwords.ts';

export interface Partner extends PartnerSettings {
  /** When `expected` was last changed. No file is overdue from before. */
  expectedSince: string;
}

export interface Partners {
  get(id: string): Promise<Partner | undefined>;
  list(): Promise<Partner[]>;
  save(settings: PartnerSettings): Promise<void>;
  remove(id: string): Promise<void>;
}

const keyOf = (id: string) => ({ pk: 'partner', sk: id });

const schedule = ({ expected }: PartnerSettings): string =>
  JSON.stringify(expected, ['format', 'by', 'from', 'timeZone', 'weekdays']);

export const openPartners = (table: Table, now: () => Date): Partners => ({
  get: (id) => table.get(keyOf(id)),
  async list() {
    const partners: Partner[] = [];
    for await (const partner of table.all<Partner>({ partition: 'partner' })) partners.push(partner);
    return partners;
  },
  async save(settings) {
    await table.change<Partner>(keyOf(settings.id), (earlier) => ({
      ...settings,
      expectedSince: earlier && schedule(earlier) === schedule(settings) ? earlier.expectedSince : now().toISOString(),
    }));
  },
  async remove(id) {
    await table.remove(passwordKey(id));
    await table.remove(keyOf(id));
  },
});
