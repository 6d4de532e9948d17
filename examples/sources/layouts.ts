// The samples beside the layouts in examples/layouts/.

/** A record of this length, with each text at its position, counted from 1. */
export function placed(length: number, texts: Record<number, string>): string {
  const put = (line: string, [at, text]: [string, string]): string =>
    line.slice(0, Number(at) - 1) + text + line.slice(Number(at) - 1 + text.length);
  return Object.entries(texts).reduce(put, ' '.repeat(length));
}

const digits = (value: number, length: number): string => String(Math.abs(value)).padStart(length, '0');
const signOf = (value: number): string => (value < 0 ? 'M' : 'P');
const lines = (records: string[]): string => `${records.join('\r\n')}\r\n`;

/** Each invoice has its waybills' amounts in thousandths, and one credit memo. */
export function interlineCargo(invoices: readonly (readonly number[])[]): string {
  const nets = invoices.map((amounts) => amounts.reduce((sum, amount) => sum + amount, -20_000));
  const body = invoices.flatMap((amounts, i): Record<number, string>[] => {
    const net = { 93: digits(nets[i] ?? 0, 15), 195: signOf(nets[i] ?? 0) };
    const waybill = (amount: number, n: number) => ({
      12: '25',
      47: '260112',
      54: `999${41_200_003 + 11 * n + 70 * i}AMS JFK`,
      200: digits(amount, 11) + signOf(amount),
    });
    return [
      { 12: '15', 23: `ZZ2601${i + 1}`, 53: 'USD' },
      { 12: '16' },
      ...amounts.map(waybill),
      { 12: '56' },
      { 12: '45', ...net },
      { 12: '65', ...net, 123: digits(amounts.length + 1, 6) },
    ];
  });
  const hashTotal = nets.reduce((sum, net) => sum + Math.abs(net), 0);
  const records = [{ 12: '00' }, ...body, { 12: '75', 93: digits(hashTotal, 15), 197: digits(body.length + 2, 8) }];
  return lines(records.map((texts, i) => placed(500, { 1: 'CBD', 4: digits(i + 1, 8), ...texts })));
}

export const ssimLeg = (flight: number, from: string, to: string, serial: number): string =>
  placed(200, {
    1: '3 ZZ',
    6: `${String(flight).padStart(4)}0101J29MAR2624OCT261 3 5 7`,
    37: `${from}09300930+0200`,
    55: `${to}11451145+0100`,
    73: '320',
    195: digits(serial, 6),
  });

export const SSIM_START = lines([
  placed(200, { 1: '1AIRLINE STANDARD SCHEDULE DATA SET', 195: '000001' }),
  '0'.repeat(200),
  placed(200, { 1: '2LZZ', 195: '000002' }),
]);

export const ssimEnd = (lastSerial: number): string =>
  lines([placed(200, { 1: '5 ZZ', 188: `${digits(lastSerial, 6)}E${digits(lastSerial + 1, 6)}` })]);

/** The first day of examples/week, as an office in Europe saves it. */
const AGENCY_SALES = lines([
  'Tulip Travel, sales of 12 and 15 January',
  '',
  'Issue date;Type;Ticket;Passenger;Total;Currency',
  '12.01.2026;Sale;9992400300010;VERMEULEN/ANOUK MS;171,50;EUR',
  '12.01.2026;Sale;9992400300020;VERMEULEN/ANOUK MS;361,50;EUR',
  '12.01.2026;Sale;9992400300030;VERMEULEN/ANOUK MS;931,50;EUR',
  '15.01.2026;Refund;9992400300020;VERMEULEN/ANOUK MS;361,50;EUR',
  'Total;;;;1.103,00;',
]);

export const LAYOUT_SAMPLES: Record<string, string> = {
  'agency-sales.csv': AGENCY_SALES,
  'interline-cargo.dat': interlineCargo([[1_250_500, 310_000], [5250]]),
  'ssim.txt':
    SSIM_START +
    lines([ssimLeg(101, 'AMS', 'LIS', 3), ssimLeg(102, 'LIS', 'FNC', 4), ssimLeg(2204, 'AMS', 'LHR', 5)]) +
    ssimEnd(5),
};
