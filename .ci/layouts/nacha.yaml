id: nacha
framing: { length: 94 }
sniff: { 1-3: "101" }
tag: 1
records:
  filler: { tag: "99999999999999999999", ignore: true }
  header: { tag: "1", opens: file }
  batch: { tag: "5", opens: batch }
  entry:
    { tag: "6", fields: { code: 2-3, bank: 4-11 int, account: { at: 13-29, mask: drop }, amount: 30-39 decimal 2 } }
  addenda: { tag: "7", attach: true }
  batchEnd: { tag: "8", closes: batch }
  end:
    tag: "9"
    closes: file
    fields: { entries: 14-21 int, hash: 22-31 int, debits: 32-43 decimal 2, credits: 44-55 decimal 2 }
checks:
  - { field: end.entries, count: [entry, addenda] }
  - { field: end.hash, sum: entry.bank, modulo: 10000000000 }
  - { field: end.debits, sum: entry.amount, where: { code: [26, 27, 28, 29, 36, 37, 38, 39] } }
  - { field: end.credits, sum: entry.amount, where: { code: [21, 22, 23, 24, 31, 32, 33, 34] } }
transactions:
  entry: { type: message }
