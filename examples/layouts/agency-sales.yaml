# An agency's list of sales and refunds, as CSV, TSV or XLSX. Its tickets can be reconciled against a HOT.
id: agency-sales
framing: table
records:
  sale:
    fields:
      # A spreadsheet drops the leading zero of a ticket number, and pad puts it back.
      ticket: { at: [Ticket, Ticket number], required: true, pad: 13 }
      type: { at: Type }
      issued: { at: Issue date, type: date, required: true }
      passenger: { at: Passenger }
      total: { at: Total, type: decimal, signAt: Type, negative: Refund, required: true }
      currency: { at: Currency, required: true }
transactions:
  sale:
    type: document
    record:
      kind: { value: "{type}", codes: { Sale: sale, Exchange: exchange, Refund: refund, Void: void } }
      number: "{ticket}"
      issueDate: "{issued}"
      passenger.name: "{passenger}"
      total: { amount: "{total}", currency: "{currency}" }
