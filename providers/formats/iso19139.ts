export { readIso19139 } from './iso19139/read-iso19139.ts';
export { writeIso19139 } from './iso19139/write-iso19139.ts';
