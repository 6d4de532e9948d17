import { currentPlacesKey, loadPlaces, savePlaces } from '../../shared/pipeline/places.ts';
import { connect, type TargetFlags } from '../connect.ts';
import { readPlaceLists } from '../inputs.ts';
import { EXIT, plural, printJson, printLine } from '../terminal.ts';

/** A new list of ports, terminals or airline prefixes replaces the loaded list of its kind. */
export async function placesCommand(paths: string[], flags: TargetFlags): Promise<number> {
  const lists = await readPlaceLists(paths);
  const services = await connect(flags);
  const places = { ...(await loadPlaces(services, await currentPlacesKey(services))), ...lists };
  await savePlaces(services, places);
  const [ports = 0, terminals = 0] = [places.ports, places.terminals].map((list) => Object.keys(list ?? {}).length);
  const airlines = places.airlines && Object.keys(places.airlines).length;
  const prefixes = airlines ? `, and with the prefixes of ${plural(airlines, 'airline')}` : '';
  await (flags.json
    ? printJson({ ports, terminals, airlines })
    : printLine(
        `Files are now read with ${plural(ports, 'location')} and ${plural(terminals, 'terminal')}${prefixes}.`,
      ));
  return EXIT.accepted;
}
