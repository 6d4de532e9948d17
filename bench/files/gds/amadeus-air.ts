import { FILES } from '../../../examples/sources/gds/air.ts';
import type { Generated } from '../../generated.ts';
import { repeated } from '../../repeated.ts';

export const generate = (bytes: number): Generated => repeated(FILES['amadeus.air'], 4, bytes);
