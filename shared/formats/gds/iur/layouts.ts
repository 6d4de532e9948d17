// Sabre's field labels are not public, so the names are ours. Columns count from 1.
import { type Columns, columns } from '../common/columns.ts';

const START = 'origin 1/2; date 5; time 4; id 2; type 1; version 2; customer 10';

export const RECORDS: Record<string, Columns> = {
  M0: columns(
    'Control record',
    `${START}; invoicedBefore 32/1; invoice 37/7; agency 44/10; locator 54/8; duplicate 88/1; bookingOffice 89/5;
    bookingAgent 96/3; bookingDate 117/5; issuingOffice 127/5; issuingAgent 134/3; firstDeparture 142/5; from 147/3; to 167/3;
    M1 187/3 Passengers; M2 3 Tickets; M3 3 Segments; M4 3 Coupons; M5 3 Accounting lines; M6 3 Fare calculations;
    M7 3 Passenger remarks; M8 3 Itinerary remarks; M9 3 Interface remarks; MA 3 Airline fees; creationTime 221/5; creationDate 226/5`,
  ),
  'M0 void': columns(
    'Short void',
    `${START}; document 27/14; documents 41/2; locator 43/8; duplicate 51/1; authorization 52/15`,
  ),
  M1: columns('Passenger', 'id 2; number 2; name 64; reference 30; ticketed 127/1'),
  M2: columns(
    'Ticket',
    `id 2; passenger 2; passengerType 3; transaction 11; international 1; electronic 21/1; fareSign 34/1; fareCurrency 3;
    fare 8; tax1 10; tax2 10; tax3 10; totalSign 1; total 11; equivalentCurrency 117/3; equivalent 8; commissionRate 128/8;
    commission 137/8; taxTotal 157/8; tourCode 15; approvalCode 208/9; expiry 222/4; carrier 232/2; serial 10; conjunctions 1`,
  ),
  M3: columns(
    'Flight',
    `id 2; number 2; product 1; status 8/2; date 5; kind 3; from 19/3; fromName 17; to 39/3; toName 17; carrier 59/2;
    flight 5; bookingClass 2; departure 5; arrival 5; dayChange 91/1; aircraft 113/3; ticketed 233/1; year 236/4; airlineLocator 240/8`,
  ),
  'M3 service': columns('Other segment', 'id 2; number 2; product 1; status 8/2; date 5; kind 3'),
  M4: columns(
    'Coupon',
    `id 2; segment 2; passengerType 3; stopover 1; validFrom 10/5; validTo 5; status 2; baggage 3; fareBasis 13`,
  ),
  M5: columns('Accounting line', 'id 2; item 2; passenger 2; flag 8/1; carrier 2; separator 1'),
  'M5 other': columns('Accounting line with no ticket', 'id 2; item 2; passenger 2; type 1; flag 1'),
  M6: columns('Fare calculation', 'id 2; passengerType 3; mode 2'),
  M7: columns('Passenger remark', 'id 2; item 2'),
  M8: columns('Itinerary remark', 'id 2; item 2'),
  M9: columns('Interface remark', 'id 2; item 2'),
  MA: columns('Airline fees', 'id 2'),
  MB: columns('MCO', 'id 2'),
  MC: columns('Prepaid ticket', 'id 2'),
  MD: columns('Tour order', 'id 2'),
  ME: columns('Segment remark', 'id 2; segment 2'),
  MF: columns('E-mail address', 'id 2; item 2'),
  MG: columns(
    'EMD',
    `id 2; passenger 2; passengerType 3; date 9; time 4; carrier 23/2; number 26/13; checkDigit 1; ticket 41/13; reason 72/2;
    currency 89/3; fare 18; tax 18; commission 18; equivalentCurrency 3; equivalent 18; payment 2; card 172/18*; coupons 237/2`,
  ),
  MX: columns('Taxes of a ticket', 'id 2; sequence 3; passenger 8/2; serial 13/10; count 24/3'),
  'MG coupon': columns('EMD coupon', 'number 2; value 18; subCode 71/3; service 50; flight 5; from 5; to 5; date 9'),
};

export const TEXT = columns('Further line', '');
