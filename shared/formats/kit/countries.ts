const ALPHA_2 = `
AD AE AF AG AI AL AM AO AQ AR AS AT AU AW AX AZ BA BB BD BE BF BG BH BI BJ BL BM BN BO BQ BR BS BT BV BW BY BZ CA CC
CD CF CG CH CI CK CL CM CN CO CR CU CV CW CX CY CZ DE DJ DK DM DO DZ EC EE EG EH ER ES ET FI FJ FK FM FO FR GA GB GD
GE GF GG GH GI GL GM GN GP GQ GR GS GT GU GW GY HK HM HN HR HT HU ID IE IL IM IN IO IQ IR IS IT JE JM JO JP KE KG KH
KI KM KN KP KR KW KY KZ LA LB LC LI LK LR LS LT LU LV LY MA MC MD ME MF MG MH MK ML MM MN MO MP MQ MR MS MT MU MV MW
MX MY MZ NA NC NE NF NG NI NL NO NP NR NU NZ OM PA PE PF PG PH PK PL PM PN PR PS PT PW PY QA RE RO RS RU RW SA SB SC
SD SE SG SH SI SJ SK SL SM SN SO SR SS ST SV SX SY SZ TC TD TF TG TH TJ TK TL TM TN TO TR TT TV TW TZ UA UG UM US UY
UZ VA VC VE VG VI VN VU WF WS YE YT ZA ZM ZW`;

const ALPHA_3 = `
ABW AFG AGO AIA ALA ALB AND ARE ARG ARM ASM ATA ATF ATG AUS AUT AZE BDI BEL BEN BES BFA BGD BGR BHR BHS BIH BLM BLR
BLZ BMU BOL BRA BRB BRN BTN BVT BWA CAF CAN CCK CHE CHL CHN CIV CMR COD COG COK COL COM CPV CRI CUB CUW CXR CYM CYP
CZE DEU DJI DMA DNK DOM DZA ECU EGY ERI ESH ESP EST ETH FIN FJI FLK FRA FRO FSM GAB GBR GEO GGY GHA GIB GIN GLP GMB
GNB GNQ GRC GRD GRL GTM GUF GUM GUY HKG HMD HND HRV HTI HUN IDN IMN IND IOT IRL IRN IRQ ISL ISR ITA JAM JEY JOR JPN
KAZ KEN KGZ KHM KIR KNA KOR KWT LAO LBN LBR LBY LCA LIE LKA LSO LTU LUX LVA MAC MAF MAR MCO MDA MDG MDV MEX MHL MKD
MLI MLT MMR MNE MNG MNP MOZ MRT MSR MTQ MUS MWI MYS MYT NAM NCL NER NFK NGA NIC NIU NLD NOR NPL NRU NZL OMN PAK PAN
PCN PER PHL PLW PNG POL PRI PRK PRT PRY PSE PYF QAT REU ROU RUS RWA SAU SDN SEN SGP SGS SHN SJM SLB SLE SLV SMR SOM
SPM SRB SSD STP SUR SVK SVN SWE SWZ SXM SYC SYR TCA TCD TGO THA TJK TKL TKM TLS TON TTO TUN TUR TUV TWN TZA UGA UKR
UMI URY USA UZB VAT VCT VEN VGB VIR VNM VUT WLF WSM YEM ZAF ZMB ZWE`;

/** Travel documents also carry these: for Germany, Kosovo, British nationals, organizations, refugees and the stateless. */
const ICAO_9303 = 'D RKS GBD GBN GBO GBP GBS EUE UNA UNK UNO XOM XPO XXA XXB XXC XXX';

/** Reserved, assigned by users or withdrawn, and still met in trade and in older documents. UTO is on specimen passports. */
const CUSTOMARY = 'UK EU XK XI XZ IC EA AN CS YU XKX ANT SCG YUG ROM TMP ZAR UTO';

const setOf = (...lists: string[]): ReadonlySet<string> => new Set(lists.join(' ').trim().split(/\s+/));
const OF_PASSPORTS = setOf(ALPHA_3, ICAO_9303);
const CODES = setOf(ALPHA_2, ALPHA_3, ICAO_9303, CUSTOMARY);

/** A code as the machine-readable zone of a passport has it. */
export const isPassportCountry = (code: string): boolean => OF_PASSPORTS.has(code);

/** ISO 3166 in two or three letters, or one of the codes that travel documents and traders add to it. */
export const isCountry = (code: string): boolean => CODES.has(code) || CODES.has(code.toUpperCase());

export const countryOf = (code: string | undefined): string | undefined => (code && isCountry(code) ? code : undefined);

/** Any of the codes, as a regular expression that branches once for each letter. */
function patternOf(codes: readonly string[]): string {
  const rests = new Map<string, string[]>();
  for (const code of codes) if (code) rests.set(code.charAt(0), [...(rests.get(code.charAt(0)) ?? []), code.slice(1)]);
  const branches = [...rests].map(([letter, rest]) => letter + patternOf(rest));
  return branches.length === 0 ? '' : `(?:${branches.join('|')})${codes.includes('') ? '?' : ''}`;
}

export const countriesPattern = (): string => patternOf([...CODES]);
