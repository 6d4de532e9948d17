import { type CsiFile, writeCsi } from './csi-writer.ts';

const COUPLE = { approvalCode: '418802', transactionId: 'V014220981734455', authorized: 66_500 };

/** Two tickets and a bag on one authorization, a conjunction, a refund, and a second scheme and currency. */
export const CARD_SALES: CsiFile = {
  invoices: [
    {
      discount: 1200,
      batches: [
        {
          agent: '57200006',
          transactions: [
            {
              ...COUPLE,
              number: '9992400000401',
              amount: 31_000,
              passenger: 'BRANDSMA/ILSE MS',
              legs: [
                ['AMS', 'VIE'],
                ['VIE', 'AMS'],
              ],
              taxes: [
                ['YQ', 4000],
                ['RN', 2150],
              ],
              records: [['CAX', { CASN: 1, TDSD: 'AAABBEg0VhI0VniQEjRWAAAAAAA=' }]],
            },
            { ...COUPLE, number: '9992400000402', amount: 31_000, passenger: 'BRANDSMA/JORIS MR' },
            {
              ...COUPLE,
              number: '9998200000041',
              code: 'EMDA',
              amount: 4500,
              passenger: 'BRANDSMA/ILSE MS',
              values: { RFIC: 'C' },
              services: [{ code: '0CC', ticket: '9992400000401', coupon: 1 }],
            },
          ],
        },
        {
          agent: '57200006',
          transactions: [
            {
              number: '9992400000361',
              amount: -18_000,
              passenger: 'OKAFOR/ADA MRS',
              related: '9992400000361',
              taxes: [
                ['YQ', 3000],
                ['CP', 5000],
              ],
            },
          ],
        },
        {
          agent: '57200010',
          transactions: [
            {
              number: '9992400000403',
              amount: 198_000,
              approvalCode: '550173',
              passenger: 'TAVARES/RUI MR',
              legs: [
                ['AMS', 'DXB'],
                ['DXB', 'SIN'],
                ['SIN', 'SYD'],
                ['SYD', 'SIN'],
                ['SIN', 'AMS'],
              ],
            },
          ],
        },
      ],
    },
    {
      scheme: 'AX',
      currency: 'JPY0',
      batches: [
        {
          agent: '57200010',
          transactions: [
            {
              number: '9992400000405',
              amount: 88_400,
              card: '378282246310005',
              passenger: 'MORITA/AOI MS',
              legs: [['NRT', 'AMS']],
            },
          ],
        },
      ],
    },
  ],
};

export const FILES = { 'card-sales.csi': writeCsi(CARD_SALES) };
