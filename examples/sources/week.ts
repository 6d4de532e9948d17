// One agency's dealings as its GDS, its BSP and its card acquirer report them. The tests of reconciliation write their own with this.
import { toDDMMM } from '../../shared/formats/kit/dates.ts';
import { csiOf } from './dish/csi-writer.ts';
import { type HotTransaction, writeHot } from './dish/hot-writer.ts';
import { airLine, writeAir } from './gds/air.ts';

/** Amounts are cents of a euro, without a sign. */
export interface Deal {
  kind: 'sale' | 'refund' | 'void' | 'memo';
  number: string;
  date: string;
  fare: number;
  tax: number;
  commission?: number;
  /** Paid by card, with this approval code. */
  approval?: string;
  agent?: string;
  /** It has five flights, and so takes the next number too. */
  isConjunction?: boolean;
}

const AGENT = '57200006';
const CARD = '4111111111111111';
const PASSENGER = 'VERMEULEN/ANOUK MS';
const CITIES = ['AMS', 'LIS', 'FNC', 'LIS', 'MAD', 'AMS'];

const euros = (cents: number): string => (cents / 100).toFixed(2);
const yymmdd = (date: string): string => date.replaceAll('-', '').slice(2);
const signOf = ({ kind }: Deal): number => (kind === 'refund' ? -1 : 1);

const legsOf = ({ isConjunction }: Deal): [string, string][] =>
  CITIES.slice(0, isConjunction ? 5 : 1).map((from, i) => [from, CITIES[i + 1] as string]);

export function airOf(deal: Deal): string {
  const { kind, number, date, fare, tax, commission = 0, approval, agent = AGENT, isConjunction } = deal;
  const last = isConjunction ? `-${String(Number(number) + 1).slice(-2)}` : '';
  const ticket = `${number.slice(0, 3)}-${number.slice(3)}`;
  const [dates, name] = [`D-${Array(3).fill(yymmdd(date)).join(';')}`, `I-001;01${PASSENGER};;;;`];
  const payment = approval ? `FPCCVI${CARD}/1228/A${approval}` : 'FPCASH';
  const sequence = ` ${number.slice(3)};1/1;`;
  const flights = legsOf(deal).map(
    ([from, to], i) => `H-00${i + 1};00${i + 1}O${from};;${to};;ZZ    010${i + 1} Y Y 10MAR0930 1145 10MAR`,
  );
  const text =
    kind === 'void'
      ? writeAir([name, `T-K${ticket}${last}`, payment], {
          type: 'MA',
          sequence: `${sequence}VOID${toDDMMM(date)};LVSU`,
        })
      : kind === 'refund'
        ? writeAir(
            [
              dates,
              airLine('RFD', {
                0: 'F',
                3: `EUR${euros(fare)}`,
                4: '0.00',
                5: euros(fare),
                11: `XT${euros(tax)}`,
                12: euros(fare + tax),
              }),
              `KRF ;QEUR${euros(tax).padEnd(9)}YQ   ;;`,
              name,
              `T-E${ticket}`,
              `R-${ticket};${toDDMMM(date)}${date.slice(2, 4)}`,
              payment,
            ],
            { type: 'RF', sequence: `${sequence}    ${toDDMMM(date)};LVSU` },
          )
        : writeAir(
            [
              'A-EXAMPLE AIR;ZZ 9995',
              dates,
              ...flights,
              airLine('K-', { 0: `FEUR${euros(fare)}`, 12: `EUR${euros(fare + tax)}` }),
              `KFTF; EUR${euros(tax).padEnd(9)}YQ AC;;`,
              name,
              `T-K${ticket}${last}`,
              `FM*M*${euros(commission)}A`,
              payment,
            ],
            { sequence },
          );
  return text.replaceAll(AGENT, agent);
}

function toHot(deal: Deal): HotTransaction {
  const { kind, number, commission = 0, approval } = deal;
  const [fare, tax] = [signOf(deal) * deal.fare, signOf(deal) * deal.tax];
  if (kind === 'void') return { number, code: 'CANX' };
  if (kind === 'memo') return { number, code: 'ADMA', fare };
  const payments = approval ? [{ FPTP: 'CCVI', FPAM: fare + tax, FPAC: CARD, EXDA: '1228', APLC: approval }] : [];
  const common: HotTransaction = { number, fare, taxes: [['YQ', tax]], payments, passenger: PASSENGER };
  return kind === 'sale'
    ? { ...common, legs: legsOf(deal), commission: -commission }
    : { ...common, code: 'RFND', records: [['BKS45', { RTDN: number, RCPN: '1000' }]] };
}

/** The deals of one day. A HOT lists a ticket that was voided on its day as the void alone. */
export function hotOfDay(date: string, FSQN: number, deals: readonly Deal[]): string {
  const voided = new Set(deals.filter(({ kind }) => kind === 'void').map(({ number }) => number));
  const listed = deals.filter(({ kind, number }) => kind !== 'sale' || !voided.has(number));
  const offices = [...new Set(listed.map(({ agent = AGENT }) => agent))].map((agent) => ({
    agent,
    transactions: listed.filter((deal) => (deal.agent ?? AGENT) === agent).map(toHot),
  }));
  return writeHot({ header: { FSQN }, issueDate: yymmdd(date), offices });
}

/** The card payments among the deals of one day. */
export const csiOfDeals = (date: string, deals: readonly Deal[]): string =>
  csiOf(
    deals
      .filter(({ kind, approval }) => approval && (kind === 'sale' || kind === 'refund'))
      .map((deal) => ({
        number: deal.number,
        amount: signOf(deal) * (deal.fare + deal.tax),
        approvalCode: deal.approval,
        passenger: PASSENGER,
        ...(deal.kind === 'sale' ? { legs: legsOf(deal) } : { related: deal.number }),
      })),
    {},
    yymmdd(date),
  );

export interface WeekFile {
  source: 'gds' | 'bsp' | 'cards';
  date: string;
  name: string;
  content: string;
}

/** Five days from `dates[0]` on, with a difference of every kind, and a sixth that the BSP has yet to bill. */
export function exampleWeek(dates: readonly string[]): WeekFile[] {
  const sale = (day: number, n: number, fare: number, more?: Partial<Deal>): Deal => ({
    kind: 'sale',
    number: String(9_992_400_300_000 + 10 * n),
    date: dates[day] as string,
    fare,
    tax: 5150,
    commission: fare / 100,
    ...more,
  });
  const [byCard, voided, voidedLate] = [
    sale(0, 2, 31_000, { approval: '604102' }),
    sale(1, 4, 18_000),
    sale(3, 9, 27_000),
  ];
  const [dearer, twice, lessCommission] = [
    sale(1, 5, 42_000, { approval: '604105' }),
    sale(2, 7, 9000),
    sale(4, 11, 64_000),
  ];
  const agreed: Deal[] = [
    sale(0, 1, 12_000),
    byCard,
    sale(0, 3, 88_000, { isConjunction: true, approval: '604103' }),
    voided,
    { ...voided, kind: 'void' },
    twice,
    voidedLate,
    { ...byCard, kind: 'refund', date: dates[3] as string },
  ];
  const sold = [
    ...agreed,
    dearer,
    sale(2, 6, 21_000),
    { ...voidedLate, kind: 'void' as const },
    lessCommission,
    sale(5, 12, 15_000),
  ];
  const memo: Deal = { kind: 'memo', number: '9996000300010', date: dates[4] as string, fare: 3500, tax: 0 };
  const billed = [
    ...agreed,
    { ...dearer, fare: 44_500 },
    twice,
    sale(2, 8, 35_000, { approval: '604108' }),
    { ...lessCommission, commission: 320 },
    memo,
  ];
  const charged = billed.filter(({ approval }) => approval !== '604108');

  return dates.slice(0, 6).flatMap((date, day) => {
    const on = (deals: Deal[]): Deal[] => deals.filter((deal) => deal.date === date);
    const file = (source: WeekFile['source'], ending: string, content: string): WeekFile => ({
      source,
      date,
      name: `${date}.${ending}`,
      content,
    });
    return [
      file('gds', 'air', on(sold).map(airOf).join('')),
      ...(on(billed).length > 0 ? [file('bsp', 'hot', hotOfDay(date, 301 + day, on(billed)))] : []),
      ...(on(charged).some(({ approval }) => approval) ? [file('cards', 'csi', csiOfDeals(date, on(charged)))] : []),
    ];
  });
}
