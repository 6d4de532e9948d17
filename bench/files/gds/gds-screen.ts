import { FILES } from '../../../examples/sources/gds/screens.ts';
import type { Generated } from '../../generated.ts';
import { repeated } from '../../repeated.ts';

export const generate = (bytes: number): Generated => repeated(FILES['amadeus-screens.txt'], 5, bytes);
