# Airline schedules in chapter 7 of IATA's Standard Schedules Information Manual. Each flight leg is a voyage.
# A leg runs on some weekdays of a period, so its record has that period, and its times of day are in the event's fields.
id: ssim
framing: { length: 200 }
sniff: { 1-35: 1AIRLINE STANDARD SCHEDULE DATA SET }
tag: 1
common:
  serial: 195-200 int
records:
  filler: { tag: "0", ignore: true }
  header: { tag: "1" }
  carrier:
    tag: "2"
    opens: carrier
    fields:
      # L for local times, U for UTC
      timeMode: 2
      airline: 3-5
  leg:
    tag: "3"
    fields:
      airline: { at: 3-5, required: true }
      flight: { at: 6-9, type: int, required: true }
      variation: 10-11
      leg: 12-13 int
      service: 14
      firstDay: 15-21 date DDMMMYY
      lastDay: { at: 22-28, type: date DDMMMYY, empty: 00XXX00 }
      weekdays: 29-35
      from: 37-39
      departure: 40-43
      departureOffset: 48-52
      to: 55-57
      arrival: 62-65
      arrivalOffset: 66-70
      aircraft: 73-75
  segmentData: { tag: "4", attach: true }
  trailer:
    tag: "5"
    closes: carrier
    fields:
      lastSerial: 188-193 int
checks:
  - sequence: serial
  - { field: trailer.lastSerial, equals: previous.serial }
transactions:
  leg:
    type: voyage
    record:
      number: "{airline}{flight}"
      transport: { mode: air, carrier: "{airline}", number: "{airline}{flight}", from.code: "{from}", to.code: "{to}" }
      dates: [{ type: operation, time: "{firstDay}", until: "{lastDay}" }]
