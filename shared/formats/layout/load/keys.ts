// The keys of the language, with their meanings. The loader, the JSON Schema and the reference page all read these.

export const LAYOUT_KEYS = {
  id: 'The name of the layout, in lower-case letters, digits, `_` and `-`. Events have it as `data.file.layout`.',
  framing:
    '`{ length: N }` for records of one length, with or without line ends; `lines`; `rdw` for records that follow a descriptor word; or `table` for CSV, TSV and XLSX with a header row',
  separator:
    'With `lines`, it makes each line a row of cells, and positions count cells. In a table it is found from the file, unless it is given. Write `tab` for a tab.',
  encoding:
    'A code page, such as `ibm037` or `windows-1251`. Without one, UTF-8, UTF-16, Windows-1252 and EBCDIC 037 are recognised.',
  widths: '`bytes`, which is the default, or `characters`. Counting characters needs line ends.',
  sheet: 'The sheet or sheets of a workbook to read. By default, every sheet that has the header.',
  decimal: '`point` or `comma`. In a table it is found from the file, unless it is given.',
  dateOrder: '`dmy` or `mdy`, for dates without a pattern. In a table it is found from the file, unless it is given.',
  sniff: 'Positions of the first record, and the text that they must hold. A layout without it fits any file.',
  tag: 'Where the tag that tells the records apart stands. A layout with one record needs none.',
  common: 'Fields that every record has',
  records: 'The types of record, by name',
  checks: 'A list of control totals and other checks',
  transactions: 'The records that begin a transaction, by name, each with its event',
  groupBy: 'The same as `groupBy` of the only transaction',
};

export const RECORD_KEYS = {
  tag: 'The text, or a list of texts, that stands at the position of the tag. Of several that fit, the longest wins. One record may have none, and takes all other lines.',
  fields: 'Its fields by name. Each is `POSITION TYPE`, such as `47-52 date YYMMDD`, a column name, or an object.',
  opens: "It is the header of the group with this name. The group's transactions can read its fields.",
  closes: 'It is the trailer of the group with this name. A group that is left open quarantines the file.',
  attach: '`true` if it belongs to the record before it',
  ignore: '`true` for filler, which is neither read nor counted',
  identity:
    'For a header: a template of the numbers that the sender never uses twice. A file that repeats them with other content is held as a correction.',
  groupBy: 'The same as `groupBy` of its transaction',
};

export const FIELD_KEYS = {
  at: 'A position such as `12`, `23-32`, or `6-` for the rest of the line. They count from 1 and include both ends. In a table: the name of a column, or a list of the names that it may have.',
  type: '`text` (the default), `int`, `decimal` (written out), `decimal N` (N implied places), `overpunch N`, `packed N`, `date`, `date PATTERN` or `time`',
  signAt: 'The position or column of a sign that stands apart',
  negative: 'What stands there for a negative number. The default is `-`.',
  positive: 'What stands there for a positive number. If it is given, any other sign is an error.',
  mask: '`card` keeps the first six and last four digits, and `drop` leaves the field out. `text` masks it as free text, as happens to every other field.',
  required: '`true` if an empty field is an error',
  empty: 'What the sender writes for "no value", such as `00XXX00`',
  pad: 'Fills digits with leading zeros to this length, where a spreadsheet has dropped them',
};

export const CHECK_KEYS = {
  sequence: 'A field of type `int` that rises by one from record to record',
  within: 'The group after which a sequence may begin again',
  field:
    'The `record.field` that states a value. For a count or a sum, its record opens or closes a group, or begins a transaction.',
  count: 'The record or records that it counts, or `all`, which includes the header and the trailer',
  sum: 'The `record.field` that it adds up, or a list of them',
  equals: 'A `record.field`, whose latest value it must repeat; `previous.field` for the record before; or a constant',
  where: 'Takes in only the records whose fields have one of these values, as in `{ code: ["22", "32"] }`',
  modulo: 'The number at which a hash total or a sequence starts again, such as `10000000000` for ten digits',
  ignoreSign: '`true` to add up amounts without their signs',
};

export const TRANSACTION_KEYS = {
  type: 'The type of its event: `document`, `traveller`, `consignment`, `movement`, `voyage`, `response`, `part` or `message`',
  record:
    "The mapping from its fields to the event's record. A `message` needs none, and gets the first record's fields as `values`.",
  subject: "A template for the event's subject, by which it can be searched. The default is the record's number.",
  groupBy: 'In a table: the field or fields whose values join neighbouring rows into one transaction',
};

export const CODES_KEYS = {
  value: 'The template whose text is looked up',
  codes: 'For each code, its value',
  default: 'The value for any other code. Without it, another code is an error.',
};
