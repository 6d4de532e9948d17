id: waybill-list
framing: table
records:
  row:
    fields:
      issued: { at: AWB Issue Date, type: date DDMMYY }
      valuation: { at: Valuation Charges, type: decimal }
      amount: { at: AWB Total Amount, type: decimal }
transactions:
  row: { type: message }
