// Small HOT and CSI files from one description of a transaction. Amounts are in euro cents, and days in January 2026.
import { writeCsi } from '../../examples/sources/dish/csi-writer.ts';
import { hotOf } from '../../examples/sources/dish/hot-writer.ts';
import { mod7 } from '../../shared/formats/kit/check-digits.ts';

export const VISA = '4111111111111111';
export const OTHER_VISA = '4012888888881881';
export const MASTERCARD = '5555555555554444';

export const numberOf = (serial) => String(9_992_400_000_000 + serial);
const dateOf = (day) => (typeof day === 'string' ? day : `2601${String(day).padStart(2, '0')}`);
const schemeOf = (card) => (card.startsWith('5') ? 'CA' : 'VI');
const sum = (amounts) => amounts.reduce((a, b) => a + b, 0);

const JOURNEY = { passenger: 'NOVAK/IVA MS', legs: [['AMS', 'PRG']] };

/** `pays` gives the amount for `cash` and for each card number. */
export const sale = (serial, day, pays, more) => ({
  code: 'TKTT',
  serial,
  day,
  pays,
  approval: '111111',
  ...JOURNEY,
  ...more,
});
export const refund = (serial, day, pays, more) => ({
  code: 'RFND',
  serial,
  day,
  of: serial,
  coupons: '1',
  pays: Object.fromEntries(Object.entries(pays).map(([means, cents]) => [means, -cents])),
  ...more,
});
export const voiding = (serial, day, code = 'CANX') => ({ code, serial, day, pays: {} });
export const memo = (serial, day, cents) => ({ code: cents < 0 ? 'ACMA' : 'ADMA', serial, day, pays: { cash: cents } });

export const cardsOf = ({ pays }) => Object.entries(pays).filter(([means]) => means !== 'cash');

function inHot(transaction) {
  const { code, serial, day, pays, approval, passenger, legs, of, coupons, exchanges, commission } = transaction;
  const payments = cardsOf(transaction).map(([FPAC, FPAM]) => ({
    FPTP: `CC${schemeOf(FPAC)}`,
    FPAC,
    FPAM,
    APLC: approval,
  }));
  if (exchanges) payments.unshift({ FPTP: 'EX', FPAC: `${numberOf(exchanges)}${mod7(numberOf(exchanges))}1` });
  const records = of ? [['BKS45', { RTDN: numberOf(of), RCPN: coupons.padEnd(4, '0') }]] : [];
  const fare = sum(Object.values(pays));
  return {
    number: numberOf(serial),
    code,
    fare,
    passenger,
    legs,
    payments,
    records,
    commission,
    document: { DAIS: dateOf(day) },
  };
}

/** `made` is the day on which the sender made the file. */
export const hot = (made, transactions, header) =>
  hotOf(transactions.map(inHot), { TPST: 'PROD', PRDA: dateOf(made), ...header });

export function csi(made, transactions, header) {
  const charges = transactions.flatMap(({ code, serial, day, approval, passenger, legs, of, pays }) =>
    cardsOf({ pays }).map(([card, amount]) => ({
      ...{ number: numberOf(serial), code, card, amount, passenger, legs, approvalCode: approval },
      related: of && numberOf(of),
      values: { DAIS: dateOf(day) },
    })),
  );
  const invoices = ['VI', 'CA']
    .map((scheme) => ({
      scheme,
      batches: [{ agent: '57200006', transactions: charges.filter(({ card }) => schemeOf(card) === scheme) }],
    }))
    .filter(({ batches }) => batches[0].transactions.length > 0);
  return writeCsi({ header: { TPST: 'PROD', ...header }, issueDate: dateOf(made), invoices });
}
