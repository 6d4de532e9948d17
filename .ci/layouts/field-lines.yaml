id: field-lines
framing: lines
tag: 1-4
common: { value: 6- }
records:
  header: { tag: A010, opens: file }
  parcel: { tag: V010 }
  barcode: { tag: V020, attach: true }
  more: { tag: [A, V, Z], attach: true }
  trailer: { tag: Z001, closes: file }
transactions:
  parcel: { type: consignment, record: { number: "{barcode.value}" } }
