import { shortCode } from '../kit/short-codes.ts';

export type TransactionCode = 'CT01' | 'GM01' | 'AC01';

export interface FieldSpec {
  /** The number, in the manuals' words, though GM01 has some with letters. */
  number: string;
  title: string;
  /** The title in camel case, as `fields` has it. */
  name: string;
  /** The lengths that the value may have. The manuals leave a few open. */
  lengths: number[];
  longest: number;
  isNumeric: boolean;
  /** Implied, with no decimal sign. */
  decimals: number;
  isMandatory: boolean;
  /** A line-structure field, which may repeat. */
  hasLine: boolean;
}

/**
 * A row is the number, the length and the English name. After the length, n is numeric, with any
 * decimals, M mandatory and Z repeating.
 */
function table(rows: string): Map<string, FieldSpec> {
  const specs = rows
    .trim()
    .split('\n')
    .map((row): FieldSpec => {
      const [number = '', form = '', ...words] = row.trim().split(/ +/);
      const lengths = /^[\d,]+/.exec(form)?.[0].split(',').map(Number) ?? [];
      return {
        number: shortCode(number, 0, number.length) ?? number,
        title: words.join(' '),
        name: words
          .map((word, i) => (i === 0 ? '' : word.charAt(0).toUpperCase()) + word.slice(i === 0 ? 0 : 1).toLowerCase())
          .join(''),
        lengths,
        longest: Math.max(...lengths),
        decimals: Number(/n(\d)/.exec(form)?.[1] ?? 0),
        isNumeric: form.includes('n'),
        isMandatory: form.includes('M'),
        hasLine: form.includes('Z'),
      };
    });
  return new Map(specs.map((spec) => [spec.number, spec]));
}

const CT01 = table(`
  001 3M    Movement type
  002 6M    Movement date
  003 4M    Movement time
  004 3     Document type
  005 3     Country code
  006 3     Port code
  007 4M    Terminal code
  008 40    Terminal name
  009 40    Terminal town
  010 12M   Container number
  011 2     Container length
  012 2     Container height
  013 5     Shipping line code
  014 40    Shipping line name
  015 4     Client division
  016 4     Trade area
  017 4     Agent code
  018 40    Agent name
  019 3     Terminal container type
  020 3     Country of manufacture
  021 4     ISO container type
  022 1     PTI label
  023 12    Reefer unit number
  024 6     Off hire date
  025 1     Leased container
  026 6     Leased until
  027 1M    Traffic area
  028 1     Part load
  029 2     Packed for
  030 1M    Condition
  031 1     Available
  032 6     Carriage type
  033 1M    Full or empty
  034 5n    Maximum gross weight
  035 5n    Gross weight
  036 5n    Net weight
  037 5n    Tare weight
  038 1     Customs seal approval
  039 7     Customs seal
  040 12    Reefer seal
  041 7     Veterinary seal
  042 12    Terminal seal
  043 12    Carrier seal
  044 12    Other seal
  045 1     Goods type
  046 80    Goods description
  047 2     IMDG class
  048 5     UN number
  049 5     IMDG page
  050 1     IMDG language
  051 6     Maximum temperature
  052 6     Minimum temperature
  053 6     Actual temperature
  054 3     Overheight
  055 3     Overwidth left
  056 3     Overwidth right
  057 3     Overlength front
  058 3     Overlength rear
  059 6     Haulier code
  060 40    Haulier name
  061 3     Filler 1
  062 25    Railway station
  063 4     Railway terminal number
  064 7     Railway office number
  065 5     Inland place code
  066 19    Inland place name
  067 2     Mode of transport
  068 12    Vehicle number
  069 12    Chassis number
  070 6     Odometer reading
  071 6     Wagon type
  072 6     Call sign
  073 23    Vessel name
  074 4     Terminal vessel number
  075 7     Voyage number
  076 7     DAKOSY voyage number
  077 1     Voyage direction
  078 6     Departure date
  079 6     Arrival date
  080 3     Loading or discharge port code
  081 19    Loading or discharge port
  082 3     Destination port code
  083 19    Destination port
  084 7     Stowage position
  085 8     Yard position
  086 10    Release number
  087 14    Turn in number
  088 14    Turn out number
  089 6     Interchange number
  090 2     Maintenance and repair code
  091 12    Invoice or order number
  092 8,6n2 Amount
  093 4     Currency
  094 4     Repairer code
  095 40    Repairer name
  096 6     Repair approval date
  097 6     Repair date
  098 60    Remarks
  099 4     Next CSC inspection
  100 4     Handling indicator
  101 4     Filler 2
  102 6     Filler 3
  103 6     Filler 4
  104 8     Filler 5
  105 8     Filler 6
  106 10    Filler 7
  107 10    Filler 8
  108 20    B number
  109 20    Filler 10
  110 40    Long release number
  111 40    Booking number
  200 76    Free field 1
  201 76    Free field 2
  202 76    Free field 3
  203 76    Free field 4
`);

const GM01 = table(`
  V** 4     Forwarder
  K** 4M    Quay operator
  M** 4     Agent
  002 3M    Form type
  005 4M    Terminal code
  006 4     Shipping agent code
  010 40M   Person in charge
  019 23    Vessel name
  020 6     Departure or arrival date
  021 7     Vessel departure number
  024 19    Port of discharge
  A27 20MZ  Marks
  B27 6nMZ  Number of packages
  C27 2MZ   Package code
  E27 10n3MZ Weight
  Q27 3Z    Description qualifier
  028 32Z   Container data
  037 40M   Phone number
  050 8     Voyage number
  062 20    Booking number
  092 17Z   Chassis number
  095 7     Call sign
  097 6     Port of discharge code
  099 4     Shipowner code
  103 3Z    Declaration type
  137 12Z   ZAPP reference
  160 27Z   Customs reference
  161 1Z    MRN complete
  167 1Z    Accessory or additional cargo
  170 3Z    Customs status
`);

/** The hundreds tell the groups apart: 0 is the order's head, 1 a container, 2 dangerous goods, 5 a load confirmation. */
const AC01 = table(`
  001 90M   Shipper address
  002 2     Shipper country
  003 5M    Shipper postal code
  004 25M   Shipper town
  005 8M    Dispatch date
  006 4     Dispatch time
  007 4     Loading port code
  008 20M   Loading port name
  009 4     Loading place code
  010 15M   Loading place name
  011 90M   Consignee address
  012 2     Consignee country
  013 5M    Consignee postal code
  014 25M   Consignee town
  015 4     Destination port code
  016 20M   Destination port name
  017 4     Discharge place code
  018 15    Discharge place name
  019 90    Notify address
  020 2     Notify country
  021 5     Notify postal code
  022 25    Notify town
  023 60M   Freight payer
  024 9     Grouping note
  025 20M   Clerk name
  026 15M   Clerk phone
  027 23    Feeder vessel name
  028 20    Order remarks
  101 1M    Full or empty
  102 3nM   Number of containers
  103 12    Container number
  104 4M    Shipping line
  105 2M    Container length
  106 2M    Container height
  107 2M    Container type
  108 4     ISO code
  109 3     Overheight
  110 3     Overwidth right
  111 3     Overwidth left
  112 3     Overlength front
  113 3     Overlength rear
  114 5nM   Tare weight
  115 5n    Net weight
  116 5nM   Gross weight
  117 13    Ocean vessel name
  118 8     Voyage number
  119 4     Port code
  120 20    Port name
  121 15    Release number
  122 3     Release position
  123 1     Refrigerated
  124 4     Maximum temperature
  125 4     Minimum temperature
  126 70    Contents
  127 1     Clip on unit
  128 10    Seal number
  129 1     Customs goods
  130 35    Container remarks
  200 1M    Dangerous goods
  201 4MZ   IMDG class
  202 4Z    Suez class
  203 7Z    IMDG page
  204 4MZ   UN number
  205 12MZ  Emergency schedules
  206 8MZ   Medical first aid numbers
  207 4Z    Flash point
  208 14Z   Labels
  209 3Z    Stowage method
  210 72Z   Technical name
  211 110Z  Hazard inducer
  212 6nZ   Number of packages
  213 2Z    Package code
  214 3Z    Packing group
  215 11n3MZ Dangerous gross weight
  216 11n3MZ Dangerous net weight
  217 1Z    Water hazard class
  218 2Z    Radioactive schedule
  219 4Z    Radioactive category
  220 4Z    Radioactive activity
  221 3Z    Transport index
  222 4Z    Radioactive package type
  223 216Z  Properties
  224 8Z    Road regulation details
  225 8Z    Inland waterway regulation details
  501 4n    Loaded container tare
  502 2M    Loaded container type
  503 4M    Loaded container prefix
  504 8M    Loaded container number
  505 12M   Entry time
  506 20    Container monitoring
  507 10    Container temperature
  508 12M   Vessel name
  509 8M    Sailing date
`);

export const TABLES: Record<TransactionCode, Map<string, FieldSpec>> = { CT01, GM01, AC01 };

/** The codes with which DAKOSY returns a CT01 sequence. */
export const ERRORS = {
  102: 'The sender may not use CT01',
  103: 'The recipient may not use CT01',
  108: 'The header record is incomplete',
  110: 'The processing key is missing or wrong',
  116: 'A participant or recipient code is wrong',
  118: 'No recipient is named',
  200: 'Field 001, the movement type, is missing',
  202: 'Field 002, the movement date, is missing',
  204: 'Field 003, the movement time, is missing',
  206: 'Field 007, the terminal code, is missing',
  208: 'Field 010, the container number, is missing',
  210: 'Field 027, the traffic area, is missing',
  212: 'Field 030, the condition, is missing',
  214: 'Field 033, full or empty, is missing',
};
