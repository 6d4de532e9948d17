export interface IssueCodeInfo {
  /** Whether `--lenient`, a partner's `tolerate` list or a release can turn the error into a warning. */
  tolerable: boolean;
  meaning: string;
  /** What the partner should do. Receipts quote it. */
  remedy: string;
  operatorRemedy: string;
}

const ASK = 'Ask the partner for a corrected file.';
const ASK_OR_RELEASE = `${ASK} If you have made sure that the fault is harmless, release the file instead.`;

const firm = (meaning: string, remedy: string, operatorRemedy = ASK): IssueCodeInfo => ({
  tolerable: false,
  meaning,
  remedy,
  operatorRemedy,
});
const tolerable = (meaning: string, remedy: string, operatorRemedy = ASK_OR_RELEASE): IssueCodeInfo => ({
  tolerable: true,
  meaning,
  remedy,
  operatorRemedy,
});

/** Every issue code. A code never changes its meaning, since partners' settings name them. */
export const ISSUE_CODES = {
  // The drop
  'empty-file': firm('The file holds no data.', 'Check the export and send the file again.'),
  'unknown-partner': firm(
    'The inbox folder belongs to no partner.',
    'Ask us to set up your account. We have kept the file.',
    'Add the partner, then retry the file.',
  ),
  'object-vanished': firm(
    'The upload was deleted or overwritten before it was read.',
    'Send the file again.',
    'Retry the file. If it is still gone, ask the partner to send it again.',
  ),
  'partial-upload': tolerable(
    'The SFTP session ended while the file was open.',
    'Send the whole file again.',
    'Ask the partner for the whole file. A release publishes only what arrived, and the whole file is then held as its correction.',
  ),
  'format-not-allowed': firm(
    'The partner is not set up to send this format.',
    'Send one of the accepted formats, or ask us to accept this one.',
    'If the partner may send this format, add it to its settings and retry the file.',
  ),
  'identity-reused': firm(
    'A published file has the same control numbers and other content.',
    'If this file is a correction, ask us to release it. If it holds new data, send it again with new control numbers.',
    'Compare it with the published file. Release it if it is a correction, and dismiss it if it is not.',
  ),
  'repeated-content': firm(
    'Part of the file had been published before, in another file. It is not sent again.',
    'You need not do anything.',
    'You need not do anything.',
  ),
  'processing-failed': firm(
    'The work failed repeatedly for a technical reason.',
    'You need not do anything. We have the file.',
    'Find the cause in the logs, fix it, and retry the file.',
  ),
  'reader-changed': firm(
    'An upgrade changed how the file is read, after some of its events had been sent.',
    'You need not do anything. We have the file.',
    'Retry the file, which publishes all of it as a correction.',
  ),
  'not-repeated': firm(
    'A retry or release could not publish the file again. The events that it had already sent remain valid.',
    'Send the transactions that were not accepted in a new file.',
    'Ask the partner to send the missing transactions in a new file.',
  ),
  'file-overdue': firm(
    'An expected file did not arrive in time.',
    'Send the file, or tell us that there is none for this day.',
    'See whether the file came and was refused, and whether the partner can log in. Then ask the partner.',
  ),
  'file-missing': firm(
    'File sequence numbers were skipped.',
    'Send the files with the missing numbers.',
    'See whether the files came and were refused. If not, ask the partner for them.',
  ),
  'name-ignored': firm(
    'An upload has lain in the inbox for a day under a temporary or ignored name.',
    'Rename the file or send it again, or delete it if it is not needed.',
    'Ask the partner to rename the file or send it again.',
  ),
  'source-failing': firm(
    'Files cannot be fetched from an SFTP source.',
    'Check that your server is reachable, and tell us if its address, host key or login has changed.',
    'Check the address, host key, login and folder with the owner of the server.',
  ),

  // Packing and spelling
  'unknown-format': firm(
    'The content is in no supported format.',
    'Send the file in one of the accepted formats, exactly as your system wrote it.',
    'Ask the partner for a supported format. Dismiss the file if it was sent by mistake.',
  ),
  'unsupported-revision': firm(
    'The format is known, but not this revision or variant.',
    'Send a revision that we support. The issue names the one that we found.',
    'Agree on a supported revision with the partner.',
  ),
  'limit-exceeded': firm(
    'The file, or something in it, is larger than a limit.',
    'Send smaller files.',
    'Ask the partner to split the file.',
  ),
  'bad-packing': firm(
    'A zip, tar, mail or other wrapper is damaged or cannot be opened.',
    'Pack the file again, without a password.',
  ),
  'decryption-failed': firm(
    'A PGP message cannot be decrypted.',
    'Encrypt the file to the agreed key.',
    "Check that the partner's PGP secret holds the key that it was given, then retry the file.",
  ),
  'bad-signature': firm(
    'A required PGP signature is missing or wrong.',
    'Sign the file with the agreed key.',
    'If the partner has a new key, confirm it with them, add it to `pgp.signers` and retry the file.',
  ),
  'character-set': tolerable(
    'Text is not in the character set that the file declares.',
    'Declare the set that is used.',
  ),

  // Envelopes and counts
  'missing-header': tolerable('A header is missing.', 'Send the file with all its headers.'),
  'missing-trailer': tolerable(
    'A trailer or end mark is missing: the file was probably cut off.',
    'Send the whole file again.',
    'Ask the partner for the whole file. A release publishes only what arrived, and the whole file is then held as its correction.',
  ),
  'no-envelope': tolerable('A message has no interchange around it.', 'Send the interchange header and trailer too.'),
  'cut-off-record': firm('A record ends before its mandatory content does.', 'Send the whole file again.'),
  'unexpected-record': tolerable(
    'A record or segment is in a place where it is not allowed.',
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
    'You need not do anything, unless it is a mistake.',
    'You need not do anything.',
  ),
  'unknown-place': tolerable(
    'A port or terminal code is not in the loaded lists.',
    'Check the code.',
    'Load a newer list with `hotdrop places`, or ask the partner about the code.',
  ),
  'possible-duplicate': tolerable(
    'The sender marks this as sent before.',
    'You need not do anything.',
    'Make sure that your consumers de-duplicate on the business key.',
  ),
} as const satisfies Record<string, IssueCodeInfo>;

export type IssueCode = keyof typeof ISSUE_CODES;

/** What `--lenient` tolerates. */
export const TOLERABLE_CODES: IssueCode[] = (Object.keys(ISSUE_CODES) as IssueCode[]).filter(
  (code) => ISSUE_CODES[code].tolerable,
);
