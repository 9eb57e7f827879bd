import { render } from 'preact';
import { Portal } from './portal.tsx';
import { root } from './settings.ts';

render(<Portal />, root);
