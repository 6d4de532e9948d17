import { FILES } from '../../../examples/sources/gds/iur.ts';
import type { Generated } from '../../generated.ts';
import { repeated } from '../../repeated.ts';

export const generate = (bytes: number): Generated => repeated(FILES['sabre.iur'], 3, bytes);
