import { messageOf } from '../../../core/input-error.ts';
import { tidy } from '../../../core/text/words.ts';
import { ProviderError } from '../../../providers/provider-error.ts';
import { failed, skipped, type Verdict } from './finding.ts';

const MAX_CAUSES = 4;
const MAX_CAUSE_LENGTH = 300;

/** By what the chain of causes says. The first that fits is given. */
const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/ENOTFOUND|EAI_AGAIN/, 'Check the host name in `url`.'],
  [/ECONNREFUSED/, 'Check the host and port in `url`, and that the service is running.'],
  [/EHOSTUNREACH|ENETUNREACH/, 'Check the network route, and whether this provider needs `proxy: false`.'],
  [/CERT|self.signed/i, "Add the provider's certificate authority with NODE_EXTRA_CA_CERTS."],
  [/no answer within/i, 'Raise `timeoutMs` if it is only slow; otherwise check `url` and any firewall.'],
  [/\b40[13]\b|credential|password|access denied/i, 'Check `username` and `password`.'],
  [/redirect/i, 'Put the address that it redirects to in `url`.'],
  [/\b404\b|database/i, 'Check the path in `url`.'],
  [/too (large|big|long)|larger than/i, 'Lower `pageSize`, or raise `maxReplyBytes`.'],
  [/html|web page|malformed|wsdl/i, 'Check that `url` is the service itself, and that `protocol` is right.'],
];

/** An error as an operator needs it: with the causes that end users are spared, and the likely cure. */
export function explainFailure(error: unknown): Verdict {
  if (error instanceof ProviderError && error.unsupported) return skipped(error.message);
  const [message = '', ...causes] = new Set(chainOf(error, MAX_CAUSES));
  const summary = causes.length === 0 ? message : `${message} (${causes.join('; ')})`;
  return failed(summary, ADVICE.find(([pattern]) => pattern.test(summary))?.[1]);
}

function chainOf(error: unknown, depth: number): string[] {
  if (error === undefined || depth < 0) return [];
  const said = error instanceof Error || typeof error === 'string' ? messageOf(error) : JSON.stringify(error);
  const message = tidy(said).slice(0, MAX_CAUSE_LENGTH);
  if (!(error instanceof Error)) return [message];
  const code =
    'code' in error && typeof error.code === 'string' && !message.includes(error.code) ? error.code : '';
  return [`${code} ${message}`.trim(), ...chainOf(error.cause, depth - 1)].filter(Boolean);
}
