export interface IssueCodeInfo {
  /** Whether `--lenient`, a partner's `tolerate` list or a release can turn the error into a warning. */
  tolerable: boolean;
  meaning: string;
  remedy: string;
}

const firm = (meaning: string, remedy: string): IssueCodeInfo => ({ tolerable: false, meaning, remedy });
const tolerable = (meaning: string, remedy: string): IssueCodeInfo => ({ tolerable: true, meaning, remedy });

/** Every issue code. A code never changes its meaning, since partners' settings name them. */
export const ISSUE_CODES = {
  // The drop
  'empty-file': firm('The file holds no data.', 'Check the export and send the file again.'),
  'unknown-partner': firm('The inbox folder belongs to no partner.', 'Add the partner, then retry the drop.'),
  'object-vanished': firm('The upload was deleted or overwritten before it was read.', 'Send the file again.'),
  'partial-upload': tolerable('The SFTP session ended while the file was open.', 'Send the whole file again.'),
  'format-not-allowed': firm(
    'The partner is not set up to send this format.',
    'Allow the format, then retry the drop.',
  ),
  'identity-reused': firm(
    'A published file has the same control numbers and other content.',
    'Release the file if it is a correction.',
  ),
  'repeated-content': firm(
    'Part of the file had been published before, in another file. It is not sent again.',
    'None.',
  ),
  'processing-failed': firm(
    'The work failed repeatedly for a technical reason.',
    'The operator mends the cause and retries the drop.',
  ),
  'reader-changed': firm(
    'An upgrade changed how the file is read, after some of its events had been sent.',
    'The operator retries the drop, which publishes the whole file as a correction.',
  ),
  'not-repeated': firm(
    'A retry or release could not publish the file again. What it had published stands.',
    'Have the missing transactions sent in a new file.',
  ),
  'file-overdue': firm('An expected file did not arrive in time.', 'Send the file.'),
  'file-missing': firm('File sequence numbers were skipped.', 'Send the files with the missing numbers.'),

  // Packing and spelling
  'unknown-format': firm('The content is in no supported format.', 'Send the file as the source system wrote it.'),
  'unsupported-revision': firm(
    'The format is known, but not this revision or variant.',
    'Ask for a supported revision.',
  ),
  'limit-exceeded': firm('The file, or something in it, is larger than a limit.', 'Send smaller files.'),
  'bad-packing': firm(
    'A zip, tar, mail or other wrapper is damaged or cannot be opened.',
    'Pack the file again, without a password.',
  ),
  'decryption-failed': firm('A PGP message cannot be decrypted.', 'Encrypt the file to the agreed key.'),
  'bad-signature': firm('A required PGP signature is missing or wrong.', 'Sign the file with the agreed key.'),
  'character-set': tolerable(
    'Text is not in the character set that the file declares.',
    'Declare the set that is used.',
  ),

  // Envelopes and counts
  'missing-header': tolerable('A header is missing.', 'Send the file with all its headers.'),
  'missing-trailer': tolerable(
    'A trailer or end mark is missing: the file was probably cut off.',
    'Send the whole file again.',
  ),
  'no-envelope': tolerable('A message has no interchange around it.', 'Send the interchange header and trailer too.'),
  'cut-off-record': firm('A record ends before its mandatory content does.', 'Send the whole file again.'),
  'unexpected-record': tolerable(
    'A record or segment stands where it is not allowed.',
    'Correct the order of the records.',
  ),
  'record-length': tolerable('A record is not as long as it should be.', 'Keep to the length of the layout.'),
  'record-count': tolerable(
    'A count of records or segments is wrong.',
    'Correct the count, or restore what is missing.',
  ),
  'envelope-count': tolerable(
    'A file, group or batch trailer has a wrong count.',
    'Correct the count, or restore what is missing.',
  ),
  'sequence-number': tolerable('Record or transaction numbers do not run in order.', 'Send the file unedited.'),
  'control-reference': tolerable('A reference differs from the one in its header.', 'Use the same reference in both.'),
  'control-total': tolerable(
    'A total differs from the sum of what it covers.',
    'Correct the total, or restore what is missing.',
  ),
  'malformed-tag': tolerable(
    'A segment or line has no valid tag.',
    'Remove the stray text, or escape the separator before it.',
  ),
  'unreadable-syntax': firm(
    'The separators or structure cannot be read.',
    'Send the file as the source system wrote it.',
  ),

  // Content
  'unreadable-number': firm('An amount, weight or quantity is not a number.', 'Correct the value.'),
  'unreadable-date': tolerable('A date or time does not exist. The record leaves it out.', 'Correct the value.'),
  'amount-equation': tolerable("A transaction's amounts do not add up.", 'Correct the amounts.'),
  'currency-mismatch': firm('One transaction uses several currencies.', 'Report each transaction in one currency.'),
  'missing-record': tolerable('A mandatory record, section or segment is missing.', 'Add it.'),
  'missing-field': tolerable('A mandatory field is empty.', 'Fill it in.'),
  'invalid-field': tolerable('A value does not have the required form.', 'Correct the value.'),
  'business-rule': tolerable(
    "A rule of the partner's guide or of the format is broken.",
    'Correct the message as the rule says.',
  ),
  'check-digit': tolerable('A check digit does not fit its number.', 'Check the number for a typing error.'),
  'unknown-code': tolerable('A code is not in the known list. It is passed on as written.', 'Check the code.'),
  'unknown-record': tolerable(
    'A record or section is unknown. It is kept in `fields`.',
    'None, unless it is a mistake.',
  ),
  'unknown-place': tolerable(
    'A port or terminal code is not in the loaded lists.',
    'Check the code, or load a newer list.',
  ),
  'possible-duplicate': tolerable('The sender marks this as sent before.', 'De-duplicate on the business key.'),
} as const satisfies Record<string, IssueCodeInfo>;

export type IssueCode = keyof typeof ISSUE_CODES;

/** What `--lenient` tolerates. */
export const TOLERABLE_CODES: IssueCode[] = (Object.keys(ISSUE_CODES) as IssueCode[]).filter(
  (code) => ISSUE_CODES[code].tolerable,
);
