id: invoice-list
framing: table
records:
  row:
    fields:
      airline: { at: Billing Entity Code, pad: 3 }
      amount: { at: Invoice Amount in Clearance Currency, type: decimal }
transactions:
  row: { type: message }
