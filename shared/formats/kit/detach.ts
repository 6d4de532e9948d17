/** A deep copy through JSON. It also frees the large strings that slices of them would keep alive. */
export const detach = <T>(value: T): T => (value === undefined ? value : JSON.parse(JSON.stringify(value)));
