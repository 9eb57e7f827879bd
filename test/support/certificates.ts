import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

/** Makes a throwaway certificate authority in a folder, and a certificate from it for one host name and no address. */
export function makeCertificate(folder, host) {
  const [caFile, caKey, certFile, keyFile] = ['ca.pem', 'ca.key', 'cert.pem', 'cert.key'].map((name) =>
    join(folder, `${host}-${name}`),
  );
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2'.split(' ');
  const make = (...args) => execFileSync('openssl', [...request, ...args], { stdio: 'pipe' });
  make('-subj', `/CN=Authority for ${host}`, '-keyout', caKey, '-out', caFile);
  make(
    ...['-subj', `/CN=${host}`, '-keyout', keyFile, '-out', certFile, '-CA', caFile, '-CAkey', caKey],
    ...['-addext', `subjectAltName=DNS:${host}`, '-addext', 'basicConstraints=CA:FALSE'],
  );
  return { caFile, certFile, keyFile };
}
