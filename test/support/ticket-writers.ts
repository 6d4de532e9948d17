// Writes one transaction in each format. Amounts are unsigned minor units.
import { writeCsi } from '../../examples/sources/dish/csi-writer.ts';
import { writeHot } from '../../examples/sources/dish/hot-writer.ts';
import { retOf } from '../../examples/sources/dish/ret-writer.ts';
import { airLine, writeAir } from '../../examples/sources/gds/air.ts';
import { iurLine, iurPassenger, writeIur } from '../../examples/sources/gds/iur.ts';
import { mirFlight, mirLine, mirPassenger, mirPayment, writeMir } from '../../examples/sources/gds/mir.ts';

const [NAME, CARD, OLD_SERIAL, OLD_FARE] = ['THORSEN/LIV MS', '4111111111111111', '2300000001', 31_000];
const OLD = `074${OLD_SERIAL}`;
const two = (number) => String(number).padStart(2, '0');

export const taxOf = ({ taxes }) => taxes.reduce((sum, { units }) => sum + units, 0);
export const totalOf = (sale) => sale.fare + taxOf(sale) - sale.penalty;

export const decimal = (units, { decimals }) => (units / 10 ** decimals).toFixed(decimals);

/** The transaction with what every writer needs. */
function worked(sale) {
  const total = totalOf(sale);
  const documents = Math.max(1, Math.ceil(sale.legs.length / 4));
  const number = `074${sale.serial}`;
  return {
    ...sale,
    total,
    number,
    documents,
    last: String(Number(sale.serial) + documents - 1),
    cash: total - sale.card,
    show: (units) => decimal(units, sale),
    type: sale.currency + sale.decimals,
    [`is${sale.event}`]: true,
    wholeFare: sale.fare + (sale.event === 'Exchange' ? OLD_FARE : 0),
    date: `${two(sale.day)}JAN`,
    yymmdd: `2601${two(sale.day)}`,
  };
}

/** Each form of payment that pays something, or else cash. */
const formsOf = ({ card, cash }) => [...(card ? [['card', card]] : []), ...(cash || !card ? [['cash', cash]] : [])];

const dishTaxes = ({ taxes, penalty }, sign = 1) => [
  ...taxes.map(({ code, units }) => [units === 0 ? `${code}    EX` : code, sign * units]),
  ...(penalty ? [['CP', penalty]] : []),
];
const dishCode = (t) => (t.isRefund ? 'RFND' : t.isEmd ? 'EMDS' : 'TKTT');
const dishCard = (t, sign = 1) => (t.card ? [{ FPTP: 'CCVI4111', FPAC: CARD, FPAM: sign * t.card }] : []);
const dishOld = (t) => (t.isExchange ? [{ FPTP: 'EX', FPAC: `${OLD}01234`, FPAM: 0 }] : []);

function hot(t) {
  const sign = t.isRefund ? -1 : 1;
  const records = t.isRefund
    ? [['BKS45', { RTDN: t.number, RCPN: t.refunded }]]
    : t.isEmd
      ? [['BMD75', { EMCP: 1, EMSC: '0CC' }]]
      : [];
  const transaction = {
    // A BSP may give a refund a number of its own.
    number: t.isRefund && t.day % 2 ? '0740020000077' : t.number,
    code: dishCode(t),
    currency: t.type,
    fare: sign * t.fare,
    taxes: dishTaxes(t, sign),
    legs: t.legs,
    records,
    payments: [...dishOld(t), ...dishCard(t, sign)],
  };
  return writeHot({ issueDate: t.yymmdd, offices: [{ agent: '57200006', transactions: [transaction] }] });
}

function ret(t) {
  const records = [
    ['IT08', { FPTP: 'CA', FPAM: t.cash }],
    ...(t.isRefund ? [['IT03', { RTDN: t.number, RCPN: t.refunded }]] : []),
    ...(t.isEmd ? [['IT0G', { EMCP: 1, EMSC: '0CC' }]] : []),
  ];
  const { number, total, legs } = t;
  const values = { CUTP: [t.type, t.type], DAIS: t.yymmdd };
  const payments = [...dishOld(t), ...dishCard(t)];
  return retOf([{ number, code: dishCode(t), total, taxes: dishTaxes(t), legs, payments, records, values }]);
}

function csi(t) {
  const transaction = {
    number: t.number,
    code: dishCode(t),
    amount: t.isRefund ? -t.card : t.card,
    taxes: dishTaxes(t),
    legs: t.legs,
    services: t.isEmd ? [{ code: '0CC' }] : [],
  };
  const batches = [{ agent: '57200006', transactions: [transaction] }];
  return writeCsi({ issueDate: t.yymmdd, invoices: [{ currency: t.type, batches }] });
}

const amadeusPayment = (t) =>
  (t.isExchange ? 'O/CASH+/' : '') +
  formsOf(t)
    .map(([method, units]) => `${method === 'card' ? `CCVI${CARD}/1228` : 'CASH'}/${t.currency}${t.show(units)}`)
    .join('+');

function air(t) {
  const { currency, show } = t;
  const slots = (flag) =>
    t.taxes.map(({ code, units }) => `${flag}${units ? currency + show(units).padEnd(9) : '   EXEMPT   '}${code}   `);
  const [dates, passenger] = [`D-260101;260101;${t.yymmdd}`, `I-001;01${NAME};;;;`];
  if (t.isRefund) {
    const paid = { 0: 'F', 3: currency + show(t.fare + t.used), 4: show(t.used), 5: show(t.fare), 8: show(t.penalty) };
    const lines = [dates, airLine('RFD', { ...paid, 11: `XT${show(taxOf(t))}`, 12: show(t.total) })];
    lines.push(`KRF ;${slots('Q').join(';')}`, passenger, `T-E074-${t.serial}`, `R-074-${t.serial};${t.date}26`);
    return writeAir([...lines, `FP${amadeusPayment(t)}`], { type: 'RF' });
  }
  if (t.isEmd) {
    const taxes = Object.fromEntries(slots(' ').map((slot, i) => [32 + i, slot]));
    const amounts = { 28: currency + show(t.fare), ...taxes, 132: currency + show(t.total) };
    const emd = airLine('EMD', { 1: '004KL', 5: 'D1', 6: '1', 14: 'S', 27: 'F', ...amounts });
    return writeAir([dates, emd, passenger, `TMCD074-${t.serial};;D1`, `MFP${amadeusPayment(t)};;;D1`], { type: '7D' });
  }
  return writeAir([
    dates,
    ...t.legs.map(
      ([from, to], i) => `H-0${two(i + 1)};0${two(i + 1)}O${from};;${to};;KL    0101 Y Y 10MAR0930 1145 10MAR`,
    ),
    airLine('K-', { 0: `${t.isExchange ? 'R' : 'F'}${currency}${show(t.wholeFare)}`, 12: currency + show(t.total) }),
    ['KFTF', ...slots(' '), ...(t.isExchange ? [`O${currency}${show(900).padEnd(9)}PT   `] : [])].join(';'),
    passenger,
    `T-K074-${t.serial}${t.documents > 1 ? `-${t.last.slice(-2)}` : ''}`,
    ...(t.isExchange ? [`FO074-${OLD_SERIAL}AMS05DEC25/57200006`] : []),
    `FP${amadeusPayment(t)}`,
  ]);
}

function mir(t) {
  const { currency, show } = t;
  const header = { ISC: 'KL', ISA: '074', DTE: `${t.date}26`, CUR: currency, CUR2: currency };
  const boxes = t.taxes
    .map(({ code, units }, i) => `T${i + 1}:${(units ? show(units) : 'EXEMPT').padStart(8)}${code}`)
    .join('');
  const card = { CCC: 'VI', CCN: CARD };
  if (t.isRefund) {
    const back = { CAU: [show(t.used)], CFR: [show(t.cash)], SFR: [show(t.card)], RAC: currency, RAA: [show(t.total)] };
    const lines = [
      mirLine('A23', { TKT: t.number, NME: NAME }),
      `TI:${t.refunded}/////`,
      mirLine('A23 BF', { CRB: currency, TBF: [show(t.fare + t.used)] }, boxes),
      mirLine('A23 PF', { PFA: [show(t.penalty)] }),
      mirLine('A23 RA', back),
      ...(t.card ? [mirLine('A23 FP1', { ...card, AMT: [show(t.card)] })] : []),
    ];
    return writeMir([lines.join('\r')], { ...header, IN12: 'R' });
  }
  if (t.isEmd) {
    const amounts = { CRB: currency, TBF: [show(t.fare)], TAX: [show(taxOf(t))], CRT: currency, TTA: [show(t.total)] };
    const emd = mirLine('A29', { TYP: 'S', NME: NAME, EMD: t.number, ...amounts, FOP: 'S' });
    return writeMir([emd, mirLine('A30', { CPN: '1', EMD: t.number })], { ...header, IN12: 'F' });
  }
  const fare = {
    FSI: '01',
    CRB: currency,
    TBF: [show(t.wholeFare)],
    CRT: currency,
    TTA: [show(t.wholeFare + taxOf(t))],
  };
  const old = `${mirLine('A10', { EXI: '01', DOI: '05DEC25' })}\r${mirLine('A10 amounts', { CUR: currency, OTF: [show(OLD_FARE)] })}`;
  return writeMir(
    [
      mirPassenger(NAME, t.serial, { NBK: two(t.documents) }),
      ...t.legs.map(([from, to], i) => mirFlight(i + 1, from, to, '10MAR')),
      mirLine('A07', fare, currency + boxes),
      ...(t.isExchange ? [old] : []),
      ...formsOf(t).map(([method, units]) => mirPayment(show(units), method === 'card' ? { TYP: 'CC', ...card } : {})),
    ],
    header,
  );
}

function iur(t) {
  const { currency, show, serial } = t;
  const write = (type, records) => writeIur(type, [iurPassenger(NAME), ...records], { creationDate: t.date });
  const accounting = (flag, method, fare, tax) =>
    `M50101 ${flag}KL#${serial}/0/${show(fare)}/${show(tax)}/ONE/${method === 'card' ? `CCVI${CARD}` : 'CA'} 1.1THORSEN/1/F/E`;
  if (t.isRefund) return write('2', [accounting('R', 'cash', t.fare - t.penalty, taxOf(t))]);
  if (t.isEmd) {
    const emd = {
      passenger: '01',
      number: t.number,
      currency,
      fare: [show(t.fare)],
      tax: [show(taxOf(t))],
      payment: 'CA',
    };
    return write('A', [iurLine('MG', emd, iurLine('MG coupon', { number: '01', value: [show(t.fare)] }))]);
  }
  const total = t.isExchange && t.total === 0 ? 'NO ADC' : currency + show(t.total) + (t.isExchange ? 'A' : '');
  const ticket = { passenger: '01', fareCurrency: currency, fare: [show(t.wholeFare)], total, carrier: 'KL', serial };
  const taxes = t.taxes.map(({ code, units }) => (units ? show(units) : 'EXEMPT').padStart(15) + code);
  let tax = taxOf(t);
  return write('1', [
    iurLine('M2', { ...ticket, conjunctions: String(t.documents - 1) }, t.legs.map((_, i) => two(i + 1)).join('')),
    ...t.legs.map(([from, to], i) => iurLine('M3', { number: two(i + 1), product: '1', from, to, ticketed: '1' })),
    // The first payment covers the taxes as far as it can.
    ...formsOf(t).map(([method, units], i) => {
      const share = Math.min(tax, units);
      tax -= share;
      return accounting(i > 0 ? 'M' : t.isExchange ? 'A' : ' ', method, units - share, share);
    }),
    ...(taxes.length > 0 ? [`MX0010101   ${serial} 00${taxes.length}${taxes.join('\r\n')}`] : []),
  ]);
}

function screen(t) {
  const { currency, show } = t;
  if (t.isRefund)
    return `REFUND RECORD 074 2010000044 AGT-57200006 LV/${t.date}26 M TKT-N
D1 DOCUMENT  074 ${t.serial}
F  FARE PAID      ${currency}   ${show(t.fare + t.used)}
U  FARE USED            ${show(t.used)}
CP CANX FEE             ${show(t.penalty)}
XT TAX REFUND           ${show(taxOf(t))}
   REFUND TOTAL         ${show(t.total)}
`;
  return [
    `TKT-${t.number}${t.documents > 1 ? `-${t.last.slice(-3)}` : ''}  RCI-   1A  LOC-W2HC8N`,
    ` OD-AMSAMS  SI-      FCPI-0   POI-AMS  DOI-${t.date}26  IOI-57200006`,
    ...t.legs.map(([from], i) => `${String(i + 1).padStart(2)} O${from} KL 101   Y 10MAR0930 OK YFLEX         O`),
    `    ${t.legs.at(-1)[1]}`,
    `FARE   ${t.isExchange ? 'R' : 'F'} ${currency} ${show(t.wholeFare)}`,
    `TOTALTAX ${currency} ${show(taxOf(t))}`,
    `TOTAL    ${currency} ${show(t.total)}${t.isExchange ? 'A' : ''}`,
    ...(t.isExchange ? [`FO 074-${OLD_SERIAL}AMS05DEC25/57200006`] : []),
    `FP ${amadeusPayment(t)}`,
    '>TWD/TAX',
    ...t.taxes.map(({ code, units }, i) => `TX${two(i + 1)} ${currency} ${units ? show(units) : 'EXEMPT '}${code}`),
    '',
  ].join('\n');
}

const WRITERS = { hot, ret, csi, air, mir, iur, screen };

export const writeAs = (format, sale) => WRITERS[format](worked(sale));
