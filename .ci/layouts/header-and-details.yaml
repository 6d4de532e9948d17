id: header-and-details
framing: lines
separator: ","
tag: 1
records:
  wire: { tag: H, fields: { number: 2, day: 3 date YYYYMMDD, time: 4 time } }
  item: { tag: D, attach: true, fields: { id: 3, place: 6 } }
transactions:
  wire:
    type: consignment
    record:
      number: "{number}"
      dates: [{ type: wire, time: "{day}T{time}" }]
      references: { each: item, type: item, value: "{id}" }
