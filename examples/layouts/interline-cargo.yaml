# IATA's interline cargo invoices (IS-IDEC). Each billed air waybill is a consignment, and each memo a message.
# It names only the fields that those need. Add others from IATA's record structure, which is not public.
id: interline-cargo
framing: { length: 500 }
sniff: { 1-3: CBD, 12-13: "00" }
tag: 12-13
common:
  recordNumber: 4-11 int
records:
  fileHeader:
    tag: "00"
    opens: file
  invoice:
    tag: "15"
    opens: invoice
    fields:
      number: { at: 23-32, required: true }
      currency: { at: 53-55, required: true }
  waybill:
    tag: "25"
    fields:
      issued: 47-52 date YYMMDD
      airline: 54-56
      serial: 57-64
      origin: 65-68
      destination: 69-72
      amount: { at: 200-210, type: decimal 3, signAt: 211, negative: M, positive: P }
  rejectionMemo: { tag: "35" }
  billingMemo: { tag: "55" }
  creditMemo: { tag: "56" }
  breakdown:
    tag: ["16", "17", "26", "27", "28", "29", "36", "37", "66"]
    attach: true
  billingCodeTotal:
    tag: "45"
    fields:
      net: &net { at: 93-107, type: decimal 3, signAt: 195, negative: M, positive: P }
  invoiceTotal:
    tag: "65"
    closes: invoice
    fields:
      net: *net
      items: 123-128 int
  fileTotal:
    tag: "75"
    closes: file
    fields:
      hashTotal: 93-107 decimal 3
      records: 197-204 int
checks:
  - sequence: recordNumber
  - { field: invoiceTotal.items, count: [waybill, rejectionMemo, billingMemo, creditMemo] }
  - { field: invoiceTotal.net, sum: billingCodeTotal.net }
  - { field: fileTotal.hashTotal, sum: invoiceTotal.net, ignoreSign: true }
  - { field: fileTotal.records, count: all }
transactions:
  waybill:
    type: consignment
    record:
      number: "{airline}-{serial}"
      origin.code: "{origin}"
      destination.code: "{destination}"
      references: [{ type: invoice, value: "{invoice.number}" }]
      dates: [{ type: issue, time: "{issued}" }]
      charges: [{ type: total, amount: { amount: "{amount}", currency: "{invoice.currency}" } }]
  rejectionMemo: &memo { type: message, subject: "{invoice.number}" }
  billingMemo: *memo
  creditMemo: *memo
