id: card-day
framing: { length: 350 }
records:
  charge:
    fields: { id: 1-16, text: 33-132, amount: 133-143 overpunch 2, card: { at: 263-278, mask: card } }
transactions:
  charge: { type: message }
