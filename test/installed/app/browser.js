// Gives a test the library, as a page's bundle has it.
import * as sketch from 'fisher-sketch';
import { exercise } from './exercise.js';

Object.assign(globalThis, { sketch, exercise });
