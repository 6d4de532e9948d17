import { type HotOffice, type HotTransaction, hotLines } from '../../../examples/sources/dish/hot-writer.ts';
import { mod7 } from '../../../shared/formats/kit/check-digits.ts';
import type { Generated } from '../../generated.ts';

const AIRPORTS = ['AMS', 'LIS', 'JFK', 'HND', 'DXB', 'MAD', 'SIN'];
const NAMES = ['VERMEULEN/ANOUK MS', 'OYELARAN/TUNDE MR', "D'ANGELO/PIA MRS", 'HOSHINO/REN MR'];
const TAXES = ['YQ', 'RN', 'CJ', 'GB', 'UB'];
const CARD = '4111111111111111';

function transaction(n: number, currency: string): HotTransaction {
  const [number, fare] = [String(9_992_400_000_000 + n), 5000 + ((n * 7919) % 200_000)];
  const taxes = TAXES.slice(0, 1 + (n % 5)).map((code, i): [string, number] => [code, 100 + ((n * 31 + i) % 9000)]);
  const total = taxes.reduce((sum, [, units]) => sum + units, fare);
  if (n % 100 >= 90) {
    const records: HotTransaction['records'] = [['BKS45', { RTDN: number, RCPN: '1000', DIRD: '260110' }]];
    return {
      number,
      currency,
      code: 'RFND',
      fare: -fare,
      taxes: taxes.map(([code, units]) => [code, -units]),
      records,
    };
  }
  return {
    number,
    currency,
    fare,
    taxes,
    commission: -Math.floor(fare / 100),
    passenger: NAMES[n % NAMES.length],
    locator: (n * 2_654_435 + 36 ** 6).toString(36).slice(-6).toUpperCase(),
    legs: Array.from({ length: 1 + (n % 4) }, (_, i) => [AIRPORTS[(n + i) % 7] ?? '', AIRPORTS[(n + i + 1) % 7] ?? '']),
    paymentText: [n % 3 === 0 ? `CCVI${CARD}/1228` : 'CASH'],
    payments:
      n % 3 === 0
        ? [{ FPTP: 'CCVI4111', FPAM: total, FPAC: CARD, EXDA: '1228', APLC: String(100_000 + (n % 900_000)) }]
        : [],
    records: [
      [
        'BAR64',
        {
          FARE: `EUR${(fare / 100).toFixed(2).padStart(9)}`,
          TKMI: '/',
          TOTL: `EUR${(total / 100).toFixed(2).padStart(9)}`,
        },
      ],
      ['BKF81', { FRCS: 1, FRCA: `AMS ZZ LIS${n % 1000}.00 NUC${n % 1000}.00END ROE0.925058` }],
    ],
  };
}

export function* generate(bytes: number): Generated {
  let [written, transactions] = [0, 0];
  function* offices(): Generator<HotOffice> {
    for (let office = 0; written < bytes; office++) {
      const [code, currency] = [String(5_700_000 + office), ['EUR2', 'EUR2', 'JPY0', 'KWD3'][office % 4] ?? ''];
      yield {
        agent: code + mod7(code),
        transactions: Array.from({ length: 100 }, () => transaction(transactions++, currency)),
      };
    }
  }
  for (const line of hotLines({ offices: offices() })) {
    written += line.length + 2;
    yield `${line}\r\n`;
  }
  return transactions;
}
