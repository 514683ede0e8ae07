// `npm run build:windows`: cross-compiles native/build/windows/qrt.node with MinGW.
import { crossCompile } from './cross.js';

await crossCompile('windows');
